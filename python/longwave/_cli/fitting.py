"""From a file and flags to a fit: what `fit` and `forecast` share."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

from longwave._cli.model_options import Command, model_options, sampling_options, stacked
from longwave._cli.reading import FileOptions, read_input

if TYPE_CHECKING:
    import pandas as pd

    from longwave._fit.result import Fit


def level_option(command: Command) -> Command:
    def check(_context: click.Context, _option: click.Parameter, level: float) -> float:
        from longwave._support.checks import check_level

        return check_level(level)

    return click.option(
        "--level", default=0.95, show_default=True, callback=check, help="Of the intervals."
    )(command)


def fitting_options(command: Command) -> Command:
    """Add every flag that `fit_file` takes."""

    def columns(flag: str, meaning: str) -> Callable[[Command], Command]:
        return click.option(flag, multiple=True, metavar="COLUMN", help=f"{meaning} Repeatable.")

    return stacked(
        columns("--x", "A covariate."),
        columns("--category", "A covariate whose numbers are codes for categories."),
        click.option("--sigma", metavar="COLUMN", help="Each point's known measurement error."),
        model_options,
        click.option("--select", is_flag=True, help="Select among --x, or all other columns."),
        columns("--force-in", "A covariate that selection must keep."),
        click.option("--robust", is_flag=True, help="Treat isolated wild points as gaps."),
        click.option("--units", help="The series' units, for the report and figures."),
        click.option(
            "--method",
            type=click.Choice(["adaptive", "ko", "remenyi"]),
            default="adaptive",
            show_default=True,
            help="The last two are the published samplers.",
        ),
        click.option("--wavelet", metavar="NAME", help="haar, db2 to db10, or sym4 to sym10."),
        sampling_options,
    )(command)


def fit_file(
    file: FileOptions,
    *,
    x: Sequence[str],
    category: Sequence[str],
    force_in: Sequence[str],
    sigma: str | None,
    **options: Any,
) -> "tuple[Fit, pd.DataFrame]":
    """Return the fit, and the covariates in the rows that follow the last observation."""
    from longwave._fit.api import fit

    roles = {"x": x, "category": category, "force_in": force_in, "sigma": [sigma] if sigma else []}
    wanted = [spec for specs in roles.values() for spec in specs]
    series, table = read_input(file, wanted, rest=options["select"] and not x, trim=False)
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
        covariates.iloc[past],
        sigma=table[named["sigma"][0]].iloc[past] if sigma else None,
        force_in=named["force_in"],
        **options,
    )
    return result, covariates.iloc[past.stop :]


def describe_fit(result: "Fit", level: float) -> dict[str, object]:
    """Return what `--json` says of a fit."""
    from longwave._fit.result import record_of
    from longwave._present.finding import closing_sentence

    record = record_of(result)
    grid, span = record.data.grid, record.data.span
    description: dict[str, object] = {
        "n_observed": result.n_observed,
        "n_missing": result.n_missing,
        "start": grid.label(span.start),
        "end": grid.label(span.stop - 1),
        "time_unit": result.time_unit,
        "units": result.units,
        "trend": record.model.trend,
        "noise": result.noise,
        "method": record.model.method,
        "seed": result.seed,
        "level": level,
        "warnings": result.warnings,
        "finding": closing_sentence(record, level),
        "parameters": result.summary(level).to_dict("index"),
    }
    if record.model.select:
        description["inclusion"] = result.inclusion().to_dict()
        description["top_models"] = result.top_models().to_dict("records")
    if (comparison := result.noise_comparison) is not None:
        description["noise_comparison"] = comparison.reset_index().to_dict("records")
    return description
