"""The flags that mirror `longwave.fit`'s options. Each arrives under that option's own name."""

import re
from collections.abc import Callable
from typing import TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., object])


def stacked(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Return one decorator that adds `options` in the order given."""

    def add(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add


cycle_option = click.option(
    "--cycle",
    "cycles",
    multiple=True,
    metavar="PERIOD",
    callback=lambda _context, _option, given: given or None,
    help="A cycle, such as 1y, 7d or a number in the time's unit; or none. Repeatable.",
)
step_option = click.option(
    "--step", "steps", multiple=True, metavar="TIME", help="A known jump. Repeatable."
)


def _parse_lags(
    _context: click.Context, _option: click.Parameter, given: tuple[str, ...]
) -> dict[str, list[int]] | None:
    lags = {}
    for text in given:
        if not (parts := re.fullmatch(r"(.+)=\s*(\d+(:\d+)?)\s*", text)):
            raise click.BadParameter(f"write it as enso=3 or enso=0:12, not {text!r}.")
        lags[parts[1]] = [int(end) for end in parts[2].split(":")]
    return lags or None


def model_options(command: Command) -> Command:
    """Add the trend, the noise and the terms."""
    return stacked(
        click.option(
            "--trend",
            type=click.Choice(["wavelet", "piecewise", "quadratic", "linear", "constant"]),
            default="wavelet",
            show_default=True,
            help="A wavelet trend takes any shape.",
        ),
        click.option(
            "--noise",
            default="flexible",
            metavar="MODEL",
            show_default=True,
            help="flexible; auto; or a sum of power-law, flicker, random-walk, white, fgn and "
            "'arfima(p,d,q)'.",
        ),
        cycle_option,
        step_option,
        click.option(
            "--transform",
            type=click.Choice(["log"]),
            help="Fit the logarithm, and report in per cent.",
        ),
        click.option(
            "--bend",
            "bends",
            multiple=True,
            metavar="TIME",
            help="A known change of slope. Repeatable.",
        ),
        click.option(
            "--decay",
            "decays",
            multiple=True,
            metavar="TIME",
            help="An event after which the trend relaxes logarithmically. Repeatable.",
        ),
        click.option(
            "--lag",
            "lags",
            multiple=True,
            metavar="COLUMN=STEPS",
            callback=_parse_lags,
            help="A covariate's delay: enso=3, or enso=0:12 to learn it. Repeatable.",
        ),
    )(command)


def sampling_options(command: Command) -> Command:
    """Add seed, chains, draws, warmup, threads and progress."""
    return stacked(
        click.option("--seed", type=int, help="By default a fresh one, which is reported."),
        click.option("--chains", type=int, default=4, show_default=True),
        click.option("--draws", type=int, help="Per chain. By default, until 400 are effective."),
        click.option("--warmup", type=int, help="Draws to discard, per chain."),
        click.option("--threads", type=int, help="By default, all cores."),
        click.option(
            "--progress/--no-progress", default=None, help="By default, only on a terminal."
        ),
    )(command)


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
