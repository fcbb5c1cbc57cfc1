"""The `longwave` command. Each subcommand is a module here that exposes `command`."""

import errno
import os
import sys
import warnings
from collections.abc import Sequence
from difflib import get_close_matches
from importlib import import_module
from typing import NoReturn

import click

from longwave import __version__
from longwave._cli.output import note, warn

_BAD_INPUT = 2
_INTERRUPTED = 130
_BROKEN_PIPE = 141

# Listed here so that `longwave --help` imports none of them.
_COMMANDS = {
    "demo": "Fit an embedded real series, print the report and save a figure.",
    "fit": "Fit a trend and long-memory noise to a series, and ask about it.",
    "forecast": "Continue a series or a saved fit, with intervals.",
    "backtest": "Say how forecasts from within the record would have fared.",
    "compare": "Rank saved fits of one series by how well they foretell it.",
    "fit-many": "Fit every column of a table or every cell of a grid.",
    "fit-network": "Fit the sites of a network together: one trend, and how they differ.",
    "memory": "Estimate the memory parameter d in several ways.",
    "denoise": "Remove noise by wavelet shrinkage.",
    "variance-test": "Test whether groups have equal variance.",
    "crosscheck": "Compare longwave's results with those of R packages.",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in _COMMANDS:
            close = get_close_matches(cmd_name, _COMMANDS, n=1)
            advice = f"did you mean {close[0]!r}?" if close else "see `longwave --help`."
            raise click.UsageError(f"There is no command {cmd_name!r}; {advice}")
        command: click.Command = import_module(f"{__name__}.{cmd_name.replace('-', '_')}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))


@click.group(
    "longwave",
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="longwave %(version)s")
def _group() -> None:
    """Trend and regression for series whose noise has long memory.

    Try `longwave demo`, then `longwave fit FILE`.
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run one command and exit with its status."""
    sys.exit(run(sys.argv[1:] if arguments is None else arguments))


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status, turning each expected failure into a sentence."""
    os.environ["MPLBACKEND"] = "Agg"  # Commands only ever save figures.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A column's name may not exist in the locale.
            # Windows would write redirected output in its legacy code page.
            encoding = "utf-8" if os.name == "nt" else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        status = _invoke(arguments)
        sys.stdout.flush()
    except (KeyboardInterrupt, click.Abort):
        return _INTERRUPTED
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (ValueError, OSError, MemoryError) as error:
        if _reader_has_gone(error):
            # Python flushes once more on exit, and would complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _BROKEN_PIPE
        note(f"Error: {_as_sentence(error)}")
        return _BAD_INPUT
    return status


def _invoke(arguments: Sequence[str]) -> int:
    with warnings.catch_warnings():
        for category in (DeprecationWarning, FutureWarning):  # Of no use to someone at a shell.
            warnings.simplefilter("ignore", category)
        warnings.showwarning = lambda message, *_where, **_also: warn([str(message)])
        try:
            typed = list(arguments) or ["--help"]
            with _group.make_context("longwave", typed, obj=tuple(typed)) as context:
                _group.invoke(context)
        except click.exceptions.Exit as stop:
            return stop.exit_code
    return 0


def _reader_has_gone(error: Exception) -> bool:
    """Windows reports a closed pipe as an invalid argument."""
    closed = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)
    return isinstance(error, OSError) and error.errno in closed and not error.filename


def _as_sentence(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory for this job; use fewer points, covariates or draws."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return " ".join(str(error).splitlines())
