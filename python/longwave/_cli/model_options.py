"""The flags of the table of options. Each arrives under its option's own name."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from longwave._cli.wording import flag_named
from longwave._model.options import OPTIONS
from longwave._support.checks import check_level

Command = TypeVar("Command", bound=Callable[..., object])


def stacked(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Return one decorator that adds `options` in the order given."""

    def add(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add


def flag_of(name: str) -> Callable[[Command], Command]:
    own = OPTIONS[name]
    settings: dict[str, Any] = {"help": own.help, "metavar": own.metavar}
    if isinstance(own.takes, tuple | range) and not own.metavar:
        settings["type"] = int if isinstance(own.takes, range) else click.Choice(own.takes)
    if own.takes in (list, dict):
        settings |= {"multiple": True, "callback": _gathered, "help": f"{own.help} Repeatable."}
    else:
        settings |= {"default": own.default, "show_default": bool(own.default)}
    if own.takes is bool:
        settings["is_flag"] = True
    return click.option(flag_named(name), name, **settings)


def _gathered(_context: click.Context, flag: click.Parameter, given: tuple[str, ...]) -> object:
    """Read KEY=VALUE into a dict, where the option takes one. LEAST:MOST is a pair."""
    own = OPTIONS[str(flag.name)]
    if not given or own.takes is list:
        return list(given) or None
    if own.for_all and len(given) == 1 and "=" not in given[0]:
        return given[0]
    gathered: dict[str, object] = {}
    for text in given:
        key, _, value = text.rpartition("=")
        if not key:
            raise click.BadParameter(f"write it as {own.metavar}, not {text!r}. {own.help}")
        are_counts = re.fullmatch(r"\s*\d+(:\d+)?\s*", value)
        gathered[key] = [int(end) for end in value.split(":")] if are_counts else value.strip()
    return gathered


def level_option(command: Command) -> Command:
    return click.option(
        "--level",
        default=0.95,
        show_default=True,
        callback=lambda _context, _flag, level: check_level(level),
        help="Of the intervals.",
    )(command)


exposure_option = click.option("--exposure", metavar="COLUMN", help="What each count is out of.")


def many_options(command: Command) -> Command:
    return stacked(*(flag_of(name) for name, own in OPTIONS.items() if own.for_many))(command)


def fitting_options(command: Command) -> Command:
    """Add every flag that `fit_file` takes."""

    def columns(flag: str, meaning: str) -> Callable[[Command], Command]:
        return click.option(flag, multiple=True, metavar="COLUMN", help=f"{meaning} Repeatable.")

    return stacked(
        columns("--x", "A covariate."),
        columns("--category", "A covariate whose numbers are codes for categories."),
        click.option("--sigma", metavar="COLUMN", help="Each point's known measurement error."),
        exposure_option,
        *map(flag_of, OPTIONS),
    )(command)


by_option = click.option(
    "--by", metavar="COLUMN", help="The sites, in a table with a row for each value."
)
own_step_option = click.option(
    "--own-step",
    "own_steps",
    multiple=True,
    metavar="SERIES=TIME",
    help="A known jump of one series. Repeatable.",
)


def steps_by_series(given: tuple[str, ...], shared: object) -> dict[str, list[str]]:
    if shared:
        raise ValueError("--step and --own-step cannot be combined; list every step as --own-step.")
    steps: dict[str, list[str]] = {}
    for text in given:
        name, equals, time = text.rpartition("=")
        if not equals:
            raise ValueError(f"Write --own-step as SERIES=TIME, not {text!r}.")
        steps.setdefault(name, []).append(time)
    return steps
