"""`longwave fit`."""

import shutil
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from longwave._cli import output
from longwave._cli.describing import describe_fit, remark_on
from longwave._cli.fitting import fit_file
from longwave._cli.model_options import fitting_options, level_option
from longwave._cli.reading import FileOptions, file_options

if TYPE_CHECKING:
    import pandas as pd

    from longwave._fit.result import Fit


@click.command("fit")
@fitting_options
@level_option
@output.json_option
@output.plot_option
@click.option("--diagnostics", type=output.FIGURE_PATH, help="Save the figure of checks.")
@click.option("--output", "table", type=output.OUTPUT_PATH, help="Write the trend by time as CSV.")
@click.option("--save", type=output.OUTPUT_PATH, help="Save the whole fit, to load or forecast.")
@file_options()
def command(
    file: FileOptions,
    level: float,
    as_json: bool,
    plot: Path | None,
    diagnostics: Path | None,
    table: Path | None,
    save: Path | None,
    **options: Any,
) -> None:
    """Fit a trend, covariates and long-memory noise to the series in FILE.

    FILE is a text table or workbook as its producer publishes it, or - for standard input. A
    COLUMN is a name or a number counted from 1.
    """
    output.check_distinct(file.path, plot, diagnostics, table, save)
    result, _ = fit_file(file, **options)
    if save:
        result.save(save)
        output.note(f"Saved the fit to {save}.")
    if table:
        output.write_csv(_by_time(result, level), table)
        output.note(f"Wrote the trend to {table}.")
    if plot:
        output.save_figure(result.plot(level), plot)
    if diagnostics:
        output.save_figure(result.plot_diagnostics(), diagnostics)
    show(result, level, as_json=as_json)


def show(result: "Fit", level: float, *, as_json: bool) -> None:
    """Print the report on standard output, and its notes and warnings on standard error."""
    from longwave._fit.result import assessment_of, record_of
    from longwave._present.finding import closing_sentence
    from longwave._present.report import report

    remark_on(result)
    if as_json:
        output.print_json(describe_fit(result, level))
    else:
        record = record_of(result)
        body, finding = (
            report(record, [], [], level),
            closing_sentence(record, assessment_of(result), level),
        )
        if sys.stdout.isatty():  # A terminal would break the line in mid-number.
            finding = textwrap.fill(finding, min(shutil.get_terminal_size().columns, 96))
        click.echo(f"{body}\n\n{finding}")


def _by_time(result: "Fit", level: float) -> "pd.DataFrame":
    import pandas as pd

    from longwave._fit.result import record_of

    columns: dict[str, Any] = {"observed": record_of(result).data.y}
    for name, band in (("trend", result.trend(level)), ("fitted", result.fitted(level))):
        columns |= {
            name: band["mean"],
            f"{name}_lower": band["lower"],
            f"{name}_upper": band["upper"],
        }
    table = pd.DataFrame(columns | {"residual": result.residuals()})
    return table.rename_axis(str(table.index.name or "time"))
