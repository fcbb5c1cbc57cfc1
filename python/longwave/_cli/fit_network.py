"""`longwave fit-network`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from longwave._cli import output as out
from longwave._cli.model_options import (
    by_option,
    exposure_option,
    flag_of,
    level_option,
    own_step_option,
    stacked,
    steps_by_series,
)
from longwave._cli.reading import FileOptions, file_options, read_many_input
from longwave._cli.wording import in_shell_terms
from longwave._support.files import replacing

if TYPE_CHECKING:
    from longwave._tools.network import Network

_OPTIONS = (
    *("trend", "noise", "family", "cycles", "steps", "lags", "effects", "transform", "robust"),
    *("stalls", "units", "seed", "chains", "draws", "warmup", "threads", "progress"),
)


@click.command("fit-network")
@file_options()
@by_option
@click.option("--x", multiple=True, metavar="COLUMN", help="A covariate. Repeatable.")
@click.option("--coordinates", metavar="LON,LAT", help="With --by, the columns that place a site.")
@stacked(*map(flag_of, _OPTIONS))
@own_step_option
@exposure_option
@level_option
@click.option("--difference", nargs=2, multiple=True, metavar="A B", help="Of two sites' slopes.")
@click.option("--output", type=out.CSV_PATH, help="Write the table of sites.")
@click.option("--trend-output", type=out.CSV_PATH, help="Write the regional trend.")
@click.option("--adjusted", type=out.CSV_PATH, help="Write the series without their own jumps.")
@click.option("--fill", is_flag=True, help="Fill the gaps in --adjusted.")
@out.plot_option
@click.option("--plot-sites", type=out.FIGURE_PATH, help="Save a ranked plot of the sites.")
@click.option("--plot-map", type=out.FIGURE_PATH, help="Save a map of the sites' slopes.")
@click.option("--html", type=out.OUTPUT_PATH, help="Write the report as one page.")
@click.option("--save", type=out.OUTPUT_PATH, help="Save the network, for `longwave.load`.")
@out.json_option
@click.pass_obj
def command(
    typed: tuple[str, ...],
    /,
    file: FileOptions,
    level: float,
    difference: tuple[tuple[str, str], ...],
    fill: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Fit the sites of a network together: a regional trend, and how the sites differ.

    FILE has a column for each site or, with --by, a row for each value.
    """
    from longwave._tools.network import answers, report, wording
    from longwave._tools.network.result import record_of

    kinds = ("output", "trend_output", "adjusted", "plot", "plot_sites", "plot_map", "html", "save")
    paths: dict[str, Path] = {kind: path for kind in kinds if (path := options.pop(kind))}
    out.check_distinct(file.path, *paths.values())
    if fill and "adjusted" not in paths:
        raise ValueError("--fill applies to the series that --adjusted writes; give that too.")
    if "plot_map" in paths and not options["coordinates"]:
        raise ValueError("A map needs the sites' places; give --coordinates.")
    network = _fit(file, **options)
    record = record_of(network)
    if "save" in paths:
        network.save(paths["save"])
    sites = answers.site_table(record, level)
    pairs = {own.name: own for own in (network.difference(a, b, level) for a, b in difference)}
    if as_json:
        finds = record.region.spec.finds_changes
        about = ("status", "seed", "time_unit", "n_factors", "warnings", "notes")
        out.print_json(
            {
                "finding": wording.finding(record, level),
                **{name: getattr(network, name) for name in about},
                "parameters": network.summary(level).to_dict("index"),
                "sites": sites.to_dict("index"),
                "changes": network.changes(level=level).to_dict("records") if finds else [],
                "differences": {name: own.to_dict() for name, own in pairs.items()},
            }
        )
    else:
        click.echo(in_shell_terms(report.text(record, level)))
        for a, b in difference:
            click.echo(wording.difference(record, a, b, level))
    tables = {
        "output": lambda: sites,
        "trend_output": lambda: network.trend(level),
        "adjusted": lambda: network.adjusted(fill=fill),
    }
    for kind, path in paths.items():
        if kind in tables:
            out.write_csv(tables[kind](), path)
            out.note(f"Saved the table to {path}.")
        elif kind.startswith("plot"):
            out.save_figure(getattr(network, kind)(level), path)
        elif kind == "html":
            seed = [] if options["seed"] is not None else ["--seed", str(network.seed)]
            call = shlex.join(["longwave", *typed, *seed])
            with replacing(path) as stream:
                stream.write(report.page(record, level, call, in_shell_terms))
            out.note(f"Saved the report to {path}.")


def _fit(
    file: FileOptions,
    by: str | None,
    x: tuple[str, ...],
    exposure: str | None,
    coordinates: str | None,
    own_steps: tuple[str, ...],
    **options: Any,
) -> "Network":
    from longwave._tools.network import fit_network

    if own_steps:
        options["steps"] = steps_by_series(own_steps, options["steps"])
    places = coordinates.split(",") if coordinates else ()
    return fit_network(**read_many_input(file, by, x, exposure, places), **options)
