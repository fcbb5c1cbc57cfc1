"""Times spread over several columns, such as year, month and day."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from longwave._data.time import calendars
from longwave._data.time.source import option
from longwave._data.time.text_dates import read_clock
from longwave._io.tables.cells import Kind
from longwave._io.tables.table import Column, Table, count_repeats
from longwave._io.tables.vocabulary import month_of_name, simplify
from longwave._support.arrays import Flags, Floats

Parts = dict[str, Column]

# Each part's least and greatest value, and the parts that can follow it.
_PARTS: dict[str, tuple[int, int, tuple[str, ...]]] = {
    "year": (0, 9999, ("month", "day of year", "quarter", "week")),
    "month": (1, 12, ("day",)),
    "quarter": (1, 4, ()),
    "week": (1, 53, ()),
    "day": (1, 31, ("hour",)),
    "day of year": (1, 366, ("hour",)),
    "date": (0, 0, ("hour",)),
    "hour": (0, 24, ("minute",)),
    "minute": (0, 59, ("second",)),
    "second": (0, 60, ()),
}


def part_values(column: Column, part: str) -> Floats:
    """Return a column as numbers of its part; NaN where it has none."""
    if part == "month" and column.kind is not Kind.NUMBER:
        places, names = pd.factorize(column.cells)
        months = [month_of_name(name) or (name if name.isdecimal() else None) for name in names]
        return np.array(months, np.float64)[places]
    if part == "hour" and column.kind is Kind.CLOCK:
        places, clocks = pd.factorize(column.cells)
        micros = [(read_clock(clock) or [np.nan])[0] if clock else np.nan for clock in clocks]
        return np.asarray(micros, np.float64)[places] / 3.6e9
    values = column.plain_numbers
    if part == "hour" and (latest := np.nanmax(values, initial=0)) >= 100:  # Written as 1330.
        has_seconds = column.role and (latest > 2400 or re.match(r"\d{5}", column.sample[0]))
        return _sixtieths(_sixtieths(values) if has_seconds else values)
    if part == "year" and np.isnan(values).any():  # People write it once, beside its first row.
        return np.where(column.cells == "", pd.Series(values).ffill(), values)
    return values


def fits(column: Column, part: str) -> bool:
    """Say whether nearly all of a column is valid as this part; stray rows are refused later."""
    named = part == "month" and column.kind is Kind.WORD and any(map(month_of_name, column.sample))
    possible = named or column.kind in (Kind.NUMBER, Kind.CLOCK)
    return possible and bool(_valid(column, part).mean() > 0.9)


def in_range_of_years(column: Column) -> bool:
    """Say whether numbers with no telling name are the size of years."""
    low, high = np.nanquantile(column.plain_numbers, [0.02, 0.98], method="nearest")
    return bool(low >= 500 and high <= 2300)


def extend(parts: Parts, table: Table, unused: list[Column]) -> Parts:
    """Add finer parts: those named as such, and unnamed neighbours while times still repeat."""
    last, previous = list(parts.items())[-1]
    free = [column for column in unused if column not in parts.values()]
    pairs = [(part, column) for part in _PARTS[last][2] for column in free]
    options = [pair for pair in pairs if _is_named(*pair, previous) and fits(pair[1], pair[0])]
    options = options or _unnamed(parts, [c for c in free if c.role is None], table)
    if not options:
        return parts
    part, column = options[0]
    # With one row a year, the day on which something happened is a value and not the time.
    optional = (last == "year" or part == "hour") and len(set(column.sample)) > 1
    if optional and not count_repeats(list(parts.values())):
        return parts
    # Over several years, months that stop at 4 are quarters, and days that stop at 53 weeks.
    unsure = column.role is None or simplify(column.heading).startswith("seas")
    if unsure and last == "year" and previous.keys.nunique() > 2:
        distinct = set(np.unique(part_values(column, part)))
        part = "quarter" if part == "month" and distinct == {1, 2, 3, 4} else part
        part = "week" if part == "day of year" and max(distinct) <= 53 else part
    return extend(parts | {part: column}, table, unused)


def combine(parts: Parts, notes: list[str], form: str | None) -> pd.DatetimeIndex:
    """Return the dates that a year and finer parts spell, refusing any that do not exist."""
    values = {part: _checked(column, part) for part, column in parts.items()}
    year = values["year"].astype(np.int64)
    if year.max() < 100 and not re.match(r"0\d\d", parts["year"].cell(0)) and form != "year":
        notes.append(calendars.century_note(year := calendars.full_years(year)))
        notes.append(f"If they are the years 0 to 99, set {option('date_format')} to year.")
    month = 3 * values["quarter"] - 2 if "quarter" in values else values.get("month")
    day = values.get("day", values.get("day of year", 1))
    days, exists = calendars.days_from_parts(year, month, day)
    if "week" in values:  # ISO weeks count from the one that holds 4 January.
        days = days + 3 - (days + 6) % 7 + 7 * (values["week"].astype(np.int64) - 1)
    if not exists.all():
        row = int(exists.argmin())
        spelt = "-".join(column.cell(row) for column in parts.values())
        source = replace(parts["year"].source, name="")
        raise source.error(spelt, row, "is not a valid date", "correct or drop it")
    return calendars.from_seconds(days * 86400 + time_of_day(parts))


def time_of_day(parts: Parts) -> Floats:
    """Return the seconds that hour, minute and second columns add to a date."""
    lengths = {"hour": 3600, "minute": 60, "second": 1}
    return np.asarray(sum(_checked(parts[p], p) * lengths[p] for p in lengths if p in parts))


def _sixtieths(values: Floats) -> Floats:
    """Return 13.5 for 1330."""
    return np.where(values % 100 < 60, values // 100 + values % 100 / 60, np.nan)


def _valid(column: Column, part: str) -> Flags:
    values, (low, high, _) = part_values(column, part), _PARTS[part]
    fractional = part == "second" or (
        part == "hour" and bool(column.role or column.kind is Kind.CLOCK)
    )
    return np.asarray((values >= low) & (values <= high) & (fractional | (values % 1 == 0)))


def _checked(column: Column, part: str) -> Floats:
    if not (valid := _valid(column, part)).all():
        raise column.error(valid.argmin(), f"is not a valid {part}", "correct or drop that row")
    return part_values(column, part)


def _is_named(part: str, column: Column, previous: Column) -> bool:
    role, adjacent = column.role, column.number == previous.number + 1
    if (part == "month" and column.kind is Kind.WORD) or (part, role) == ("day of year", "day"):
        return True
    # "mm" is a month or a minute. A lone letter or "min" is as often a variable.
    placed = (part, role) in (("hour", "time"), ("minute", "month"))
    if placed or (part == "hour" and column.kind is Kind.CLOCK):
        return adjacent
    return role == part and (adjacent or (len(column.heading) > 1 and part != "minute"))


def _unnamed(parts: Parts, free: list[Column], table: Table) -> list[tuple[str, Column]]:
    """Return the ways in which a neighbour of the parts so far could be the next one."""
    known, options = list(parts.values()), []
    labels = [c for c in table.columns[:12] if c.kind is Kind.WORD]
    if labels and count_repeats(known) > 10 * count_repeats(known + labels):
        free = [column for column in free if not column.heading]  # The rows are several series.
    numbers = [column.number for column in known]
    after = [c for c in free if c.number == max(numbers) + 1 and c is not table.columns[-1]]
    for column in after + [c for c in free if c.number == min(numbers) - 1]:
        for part in (part for part in _PARTS[list(parts)[-1]][2] if fits(column, part)):
            values, follows = part_values(column, part), column in after
            follows &= part in ("month", "day")
            if (repeats := count_repeats(known)) > 0.3 * values.size:
                belongs = follows or count_repeats([*known, column]) < repeats
            else:  # Such as a month that is always December, or a day that is 15 or 16.
                fixed = np.ptp(values) <= 3 * (part == "day" and values.min() >= 14)
                belongs = bool(follows and fixed and not column.heading)
            options += [(part, column)] * belongs
    return options
