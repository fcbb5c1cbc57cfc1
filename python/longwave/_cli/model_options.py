"""The flags that mirror `longwave.fit`'s options. Each arrives under that option's own name."""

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
    help="A cycle, such as 1y, 7d or a number in the time's unit. Repeatable.",
)
step_option = click.option(
    "--step", "steps", multiple=True, metavar="TIME", help="A known jump. Repeatable."
)


def model_options(command: Command) -> Command:
    """Add trend, noise, cycles and steps."""
    return stacked(
        click.option(
            "--trend",
            type=click.Choice(["wavelet", "linear", "constant"]),
            default="wavelet",
            show_default=True,
            help="A wavelet trend takes any shape.",
        ),
        click.option(
            "--noise",
            default="arfima(0,d,0)",
            metavar="MODEL",
            show_default=True,
            help="'arfima(p,d,q)' or fgn, with or without +white; white; or auto.",
        ),
        cycle_option,
        step_option,
        click.option(
            "--bend",
            "bends",
            multiple=True,
            metavar="TIME",
            help="A known change of slope. Repeatable.",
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
