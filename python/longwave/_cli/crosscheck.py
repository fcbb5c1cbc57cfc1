"""`longwave crosscheck`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from longwave._cli import output
from longwave._cli.reading import FileOptions, file_options, read_input

if TYPE_CHECKING:
    import pandas as pd

_DISAGREEMENT = 1


@click.command("crosscheck")
@file_options(required=False)
@click.option("--plot", type=output.FIGURE_PATH, help="Save the trend beside smoots' (.png, .pdf).")
@output.json_option
def command(file: FileOptions, plot: Path | None, as_json: bool) -> None:
    """Compare longwave's results with those of R's wavethresh, smoots, fracdiff and arfima.

    Without FILE the embedded series are used. The exit status is 1 if any row disagrees, and 2 if
    nothing could be compared.
    """
    from longwave import rbridge
    from longwave.rbridge._comparison import AGREES, DISAGREES, SKIPPED
    from longwave.rbridge._crosscheck import stretches, tabulate

    if file.path is None and (file.y or file.options):
        raise ValueError("The options that read a file need a FILE; give one or leave them out.")
    output.check_distinct(file.path, plot)
    chosen = stretches(None if file.path is None else read_input(file)[0])
    try:
        rbridge.package_version("smoots" if plot else "base")
    except rbridge.RUnavailableError as error:
        raise ValueError(str(error)) from None
    for part in chosen:
        output.note(f"Comparing on {len(part):,} points of {part.name}: {part.attrs['span']}.")

    table = tabulate(chosen)
    counts = Counter(table["verdict"])
    if as_json:
        totals = {"agree": AGREES, "disagree": DISAGREES, "skipped": SKIPPED}
        output.print_json(
            {"checks": table.to_dict("records")} | {f"n_{k}": counts[v] for k, v in totals.items()}
        )
    else:
        click.echo("\n".join(_lines(table)))
        click.echo(
            f"\n{counts[AGREES]} agree, {counts[DISAGREES]} disagree, {counts[SKIPPED]} skipped."
        )
    if plot:
        from longwave.rbridge._figure import plot_beside_smoots

        output.save_figure(plot_beside_smoots(chosen), plot)
    if counts[DISAGREES]:
        raise click.exceptions.Exit(_DISAGREEMENT)
    if not counts[AGREES]:
        raise ValueError("Nothing was compared; install at least one of the R packages.")


def _lines(table: "pd.DataFrame") -> list[str]:
    from longwave.rbridge._crosscheck import cells

    rows = cells(table)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row[:-1], widths)).rstrip() for row in rows]
    remarks: dict[str, list[str]] = {}
    for number, *_, remark in rows[1:]:
        if remark:
            remarks.setdefault(remark, []).append(number)
    return [*lines, "", *(f"{', '.join(numbers)}: {text}" for text, numbers in remarks.items())]
