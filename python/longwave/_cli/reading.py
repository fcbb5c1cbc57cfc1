"""The file argument and reading options that every command shares.

@click.command()
@file_options()
@click.option("--x", multiple=True)
def command(file: FileOptions, x: tuple[str, ...]) -> None:
    series, covariates = read_input(file, x)
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from longwave._cli.output import note

if TYPE_CHECKING:
    import pandas as pd

    from longwave._io.tables.record import Record

_Command = Callable[..., Any]

_OPTIONS: dict[str, dict[str, Any]] = {
    "time": {
        "metavar": "COLUMN",
        "help": "Time column, several such as year,month, or 'none' to count rows.",
    },
    "missing": {
        "metavar": "VALUE",
        "multiple": True,
        "help": "A missing-value code, in place of those detected; 'none' keeps every number.",
    },
    "every": {"metavar": "LENGTH", "help": "Average in bins, such as 1d, 1mo or 1y."},
    "stat": {
        "metavar": "NAME",
        "help": "Take each bin's sum, max, min, percentile (p95) or count ('count>=25').",
    },
    "year_start": {"metavar": "MONTH", "help": "Start years in this month, as 10 for water years."},
    "censored": {
        "metavar": "COLUMN",
        "help": "The remarks that mark limits, if they are not found.",
    },
    "where": {"metavar": "COLUMN=VALUE", "multiple": True, "help": "Keep only matching rows."},
    "repeats": {
        "metavar": "mean|plain|first|last",
        "help": "What to keep where rows share a time or a bin; plain takes thin bins as they are.",
    },
    "date_format": {
        "metavar": "FORMAT",
        "help": "dmy, mdy, ymd, a format such as %d/%m/%Y, or for numbers year, mjd, jd, excel, "
        "unix, bp, ka, ma or number.",
    },
    "decimal": {"metavar": ".|,", "help": "Decimal mark."},
    "separator": {"metavar": "CHAR", "help": "Column separator, or 'tab' or 'blank'."},
    "encoding": {"metavar": "NAME", "help": "Text encoding, such as cp1251."},
    "sheet": {"metavar": "NAME", "help": "Sheet of a workbook, by name or number."},
    "lines": {"metavar": "FIRST-LAST", "help": "Read only these lines, such as 5-120 or 5-."},
}


@dataclass(frozen=True)
class FileOptions:
    """What the user said about the file. `path` is "-" for standard input, or None if absent."""

    path: str | None
    y: str | None
    options: dict[str, Any]


def file_options(*, required: bool = True) -> Callable[[_Command], _Command]:
    """Add FILE, --y and the reading options; the command receives them as one `file`."""

    def decorate(command: _Command) -> _Command:
        @wraps(command)
        def gather(*args: Any, file: str | None, y: str | None, **rest: Any) -> Any:
            given = {name: rest.pop(name) for name in _OPTIONS}
            options = {name: value for name, value in given.items() if value not in (None, ())}
            return command(*args, file=FileOptions(file, y, options), **rest)

        decorators = [
            click.argument("file", required=required),
            click.option(
                "--y",
                metavar="COLUMN",
                help="Value column, by name or number from 1.  [default: the first]",
            ),
            *(
                click.option(f"--{name.replace('_', '-')}", **settings)
                for name, settings in _OPTIONS.items()
            ),
        ]
        decorated: _Command = gather
        for decorator in reversed(decorators):
            decorated = decorator(decorated)
        return decorated

    return decorate


def read_input(
    file: FileOptions,
    columns: Sequence[str] = (),
    *,
    labels: Sequence[str] = (),
    rest: bool = False,
    trim: bool = True,
) -> "tuple[pd.Series, pd.DataFrame]":
    """Read the series and further `columns`, and say on standard error what was understood.

    The table has the series' index and one column for each of `columns`, in their order and under
    the file's own names; text columns and `labels` stay text. With `rest`, every other value column
    follows. Rows before the first value and after the last are dropped unless `trim` is false, as
    when they hold the covariates of a forecast.
    """
    from longwave._io.tables.selection import Selection

    record = _record(file, [file.y, *columns])
    series, others = Selection(record, labels).series(file.y, columns, rest=rest, trim=trim)
    note(series.attrs["description"])
    return series, others


def read_wide_input(
    file: FileOptions, columns: Sequence[str] = ()
) -> "tuple[pd.DataFrame, pd.DataFrame]":
    """As `read_input`, but return every numeric column that is neither time nor in `columns`.

    --y narrows them to a list separated by commas.
    """
    from longwave._io.tables.selection import Selection

    values, others = Selection(_record(file, columns)).wide(file.y, columns)
    note(values.attrs["description"])
    return values, others


def read_many_input(
    file: FileOptions,
    by: str | None,
    columns: Sequence[str],
    exposure: str | None,
    places: Sequence[str] = (),
) -> dict[str, Any]:
    """Read a wide table or, with `by`, a long one, as the arguments that describe it."""
    if by is not None:
        return _read_long_input(file, by, columns, exposure, places)
    if places:
        raise ValueError(
            "--coordinates names columns of a table with a row for each value; give --by."
        )
    values, covariates = read_wide_input(file, [*columns, *filter(None, [exposure])])
    return {
        "Y": values,
        "X": covariates.iloc[:, : len(columns)] if columns else None,
        "exposure": covariates.iloc[:, -1] if exposure else None,
    }


def _read_long_input(
    file: FileOptions, by: str, columns: Sequence[str], exposure: str | None, places: Sequence[str]
) -> dict[str, Any]:
    """Read a table with a row for each site and time, as the arguments that describe one.

    `columns` are covariates, and `places` the sites' coordinates.
    """
    import numpy as np
    import pandas as pd

    from longwave._data.long_table import by_site
    from longwave._io.tables.options import ReadOptions
    from longwave._io.tables.record import read_records
    from longwave._io.tables.selection import Selection

    further, column, sites, notes = [*columns, *places, *filter(None, [exposure])], file.y, {}, {}
    options = ReadOptions(**file.options)
    for label, record in read_records(file.path, options, [column, *further], by):
        sites[label] = (values, _, _) = Selection(record).site(by, column, further)
        column, notes[label] = str(values.name), values.attrs["notes"]
    series, signs, others = zip(*sites.values(), strict=True)
    table: pd.DataFrame = pd.concat(series).to_frame()
    covariates: pd.DataFrame = pd.concat(others)
    table.attrs = series[0].attrs | {"notes": list(by_site(notes))}
    flags = np.concatenate(signs)
    note(
        f"Read {table.count().sum():,} values of {column} at {len(sites):,} sites"
        + f", of which {np.count_nonzero(flags):,} are limits" * bool(flags.any())
        + "."
    )
    return {
        "Y": table,
        "X": covariates.iloc[:, : len(columns)] if columns else None,
        "by": pd.Index(list(sites), name=by).repeat([len(own) for own in series]),
        "censored": np.array(["", ">", "<"])[flags] if flags.any() else None,
        "exposure": covariates.iloc[:, -1] if exposure else None,
    } | (
        {"coordinates": covariates.iloc[:, len(columns) :].iloc[:, : len(places)]} if places else {}
    )


def _record(file: FileOptions, wanted: Sequence[str | None]) -> "Record":
    from longwave._io.tables.options import ReadOptions
    from longwave._io.tables.record import read_record

    if file.path is None:
        raise ValueError("Give a FILE to read, or - for standard input.")
    return read_record(file.path, ReadOptions(**file.options), list(wanted))
