"""Times spread over several columns, such as year, month and day."""

import numpy as np
import pandas as pd

from longwave._data.time.calendars import first_day, full_years, month_length, new_year
from longwave._io.tables.cells import Kind
from longwave._io.tables.numeric_dates import from_seconds
from longwave._io.tables.table import Column, Table
from longwave._io.tables.vocabulary import month_of_name, simplify
from longwave._support.arrays import Floats

Parts = dict[str, Column]

_RANGES = {
    "year": (0, 9999),
    "month": (1, 12),
    "quarter": (1, 4),
    "week": (1, 53),
    "day": (1, 31),
    "day of year": (1, 366),
    "hour": (0, 24),
    "minute": (0, 59),
    "second": (0, 60),
}
_FOLLOWERS = {
    "year": ("month", "day of year", "quarter", "week"),
    "month": ("day",),
    "day": ("hour",),
    "day of year": ("hour",),
    "date": ("hour",),
    "hour": ("minute",),
    "minute": ("second",),
}
_SECONDS_IN = {"hour": 3600, "minute": 60, "second": 1}


def part_values(column: Column, part: str) -> Floats:
    """Return a column as numbers of its part; NaN where it has none."""
    if part == "month" and column.kind is not Kind.NUMBER:
        places, names = pd.factorize(column.cells)
        months = [
            month_of_name(name) or (int(name) if name.isdecimal() else None) for name in names
        ]
        return np.array(months, np.float64)[places]
    values = column.plain_numbers
    if part == "hour" and column.kind is Kind.CLOCK:
        places, clocks = pd.factorize(column.cells)
        lengths = pd.to_timedelta([(f"{clock}:00")[:8] for clock in clocks], errors="coerce")
        return np.asarray(lengths.total_seconds() / 3600)[places]
    if part == "hour" and np.nanmax(values, initial=0) >= 100:  # Written as 1330.
        return np.asarray(values // 100 + values % 100 / 60)
    if part == "year":  # People write a year once, beside the first of its rows.
        return np.where(column.cells == "", pd.Series(values).ffill(), values)
    return values


def fits(column: Column, part: str) -> bool:
    """Say whether nearly all of a column is valid as this part; stray rows are refused later."""
    if column.kind not in (Kind.NUMBER, Kind.WORD, Kind.CLOCK):
        return False
    if column.kind is Kind.WORD and (part != "month" or not any(map(month_of_name, column.sample))):
        return False
    return bool(np.mean(_is_valid(part_values(column, part), part, column)) > 0.9)


def in_range_of_years(column: Column) -> bool:
    """Say whether numbers with no telling name are the size of years."""
    low, high = np.nanquantile(column.plain_numbers, [0.02, 0.98], method="nearest")
    return bool(low >= 500 and high <= 2300)


def extend(parts: Parts, table: Table, unused: list[Column]) -> Parts:
    """Add finer parts: those named as such, and unnamed neighbours while times still repeat."""
    parts = dict(parts)
    while True:
        last, previous = list(parts.items())[-1]
        free = [column for column in unused if column not in parts.values()]
        options = [
            (part, column)
            for part in _FOLLOWERS.get(last, ())
            for column in free
            if _is_named(column, part, previous) and fits(column, part)
        ]
        if not options and last in _FOLLOWERS:
            options = _unnamed(parts, [column for column in free if column.role is None], table)
        if not options:
            return parts
        part, column = options[0]
        # With one row a year, the day on which something happened is a value and not the time.
        optional = last == "year" or part == "hour"
        if optional and len(set(column.sample)) > 1 and not _keys(parts).duplicated().any():
            return parts
        if simplify(column.heading).startswith("seas"):
            part = _refine(part, set(part_values(column, part)), _keys(parts))
        parts[part] = column


def combine(parts: Parts, table: Table) -> pd.DatetimeIndex:
    """Return the dates that a year and finer parts spell, refusing any that do not exist."""
    values = {part: _checked(column, part, table) for part, column in parts.items()}
    year = values["year"]
    if year.max() < 100 and simplify(parts["year"].heading) == "yy":
        year = full_years(year.astype(np.int64)).astype(np.float64)
    if "day of year" in values:
        days = new_year(year) + values["day of year"] - 1
        exists = days < new_year(year + 1)
    elif "week" in values:
        fourth = new_year(year) + 3  # ISO weeks count from the one that holds 4 January.
        days = fourth - (fourth + 3) % 7 + 7 * (values["week"] - 1)
        exists = np.ones(year.size, bool)
    else:
        month = values["month"] if "month" in values else 3 * values["quarter"] - 2
        months = (year - 1970) * 12 + month - 1
        day = values.get("day", np.ones(year.size))
        days, exists = first_day(months) + day - 1, day <= month_length(months)
    if not exists.all():
        row = int(exists.argmin())
        spelt = "-".join(column.cells[row] for column in parts.values())
        raise ValueError(f"{spelt} ({table.where(row)}) is not a valid date; correct or drop it.")
    return from_seconds(days * 86400 + time_of_day(parts, table))


def time_of_day(parts: Parts, table: Table) -> Floats:
    """Return the seconds that hour, minute and second columns add to a date."""
    seconds = np.zeros(table.lines.size)
    for part, length in _SECONDS_IN.items():
        if part in parts:
            seconds += _checked(parts[part], part, table) * length
    return seconds


def _is_valid(values: Floats, part: str, column: Column) -> np.ndarray:
    low, high = _RANGES[part]
    fractional = part == "second" or (part == "hour" and bool(column.heading))
    return np.asarray(
        (values >= low) & (values <= high) & (fractional | (values == np.rint(values)))
    )


def _checked(column: Column, part: str, table: Table) -> Floats:
    values = part_values(column, part)
    valid = _is_valid(values, part, column)
    if not valid.all():
        row = int(valid.argmin())
        raise ValueError(
            f"{column.cells[row]!r} ({column}, {table.where(row)}) is not a valid {part}; "
            "correct or drop that row."
        )
    return values


def _is_named(column: Column, part: str, previous: Column) -> bool:
    role, adjacent = column.role, column.number == previous.number + 1
    if part == "month" and column.kind is Kind.WORD:
        return True
    if part == "day of year" and role == "day":
        return True
    if part == "hour" and (column.kind is Kind.CLOCK or role == "time"):
        return adjacent
    if part == "minute" and role == "month":  # Both are written "mm" or "mn".
        return adjacent
    # A lone letter or "min" is as often a variable, so it counts only in its place.
    return role == part and (adjacent or (len(column.heading) > 1 and part != "minute"))


def _keys(parts: Parts) -> pd.DataFrame:
    return pd.DataFrame({part: column.cells for part, column in parts.items()}, dtype=object)


def _unnamed(parts: Parts, free: list[Column], table: Table) -> list[tuple[str, Column]]:
    """Return the ways in which a neighbour of the parts so far could be the next one."""
    numbers = [column.number for column in parts.values()]
    after = [column for column in free if column.number == max(numbers) + 1]
    before = [column for column in free if column.number == min(numbers) - 1]
    keys = _keys(parts)
    repeats = keys.duplicated().sum() if after or before else 0
    options = []
    for column in after + before:
        for part in _FOLLOWERS[list(parts)[-1]]:
            if column is table.columns[-1] or not fits(column, part):
                continue
            distinct = set(np.unique(part_values(column, part)))
            if repeats > 0.3 * len(keys):
                helps = keys.assign(new=column.cells).duplicated().sum() < repeats
                belongs = helps or (column in after and part in ("month", "day"))
            else:  # Such as a month that is always December, or a day that is 15 or 16.
                spread = max(distinct) - min(distinct)
                fixed = (
                    spread <= (3 if part == "day" and min(distinct) >= 14 else 0)
                    and column in after
                    and not column.heading
                )
                belongs = fixed and part in ("month", "day")
            if belongs:
                options.append((_refine(part, distinct, keys), column))
    return options


def _refine(part: str, distinct: set[float], keys: pd.DataFrame) -> str:
    """Over several years, months that stop at 4 are quarters, and days that stop at 53 weeks."""
    if "year" not in keys or keys["year"].nunique() <= 2:
        return part
    if part == "month" and distinct == {1, 2, 3, 4}:
        return "quarter"
    return "week" if part == "day of year" and max(distinct) <= 53 else part
