"""`longwave variance-test`."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from longwave._cli import output
from longwave._cli.reading import FileOptions, file_options, read_input, read_wide_input
from longwave._cli.wording import in_shell_terms

if TYPE_CHECKING:
    import pandas as pd

_DEFAULT_PARTS = 4


@click.command("variance-test")
@file_options()
@click.option("--groups", metavar="COLUMN", help="A column with each row's group.")
@click.option("--split", metavar="TIME", multiple=True, help="A time at which a new group starts.")
@click.option("--parts", type=int, help="Compare this many equal stretches.  [default: 4]")
@click.option(
    "--panel",
    metavar="LABELS",
    help="Treat the value columns as a panel, with these groups in order, such as a,a,b,b.",
)
@click.option(
    "--method",
    metavar="NAME",
    help="For a series: pairs (the default), two-level, permutation or score. For a panel: "
    "permutation (the default), shares or score.",
)
@click.option("--noise", metavar="MODEL", help="A panel's errors, such as 'arma(1,0)(1,0)[12]'.")
@click.option("--wavelet", metavar="NAME", help="For two-level and score.  [default: db8]")
@click.option("--boundary", metavar="interval|periodic", help="For two-level and score.")
@click.option("--spread", metavar="sd|mad", help="How score measures a series' noise.")
@click.option("--resolution", type=int, help="The finest level of a panel's trend, for score.")
@click.option("--shuffles", type=int, help="For permutation.  [default: 9999]")
@click.option("--seed", type=int, help="For permutation.  [default: fresh, and reported]")
@output.plot_option
@output.json_option
def command(
    file: FileOptions,
    groups: str | None,
    split: tuple[str, ...],
    parts: int | None,
    panel: str | None,
    plot: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Test whether the noise has the same variance in every group, whatever the trend."""
    from longwave import variance_test

    if sum(choice is not None for choice in (groups, split or None, parts, panel)) > 1:
        raise ValueError("Give only one of --groups, --split, --parts and --panel.")
    output.check_distinct(file.path, plot)
    y: pd.Series | pd.DataFrame
    labels: object
    if panel is not None:
        y = read_wide_input(file)[0].T
        labels = _panel_labels(panel, y.index)
    elif groups is not None:
        y, columns = read_input(file, [groups], labels=[groups])
        labels = columns.iloc[:, 0]
    else:
        y = read_input(file)[0]
        labels = _stretches(y.index, split, _DEFAULT_PARTS if parts is None else parts)
    result = variance_test(y, labels, **options)
    output.warn(result.warnings)
    if as_json:
        missing = int(y.isna().to_numpy().sum())
        output.print_json(
            {
                "n_observed": y.size - missing,
                "n_missing": missing,
                "method": result.method,
                "statistic": result.statistic,
                "df": result.df,
                "pvalue": result.pvalue,
                "seed": result.seed,
                "noise": result.noise,
                "warnings": result.warnings,
                "groups": result.summary().to_dict(orient="index"),
            }
        )
    else:
        from longwave._tools.variance.result import report

        click.echo(in_shell_terms(report(result)))
    if plot is not None:
        output.save_figure(result.plot(), plot)


def _panel_labels(text: str, columns: "pd.Index[Any]") -> list[str]:
    labels = [label.strip() for label in text.split(",")]
    if len(labels) != len(columns) or not all(labels):
        raise ValueError(
            f"--panel needs a label for each of the {len(columns)} value columns, from "
            f"{columns[0]!r} to {columns[-1]!r}, separated by commas; choose columns with --y."
        )
    return labels


def _stretches(times: "pd.Index[Any]", splits: Sequence[str], parts: int) -> "pd.Categorical[str]":
    """Label each time with the span of the stretch that holds it."""
    import numpy as np
    import pandas as pd

    from longwave._data.time import regularize
    from longwave._model.terms.base import position_of
    from longwave._support.checks import check_count

    grid, positions = regularize(times, uneven=True)
    if splits:
        starts = {int(np.ceil(position_of(time, grid, "--split"))) for time in splits}
        if min(starts) <= 0 or max(starts) >= len(grid):
            raise ValueError(f"--split must lie inside the record ({grid.describe()}).")
    else:
        check_count("--parts", parts, least=2, most=max(len(grid) // 4, _DEFAULT_PARTS))
        starts = {part * len(grid) // parts for part in range(1, parts)}
    edges = sorted({0, *starts, len(grid)})
    names = [f"{grid.label(start)} to {grid.label(stop - 1)}" for start, stop in pairwise(edges)]
    return pd.Categorical.from_codes(
        np.searchsorted(edges, positions, "right") - 1, pd.Index(names)
    )
