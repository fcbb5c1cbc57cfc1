"""`longwave memory`."""

import textwrap
from pathlib import Path
from typing import Any

import click

from longwave._cli import output
from longwave._cli.model_options import flag_of, level_option
from longwave._cli.reading import FileOptions, file_options, read_input

_METHODS = ("wavelet", "whittle", "local-whittle", "gph", "exact")


@click.command("memory")
@click.option(
    "--method",
    "methods",
    type=click.Choice(_METHODS),
    multiple=True,
    help="Repeatable. By default, all.",
)
@click.option("--x", multiple=True, metavar="COLUMN", help="A covariate. Repeatable.")
@click.option(
    "--trend", type=click.Choice(["constant", "linear"]), default="constant", show_default=True
)
@flag_of("cycles")
@flag_of("steps")
@click.option("--noise", metavar="MODEL", help="'arfima(p,d,q)', for whittle and exact.")
@click.option("--frequencies", type=int, help="How many local-whittle and gph use.")
@click.option("--first-level", type=int, help="The finest level that the wavelet method uses.")
@click.option("--wavelet", metavar="NAME", help="The wavelet method's filter.  [default: db2]")
@click.option(
    "--boundary",
    type=click.Choice(["periodic", "interval"]),
    help="The wavelet method's treatment of the ends.",
)
@level_option
@output.json_option
@output.plot_option
@file_options()
def command(
    file: FileOptions,
    methods: tuple[str, ...],
    x: tuple[str, ...],
    trend: str,
    cycles: tuple[str, ...],
    steps: tuple[str, ...],
    level: float,
    as_json: bool,
    plot: Path | None,
    **options: Any,
) -> None:
    """Estimate the memory parameter d of the series in FILE, in five ways side by side.

    d is 0 for white noise and 1 for a random walk. Where the estimates disagree, the report says
    what that points to.
    """
    from longwave._tools.memory.api import Estimation, check_options
    from longwave._tools.memory.comparison import compare
    from longwave._tools.memory.sample import prepare

    output.check_distinct(file.path, plot)
    chosen = list(dict.fromkeys(methods or _METHODS))
    check_options(options, chosen)
    series, covariates = read_input(file, x)
    sample = prepare(
        series, covariates if x else None, time=None, trend=trend, cycles=cycles, steps=steps
    )
    comparison = compare(Estimation(sample, level), chosen, options)

    output.warn(comparison.warnings)
    if as_json:
        output.print_json(comparison.record())
    else:
        click.echo(
            "\n\n".join(
                [comparison.table(), *(textwrap.fill(text, 100) for text in comparison.reading)]
            )
        )
    if plot:
        output.save_figure(comparison.plot(), plot)
