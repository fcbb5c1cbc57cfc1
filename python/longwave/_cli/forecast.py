"""`longwave forecast`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from longwave._cli import output
from longwave._cli.describing import describe_fit, remark_on, rows_of
from longwave._cli.model_options import fitting_options, level_option
from longwave._cli.obtaining import obtain_fit
from longwave._cli.reading import FileOptions, file_options

if TYPE_CHECKING:
    import pandas as pd

    from longwave._fit.result import Fit

_DEFAULT_HORIZON = 12


@click.command("forecast")
@click.option(
    "--horizon",
    type=click.IntRange(min=1),
    metavar="STEPS",
    help=f"Steps ahead. By default {_DEFAULT_HORIZON}, or as far as the covariates reach.",
)
@click.option("--future", metavar="FILE", help="A table of the covariates' future values.")
@click.option(
    "--paths",
    type=click.Choice(["series", "trend"]),
    help="Print whole paths instead, a column for each draw: of the series, or of its trend alone.",
)
@level_option
@output.json_option
@output.plot_option
@click.option("--output", "table", type=output.CSV_PATH, help="Write the CSV to this file.")
@fitting_options
@file_options()
def command(
    file: FileOptions,
    horizon: int | None,
    future: str | None,
    paths: str | None,
    level: float,
    as_json: bool,
    plot: Path | None,
    table: Path | None,
    **options: Any,
) -> None:
    """Continue the series in FILE, and print the mean, interval and median as CSV.

    FILE is a data file, as for `longwave fit`, or a fit saved with --save. The covariates' future
    values come from --future, or from rows at the end of FILE in which the series is empty.
    """
    from longwave._fit.result import assessment_of, record_of
    from longwave._model.future import steps_known_ahead
    from longwave._present.plots import plot_forecast

    for source in (file.path, future):
        output.check_distinct(source, plot, table)
    given = None if future is None else _read_future(future)
    result, trailing = obtain_fit(file, options)
    covariates = None
    if paths != "trend" or plot or given is not None:
        covariates = _future_covariates(result, trailing if given is None else given, horizon)
    if covariates is not None:
        horizon = horizon or len(covariates)
    horizon = horizon or steps_known_ahead(record_of(result).design) or _DEFAULT_HORIZON
    if plot or not paths:
        forecast = result.forecast(horizon, covariates, level)
    if plot:
        figure = plot_forecast(record_of(result), assessment_of(result), forecast, level)
        output.save_figure(figure, plot)
    if paths:
        noise = paths == "series"
        forecast = result.forecast_draws(horizon, covariates if noise else None, noise)
    remark_on(result)
    forecast = forecast.rename_axis("time")
    if table or not as_json:
        output.write_csv(forecast, table)
    if as_json and paths:
        drawn = {"time": list(forecast.index), "draws": forecast.to_numpy().T}
        output.print_json(describe_fit(result, level) | {"paths": drawn})
    elif as_json:
        output.print_json(describe_fit(result, level) | {"forecast": rows_of(forecast, "time")})
    else:
        model = f"a {record_of(result).spec.trend} trend and {result.noise} noise"
        output.note(f"Forecast with {model}, seed {result.seed}.")


def _read_future(path: str) -> "pd.DataFrame":
    from longwave._io.tables import read_table

    table = read_table(path)
    output.note(table.attrs["description"])
    return table


def _future_covariates(
    result: "Fit", table: "pd.DataFrame | None", horizon: int | None
) -> "pd.DataFrame | None":
    """Return the rows of `table` that the forecast uses, or None if it needs none."""
    import pandas as pd

    from longwave._fit.result import record_of
    from longwave._model.future import steps_known_ahead

    design = record_of(result).design
    if not design.covariates:
        return table if table is not None and table.size else None  # Refused by `forecast`.
    if table is None or table.empty:
        if (horizon or 1) <= steps_known_ahead(design):
            return None
        raise ValueError(
            "The fit has covariates, so their future values are needed; give them with --future, "
            "or in rows at the end of the data file with the series left empty."
        )
    if isinstance(table.index, pd.DatetimeIndex) or table.index.name is not None:
        times = record_of(result).data.grid.extend(horizon or len(table)).index
        if table.index.isin(times).any():
            table = table[table.index.isin(times)]
    return table.iloc[:horizon]
