"""`longwave backtest`."""

from pathlib import Path
from typing import Any

import click

from longwave._cli import output
from longwave._cli.describing import describe_fit, remark_on, rows_of
from longwave._cli.model_options import fitting_options, level_option
from longwave._cli.obtaining import obtain_fit
from longwave._cli.reading import FileOptions, file_options


@click.command("backtest")
@click.option("--horizon", default=12, show_default=True, metavar="STEPS", help="Steps ahead.")
@click.option("--origins", default=20, show_default=True, help="How many forecasts to make.")
@level_option
@output.json_option
@click.option("--output", "path", type=output.CSV_PATH, help="Write the CSV to this file.")
@fitting_options
@file_options()
def command(
    file: FileOptions,
    horizon: int,
    origins: int,
    level: float,
    as_json: bool,
    path: Path | None,
    **options: Any,
) -> None:
    """Forecast the series in FILE from its own past, and print the errors and coverage as CSV.

    FILE is a data file, as for `longwave fit`, or a fit saved with --save.
    """
    output.check_distinct(file.path, path)
    result, _ = obtain_fit(file, options)
    table = result.backtest(horizon, origins, level, threads=options["threads"])
    remark_on(result)
    if path or not as_json:
        output.write_csv(table, path)
    if as_json:
        output.print_json(describe_fit(result, level) | {"backtest": rows_of(table, "ahead")})
