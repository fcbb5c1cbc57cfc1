"""From a file and flags to a fit: what `fit` and `forecast` share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from longwave._cli.reading import FileOptions, read_input

if TYPE_CHECKING:
    import pandas as pd

    from longwave._fit.result import Fit


def fit_file(
    file: FileOptions,
    *,
    x: Sequence[str],
    category: Sequence[str],
    force_in: Sequence[str] | None,
    sigma: str | None,
    exposure: str | None,
    **options: Any,
) -> "tuple[Fit, pd.DataFrame]":
    """Return the fit, and the covariates in the rows that follow the last observation."""
    from longwave._fit.api import fit

    roles = {
        "x": x,
        "category": category,
        "force_in": force_in or (),
        "sigma": [sigma] if sigma else [],
        "exposure": [exposure] if exposure else [],
    }
    wanted = [spec for specs in roles.values() for spec in specs]
    series, table = read_input(
        file, wanted, labels=category, rest=options["select"] and not x, trim=False
    )
    # The table has the file's own names, where the user may have given numbers.
    names = iter(table.columns)
    named = {role: [next(names) for _ in specs] for role, specs in roles.items()}
    chosen = dict.fromkeys([*named["x"], *named["category"], *named["force_in"], *names])
    table = table.loc[:, ~table.columns.duplicated()]
    covariates = table[list(chosen)]
    covariates = covariates.astype(dict.fromkeys(named["category"], "category"))
    observed = series.notna().to_numpy().nonzero()[0]
    past = slice(observed[0], observed[-1] + 1)
    result = fit(
        series.iloc[past],
        # Rows from before the series starts act on it through a lag.
        covariates.iloc[: past.stop] if options["lags"] else covariates.iloc[past],
        sigma=table[named["sigma"][0]].iloc[past] if sigma else None,
        exposure=table[named["exposure"][0]].iloc[past] if exposure else None,
        force_in=named["force_in"] or None,
        **options,
    )
    return result, covariates.iloc[past.stop :]
