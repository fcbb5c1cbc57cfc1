"""Tables with a column for each month, quarter or day, turned into one row for each time."""

import re
from dataclasses import replace

import numpy as np

from longwave._data.time.calendars import month_length
from longwave._io.tables import date_parts
from longwave._io.tables.cells import Kind
from longwave._io.tables.table import Column, Table
from longwave._io.tables.vocabulary import month_of_name


def unroll(table: Table) -> tuple[Table, list[Column]] | None:
    """Return the long table and the columns that were spread across, if `table` is of that kind."""
    columns = [column for column in table.columns if column.is_present]
    if not 5 <= len(columns) <= 80 or (year := _year_column(columns)) is None:
        return None
    later = columns[columns.index(year) + 1 :]
    repeats = np.unique(date_parts.part_values(year, "year")).size < 0.5 * table.lines.size
    if (
        repeats
        and later
        and date_parts.fits(later[0], "month")
        and (days := _numbered(later[1:], 31))
    ):
        return _long(table, {"year": year, "month": later[0]}, "day", days), list(days.values())
    keys = {"year": year}
    day = next((column for column in later[:1] if column.role == "day" or not column.heading), None)
    if repeats and day and date_parts.fits(day, "day") and len(set(day.cells)) >= 28:
        keys["day"], later = day, later[1:]
    months = _named_months(columns)
    if not months and (not repeats or "day" in keys):
        months = _numbered(later, 12)
    return (_long(table, keys, "month", months), list(months.values())) if months else None


def _year_column(columns: list[Column]) -> Column | None:
    numeric = [
        c
        for c in columns[:6] + columns[-1:]
        if c.kind is Kind.NUMBER and date_parts.fits(c, "year")
    ]
    named = [column for column in numeric if column.role == "year"]
    likely = [
        column
        for column in numeric
        if date_parts.in_range_of_years(column)
        and np.ptp(np.unique(column.plain_numbers)) < 3 * np.unique(column.plain_numbers).size
    ]
    # A station's number can be the size of a year, but it does not change.
    likely.sort(key=lambda column: len(set(column.sample)) == 1)
    return next(iter(named + likely), None)


def _named_months(columns: list[Column]) -> dict[int, Column]:
    """Return the first run of columns headed by all the months, or by Q1 to Q4."""
    months = [month_of_name(column.heading) or 0 for column in columns]
    for expected in (list(range(1, 13)), [1, 4, 7, 10]):
        for start in range(len(months)):
            span = slice(start, start + len(expected))
            found, run = months[span], columns[span]
            is_whole = len(run) == 12 or all(column.heading[:1] in "Qq" for column in run)
            # From October to September, nothing says which calendar year a row's label means.
            straddles = found[0] != 1 and np.all(np.diff(found) % 12 == 1)
            if sorted(found) == expected and is_whole and not straddles:
                return dict(sorted(zip(found, run, strict=True), key=lambda pair: pair[0]))
    return {}


def _numbered(columns: list[Column], count: int) -> dict[int, Column]:
    """Return columns headed 1 to `count`, or that many unnamed ones, perhaps with a summary."""
    run = columns[:count]
    if len(run) < count or any(column.kind not in (Kind.NUMBER, Kind.BLANK) for column in run):
        return {}
    if any(column.heading for column in run):
        pattern = r"(?:d|day|m|month|value)?[ _]?0?(\d+)"
        found = [re.fullmatch(pattern, column.heading.lower()) for column in run]
        numbers = [int(match[1]) for match in found if match]
        longer = any(re.fullmatch(pattern, c.heading.lower()) for c in columns[count:])
        if numbers != list(range(1, count + 1)) or longer:
            return {}
    elif len(columns) > count + 1:
        return {}
    return dict(enumerate(run, 1))


def _long(table: Table, keys: dict[str, Column], part: str, spread: dict[int, Column]) -> Table:
    rows = np.repeat(np.arange(table.lines.size), len(spread))
    cells = {name: column.cells[rows] for name, column in keys.items()}
    cells[part] = np.tile(np.array([str(number) for number in spread], object), table.lines.size)
    cells = {name: cells[name] for name in ("year", "month", "day") if name in cells}
    cells["value"] = np.column_stack([column.cells for column in spread.values()]).ravel()
    columns = [
        Column(number, name, name, "", texts)
        for number, (name, texts) in enumerate(cells.items(), 1)
    ]
    long = replace(table, columns=columns, lines=table.lines[rows])
    if "day" not in cells:
        return long
    year, month, day = (
        np.nan_to_num(date_parts.part_values(column, column.name), nan=1) for column in columns[:3]
    )
    return long.take(day <= month_length((year - 1970) * 12 + month - 1))
