"""Reads tables as their producers publish them.

A file passes through `files` (its format), `layout` (its table), `timing` and `record` (its times)
and `selection` (its values, and the account of what was understood).
"""

import os
from collections.abc import Mapping, Sequence
from typing import IO, Any

import pandas as pd

from longwave._io.tables.options import ReadOptions
from longwave._io.tables.record import read_record
from longwave._io.tables.selection import Selection

__all__ = ["read_series", "read_table"]

_Path = str | os.PathLike[str] | IO[Any]


def read_series(
    path: _Path,
    column: str | int | None = None,
    *,
    time: str | int | Sequence[str | int] | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    every: str | float | None = None,
    stat: str | None = None,
    year_start: int | str | None = None,
    where: str | Sequence[str] | Mapping[str | int, object] | None = None,
    repeats: str | None = None,
    date_format: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    lines: str | tuple[int, int | None] | None = None,
    censored: str | int | None = None,
) -> pd.Series:
    """Read one series from a text table, an .xlsx workbook, or a Parquet or NetCDF file.

    The layout, the time and the codes for missing values are detected. Where a file is ambiguous,
    the `ValueError` names the option that settles it.

    Parameters
    ----------
    path : path, open file or "-"
        The file, which may be compressed; "-" is standard input.
    column : str or int, optional
        A name in any letter case, or a number counted from 1. By default the first column of
        measurements, or all twelve months of a year-by-month table.
    time, missing, every, stat, year_start, where, repeats, date_format : optional
        As for `read_table`.
    decimal, separator, encoding, sheet, lines : optional
        Likewise.
    censored : str or int, optional
        The column of remarks that marks the series' detection limits, if it is not found; "none"
        says that no other column does.

    Returns
    -------
    pandas.Series
        The values from the first observation to the last, on a regular grid with NaN in the gaps
        or, if the times are uneven, at those times. ``attrs["description"]`` says what was
        understood, and ``attrs["notes"]`` what was assumed; `fit` repeats the notes. If
        some values are detection limits, ``limit_flags`` marks them, and `fit` allows for them.

    Examples
    --------
    >>> import io
    >>> series = read_series(io.StringIO("year;level\\n622;11,5\\n623;-999\\n625;10,9\\n"))
    >>> series.to_dict()
    {622: 11.5, 623: nan, 624: nan, 625: 10.9}
    """
    record = read_record(path, ReadOptions.among(locals()), [column])
    return Selection(record).series(column, warn_of_others=True)[0]


def read_table(
    path: _Path,
    *,
    time: str | int | Sequence[str | int] | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    every: str | float | None = None,
    stat: str | None = None,
    year_start: int | str | None = None,
    where: str | Sequence[str] | Mapping[str | int, object] | None = None,
    repeats: str | None = None,
    date_format: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    lines: str | tuple[int, int | None] | None = None,
) -> pd.DataFrame:
    """Read every column of a file that `read_series` takes.

    Parameters
    ----------
    path : path, open file or "-"
        The file, which may be compressed; "-" is standard input.
    time : str, int or a list of them, optional
        The time's column, or its columns from year to second; "none" counts rows instead.
    missing : str, number or a list of them, optional
        Codes for missing values, in place of the numeric codes that would be detected; "none"
        keeps every number. Words and blanks among numbers are always missing.
    every : str or number, optional
        Average the rows in bins of this length, such as "1d", "1mo" or "1y".
    stat : str, optional
        What to take of each bin in place of its mean: "sum", "max", "min", a percentile such as
        "p95", or a count such as "count>=25" or "count<0". Incomplete bins are left out.
    year_start : int or str, optional
        The month in which years start, such as 10 or "oct" for water years.
    where : mapping or "COLUMN=VALUE", optional
        Keep only the rows that match.
    repeats : {"mean", "plain", "first", "last"}, optional
        What to keep where rows share a time or a bin. "mean" completes a bin that holds only part
        of the year, week or day by the series' usual cycle, and "plain" takes every bin as it is.
    date_format : str, optional
        "dmy", "mdy", "ymd" or a strptime format; for numbers "year", "mjd", "jd", "excel", "unix",
        "unix-ms", "bp", "ka", "ma", "number" or the like of "days since 1950-01-01".
    decimal : {".", ","}, optional
        The decimal mark.
    separator : str, optional
        One character, "tab" or "blank".
    encoding : str, optional
        Needed only for a legacy encoding other than Windows-1252, such as "cp1251".
    sheet : str or int, optional
        A workbook's sheet, by name or number from 1. By default the first that holds a table.
    lines : str or (first, last), optional
        Read only these lines, counted from 1, such as "5-120" or "5-".

    Returns
    -------
    pandas.DataFrame
        Numbers as floats and text as text, with NaN in the gaps. The index holds dates, or numbers
        under the name "year" or "time", or row numbers. ``attrs`` is as for `read_series`.
    """
    return Selection(read_record(path, ReadOptions.among(locals()), [])).table()
