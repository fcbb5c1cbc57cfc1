"""`longwave fit-many`."""

from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from longwave._cli import output as out
from longwave._cli.model_options import (
    by_option,
    exposure_option,
    level_option,
    many_options,
    own_step_option,
    steps_by_series,
)
from longwave._cli.reading import FileOptions, file_options, read_many_input
from longwave._io.formats import is_netcdf, needing

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_NETCDF_ENDINGS = (".nc", ".nc4", ".cdf")
_SERIES_PER_TASK = 256


def _parse_test(
    _context: click.Context, _option: click.Parameter, given: tuple[str, ...]
) -> dict[str, float] | None:
    weights = {}
    for text in given:
        # A category's own name holds an equals sign, inside its brackets.
        name, weight = text.rsplit("=", 1) if "=" in text.rpartition("]")[2] else (text, "1")
        weights[name.strip()] = click.FLOAT(weight)
    return weights or None


@click.command("fit-many")
@file_options()
@by_option
@click.option("--x", multiple=True, metavar="COLUMN", help="A covariate of every series.")
@exposure_option
@many_options
@level_option
@click.option("--fdr", default=0.05, show_default=True, help="False discovery rate.")
@click.option(
    "--test",
    multiple=True,
    metavar="PARAMETER[=WEIGHT]",
    callback=_parse_test,
    help="What stands out, if not the slope. Repeat it, with weights, for a contrast.",
)
@own_step_option
@click.option(
    "--output",
    type=out.OUTPUT_PATH,
    help="CSV for a table, NetCDF for NetCDF. With it, an interrupted run resumes.",
)
@click.option(
    "--checkpoint",
    metavar="FOLDER",
    help="Keep finished batches here.  [default: OUTPUT.partial, removed at the end]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@out.plot_option
@out.json_option
def command(
    file: FileOptions,
    x: tuple[str, ...],
    own_steps: tuple[str, ...],
    output: Path | None,
    checkpoint: str | None,
    scheduler: str | None,
    plot: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Fit every numeric column of a table, or every cell of a NetCDF variable.

    For a table, --y takes a list of columns separated by commas. With --by, each site's rows of
    the column --y are fitted. For NetCDF, --y names the variable, --time its time
    dimension, and --x a variable that depends on time alone.
    """
    from longwave._tools.many import checkpoint as checkpoints

    out.check_distinct(file.path, output, plot)
    if own_steps:
        options["steps"] = steps_by_series(own_steps, options["steps"])
    gridded = is_netcdf(file.path)
    _check_output(output, gridded=gridded)
    to_a_file = output is not None and (output.is_file() or not output.exists())
    automatic = Path(f"{output}.partial") if to_a_file and not checkpoint else None
    folder = Path(checkpoint) if checkpoint else automatic
    if folder is not None and (finished := checkpoints.count_batches(folder)):
        out.note(
            f"Resuming from {folder}: its {finished:,} finished batches are used if they match."
        )
    try:
        fit = _fit_grid if gridded else _fit_table
        result = fit(file, x, scheduler, options | {"checkpoint": folder})
    except ValueError:
        if (
            automatic is not None
            and automatic.is_dir()
            and not checkpoints.count_batches(automatic)
        ):
            checkpoints.remove_folder(automatic)
        raise
    if output is not None or not as_json:
        _write(result, output)
    _report(result, as_json=as_json)
    if plot is not None:
        from longwave._tools.many.plots import plot_results

        out.save_figure(plot_results(result), plot)
    if automatic is not None:
        checkpoints.remove_folder(automatic)


def _check_output(output: Path | None, *, gridded: bool) -> None:
    ending = "" if output is None else output.suffix.lower()
    if gridded and ending not in _NETCDF_ENDINGS:
        raise ValueError("The results for a NetCDF file are NetCDF; give --output NAME.nc.")
    if not gridded and output is not None:
        out.check_csv_name(output)


def _fit_table(
    file: FileOptions, x: tuple[str, ...], scheduler: str | None, options: dict[str, Any]
) -> "pd.DataFrame":
    from longwave._tools.many import fit_many

    if scheduler is not None:
        raise ValueError("--scheduler is for NetCDF grids; leave it out for a table.")
    data = read_many_input(file, options["by"], x, options["exposure"])
    table: pd.DataFrame = fit_many(**options | data)
    return table


def _fit_grid(
    file: FileOptions, x: tuple[str, ...], scheduler: str | None, options: dict[str, Any]
) -> "xr.Dataset":
    from longwave._tools.many import fit_many

    with needing("grid"):
        from longwave._data import cf
        from longwave._io import netcdf

        if scheduler is not None:
            from distributed import Client
    if unused := sorted({*file.options, *["by"] * bool(options["by"])} - {"time", "missing"}):
        raise ValueError(f"--{unused[0].replace('_', '-')} is for tables; leave it out for NetCDF.")
    with ExitStack() as stack:
        name, time = str(file.path), file.options.get("time")
        variables = stack.enter_context(
            netcdf.open_variables(name, name, file.options.get("missing", ()))
        )
        others = (*x, options["exposure"]) if options["exposure"] else x
        path = netcdf.choose(variables, file.y, others)
        dataset, key = netcdf.gather(variables, path, others), path.rpartition("/")[2]
        if options["exposure"]:
            options["exposure"] = dataset[options["exposure"]]
        field = cf.Field.of(dataset[key], time, dataset)
        notes = list[str]()
        covariates = {name: netcdf.over_time(dataset, name, field, notes) for name in x} or None
        out.warn(notes)
        sizes = " by ".join(f"{size:,} {dim}" for dim, size in field.array.sizes.items())
        out.note(f"Read {path[1:]}: {sizes}; time is {field.dim}.")
        if scheduler is not None:
            stack.enter_context(Client(scheduler))  # type: ignore[no-untyped-call]
            cheap = options["noise"] != "flexible" and options["trend"] not in (
                "wavelet",
                "piecewise",
            )
            room = _SERIES_PER_TASK * (32 if cheap else 1)
            dataset[key] = dataset[key].chunk(_task_sizes(field.array, field.dim, room))
        served = {
            *field.array.coords,
            *(n for c in field.array.coords.values() for n in cf.referred(c)),
        }
        dataset = dataset.drop_vars(set(dataset.data_vars) - served - {key})
        result: xr.Dataset = fit_many(
            dataset.set_coords(served & set(dataset.data_vars) - {key}),
            covariates,
            dim=time,
            **options,
        ).compute()
    return result


def _task_sizes(array: "xr.DataArray", time: object, room: int) -> dict[Any, int]:
    """Return chunks of whole series that lie close together in the file."""
    sizes = {}
    for dim in reversed(array.dims):
        sizes[dim] = array.sizes[dim] if dim == time else min(array.sizes[dim], room)
        room //= 1 if dim == time else sizes[dim]
    return sizes


def _write(result: "pd.DataFrame | xr.Dataset", output: Path | None) -> None:
    import pandas as pd

    if isinstance(result, pd.DataFrame):
        out.write_csv(result, output)
    elif output is not None:
        from longwave._io import netcdf

        netcdf.write(result, output)
    if output is not None:
        out.note(f"Saved the results to {output}.")


def _report(result: "pd.DataFrame | xr.Dataset", *, as_json: bool) -> None:
    import pandas as pd

    from longwave._tools.many.results import slope_units

    attrs = {str(key): value for key, value in result.attrs.items()}
    statuses = Counter(result["status"].to_numpy().ravel().tolist())
    standing_out = int(result["stands_out"].sum()) if "stands_out" in result else None
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    out.note(f"{statuses.total():,} series: {counts} (seed {attrs['seed']}).")
    if standing_out is not None:
        by = f" by {attrs['test']}" if "test" in attrs else ""
        out.note(
            f"Slopes are {'in ' * ('transform' in attrs)}{slope_units(attrs)}; standing out{by} at "
            f"a false discovery rate of {attrs['fdr']:g}: {standing_out:,}."
        )
    if as_json:
        summary = {"n_series": statuses.total(), "statuses": statuses, "n_stand_out": standing_out}
        rows = {"series": result.to_dict("index")} if isinstance(result, pd.DataFrame) else {}
        out.print_json(attrs | summary | rows)
