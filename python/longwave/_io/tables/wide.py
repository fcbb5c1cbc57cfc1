"""Tables whose times run across the page, turned into one row for each time."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import Any

import numpy as np

from longwave._data.time.calendars import days_from_parts
from longwave._io.tables import date_parts
from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.document import Document
from longwave._io.tables.splitting import split
from longwave._io.tables.table import Column, Table, as_typed, named_columns
from longwave._io.tables.vocabulary import month_of_name
from longwave._support.limits import check_table_size

_YEAR = re.compile(r"(1[5-9]|2[01])\d\d")


def transposed(document: Document, content: Iterator[int], separator: str) -> Table | None:
    """Return a series for each row, if one of the first lines has times across the top."""
    head = list(islice(content, 13))
    for at, following in pairwise(head):
        top = split(document[at].rstrip(separator), separator)
        times = [c for c in top if kind_of(c) is Kind.DATE or _YEAR.fullmatch(c)]
        first = top.index(times[0]) if times and times[-1] == top[-1] else 0
        # A slip among the times must be refused later, and not taken for where they start.
        slips = len(top) - first - len(set(times))
        steps = np.diff([int(cell) for cell in times if cell.isdecimal()])
        dated_rows = kind_of(split(document[following], separator)[0]) is Kind.DATE
        if len(times) >= 16 and slips < 3 and len(set(steps)) <= 1 + slips and not dated_rows:
            break
    else:
        return None
    check_table_size(document.name, cells=len(top) * (len(document) - at))
    cells, names = [], []
    for line in chain(head[head.index(at) :], content):
        row = np.array(split(document[line], separator) + [""] * len(top), object)[first : len(top)]
        if row.any():
            sheet = document.typed
            typed = None if sheet is None else as_typed(sheet.iloc[line, first : len(top)])
            cells.append((row.copy().__getitem__, typed))
            names.append(split(document[line], separator)[0] if first else "")
    names[0] = "year" if top[first].isdecimal() else "date"
    columns = named_columns(cells, names, [], len(top) - first, lambda k: f"column {first + k + 1}")
    notes = [*document.notes, "Times run across the top, so each row was read as a series."]
    return Table(document.name, columns, notes, separator, (), document.typed is not None)


def unroll(table: Table) -> tuple[Table, list[Column]] | None:
    """Return the long table and the columns for each month, quarter or day, if there are such."""
    columns = [column for column in table.columns if column.is_present]
    if not 5 <= len(columns) <= 80 or (year := _year_column(columns)) is None:
        return None
    keys, later = {"year": year}, columns[columns.index(year) + 1 :]
    repeats = np.unique(date_parts.part_values(year, "year")).size < 0.5 * year.rows.size
    if second := repeats and later and later[0]:
        if date_parts.fits(second, "month") and (days := _numbered(later[1:], 31)):
            return _long(table, keys | {"month": second}, "day", days)
        named = second.role == "day" or not second.heading
        if named and date_parts.fits(second, "day") and second.keys.nunique() >= 28:
            keys["day"], later = second, later[1:]
    months = _named_months(columns) or ((not repeats or "day" in keys) and _numbered(later, 12))
    return _long(table, keys, "month", months) if months else None


def _year_column(columns: list[Column]) -> Column | None:
    ends = columns[:6] + columns[-1:]
    years = [c for c in ends if c.kind is Kind.NUMBER and date_parts.fits(c, "year")]
    named = [column for column in years if column.role == "year"]
    likely = [c for c in years if np.ptp(c.plain_numbers) < 3 * c.keys.nunique()]
    # A station's number can be the size of a year, but it does not change.
    likely.sort(key=lambda column: len(set(column.sample)) == 1)
    return next(chain(named, filter(date_parts.in_range_of_years, likely)), None)


def _named_months(columns: list[Column]) -> dict[int, Column]:
    """Return the first run of columns headed by all the months, or by Q1 to Q4."""
    months = [month_of_name(column.heading) or 0 for column in columns]
    for expected in (list(range(1, 13)), [1, 4, 7, 10]):
        for start in range(len(months)):
            found, run = months[start:][: len(expected)], columns[start:][: len(expected)]
            is_whole = len(run) == 12 or all(str(c).lower().startswith("column 'q") for c in run)
            # From October to September, nothing says which calendar year a row's label means.
            straddles = found[0] != 1 and np.all(np.diff(found) % 12 == 1)
            if sorted(found) == expected and is_whole and not straddles:
                return {month: columns[months.index(month, start)] for month in expected}
    return {}


def _numbered(columns: list[Column], count: int) -> dict[int, Column]:
    """Return columns headed 1 to `count`, or that many unnamed ones, perhaps with a summary."""
    run = columns[:count]
    found = [re.fullmatch(r"(?i)(?:d|day|m|month|value)?[ _]?(\d+)", c.heading) for c in columns]
    headed = all(found[:count]) and [int(m[1]) for m in found if m] == list(range(1, count + 1))
    unnamed = not any(column.heading for column in run) and count <= len(columns) <= count + 1
    numeric = all(column.kind in (Kind.NUMBER, Kind.BLANK) for column in run)
    return dict(enumerate(run, 1)) if numeric and (headed or unnamed) else {}


def _long(
    table: Table, keys: dict[str, Column], part: str, spread: dict[int, Column]
) -> tuple[Table, list[Column]]:
    year, run = keys["year"], list(spread.values())
    rows = np.repeat(np.arange(year.rows.size), len(run))
    texts = {name: column.cells[rows] for name, column in keys.items()}
    texts[part] = np.tile(np.array(list(map(str, spread)), object), year.rows.size)
    names = [name for name in ("year", "month", "day") if name in texts]
    numbers = [column.typed for column in run if isinstance(column.typed, np.ndarray)]
    values = np.column_stack([column.cells for column in run]).ravel()
    typed = np.column_stack(numbers).ravel() if len(numbers) == len(run) else None
    cells: list[Any] = [(texts[name].__getitem__, None) for name in names]
    cells.append((values.__getitem__, typed))
    where = year.source.row
    columns = named_columns(cells, [*names, "value"], [], rows.size, lambda k: where(int(rows[k])))
    lines = None if table.lines is None else table.lines[year.rows[rows]]
    long = replace(table, columns=columns, lines=lines)
    if "day" in names:  # Leave out the likes of 30 February.
        parts = (np.nan_to_num(date_parts.part_values(c, c.name), nan=1) for c in columns[:3])
        long = long.take(days_from_parts(*parts)[1])
    return long, run
