"""Finds which columns hold the time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from longwave._data.time.number_dates import is_numeric_format
from longwave._data.time.source import option
from longwave._data.time.spacing import space_numbers
from longwave._data.time.text_dates import ZONE_HOURS
from longwave._io.tables import date_parts
from longwave._io.tables.cells import Kind
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.table import Column, Table, count_repeats
from longwave._io.tables.time_columns import (
    TimeColumns,
    first_of_two_years,
    guess_format,
    numbers_its_periods,
)
from longwave._io.tables.vocabulary import names_age, names_label, names_values, surely_names_time
from longwave._support.checks import as_list

_COLUMNS_SEARCHED = 40
_ORDER = ("year", "month", "day", "hour", "minute", "second")


def find_time(table: Table, options: ReadOptions, wanted: list[Column]) -> TimeColumns | None:
    """Return the time's columns, or None if rows are only counted."""
    present = [column for column in table.columns[:_COLUMNS_SEARCHED] if column.is_present]
    free = [column for column in present if column.kind is not Kind.BLANK]
    search = _Search(table, options.date_format, wanted)
    if options.time is not None:
        return search.given(as_list(options.time), free)
    if len(present) < 2 and not any(column.kind is Kind.DATE for column in free):
        return None
    found = sorted(search.candidates(free), key=lambda time: min(c.number for c in time.columns))
    # Beside dates, a number that falls back again and again is a part of the time, not all of it.
    dated = [time for time in found if time.form != "number"]
    found = [
        t for t in found if t in dated or not dated or steadiness(t.columns[0].plain_numbers) == 1
    ]
    # A year alone, or the date of an update, tells fewer rows apart than the true time.
    counts = {time.columns[0]: present[0].rows.size - count_repeats(time.columns) for time in found}
    found = [time for time in found if counts[time.columns[0]] >= 0.9 * max(counts.values())]
    return min(found, key=lambda time: time.form == "number") if found else search.axis(present)


@dataclass(frozen=True)
class _Search:
    table: Table
    form: str | None
    wanted: list[Column]

    def given(self, specs: list[str | int], free: list[Column]) -> TimeColumns | None:
        table = self.table
        if len(specs) == 1 and isinstance(specs[0], str) and not table.find(specs[0]):
            specs = [] if specs[0].lower() == "none" else [*specs[0].split(",")]
        if not (columns := [table.column(spec) for spec in specs]):
            return None
        first, alone = columns[0], len(columns) == 1
        whole = self.whole(first, free if alone else columns)
        if alone and whole.form == "year" and not first.keys.is_unique:
            parts = date_parts.extend({"year": first}, table, free)
            return TimeColumns(parts, "parts") if len(parts) > 1 else whole
        if alone or len(whole.parts) == len(columns) or first.kind is Kind.DATE:
            return whole
        year = next((column for column in columns if column.role == "year"), first)
        if len(parts := date_parts.extend({"year": year}, table, columns)) < len(columns):
            order = _ORDER if whole.form in ("year", "number") else ("date", *_ORDER[3:])
            parts = dict(zip(order, columns, strict=False))
        return TimeColumns(parts, "parts" if "year" in parts else whole.form)

    def whole(self, column: Column, free: list[Column]) -> TimeColumns:
        """Return a column that holds a date or number by itself, with any time of day beside it."""
        parts, given, form = {"date": column}, (self.form or "").lower(), "text"
        if column.kind is Kind.CLOCK or _spans_years(column):
            return TimeColumns(parts, "clock" if column.kind is Kind.CLOCK else "span")
        if not given and numbers_its_periods(column):
            return TimeColumns(parts, "numbered")
        if column.kind is Kind.NUMBER and (not given or is_numeric_format(given)):
            given = self.table.serial_dates if given == "excel" else given
            form = given or guess_format(column, self.table)
        elif is_numeric_format(given):
            raise ValueError(
                f"There are no plain numbers in {column} to read as {given!r}; leave out "
                f"{option('date_format')}, or name another column as the time."
            )
        if form not in ("text", "compact") or column.keys.is_unique:
            return TimeColumns(parts, form)
        for other in (c for c in free if 0 < c.number - column.number <= 2):
            varies = len(set(other.sample)) > 1
            has_clock = "clock" in parts or ":" in column.cell(0)
            words = {cell.upper() for cell in other.sample}
            if varies and other.kind is Kind.CLOCK and "clock" not in parts:
                parts["clock"], form = other, "text"
            elif has_clock and (words <= {"AM", "PM"} or (varies and words <= set(ZONE_HOURS))):
                parts["zone"] = other
        parts = parts if len(parts) > 1 else date_parts.extend(parts, self.table, free)
        return TimeColumns(parts, form)

    def candidates(self, free: list[Column]) -> Iterator[TimeColumns]:
        has_dates = any(column.kind is Kind.DATE for column in free)
        leading = True  # Nothing but labels, constants and row numbers has come before.
        for column in free:
            varies, sure = len(set(column.sample)) > 1, surely_names_time(column.heading)
            # Dates in a spelling that needs a format must not be passed over as text.
            odd = column.kind is Kind.WORD and sure and not date_parts.fits(column, "month")
            odd = odd and all(sum(map(str.isdigit, cell)) >= 2 for cell in column.sample[:5])
            clock = column.kind is Kind.CLOCK and leading and varies and not has_dates
            if column.kind is Kind.DATE or odd or clock or _spans_years(column):
                yield self.whole(column, free)
            elif column.kind is Kind.NUMBER and (sure or column not in self.wanted):
                yield from filter(None, [self._numeric(column, free, sure=sure, leading=leading)])
            counts = leading and (column.role == "counter" or not column.heading)
            counts = counts and column.kind is Kind.NUMBER
            counts = counts and bool(np.all(np.diff(column.plain_numbers) == 1))
            leading = leading and bool(not varies or column.kind is Kind.WORD or counts)

    def _numeric(
        self, column: Column, free: list[Column], *, sure: bool, leading: bool
    ) -> TimeColumns | None:
        hinted = column.heading == "t" or names_age(column.heading)
        if not (sure or leading or hinted or (column.number <= 3 and not column.heading)):
            return None
        values = column.plain_numbers
        if column.role in ("year", None) and date_parts.fits(column, "year"):
            ordered = column.keys.nunique() <= max(3, values.size / 2) or _is_monotonic(values)
            if sure or (ordered and date_parts.in_range_of_years(column)):
                parts = date_parts.extend({"year": column}, self.table, free)
                if len(parts) > 1:
                    return TimeColumns(parts, "parts")
        time = self.whole(column, free)
        if sure and (time.form != "number" or column.role in ("year", "date", "time", "mjd", "jd")):
            return time
        if hinted and steadiness(values) >= 0.8:
            return time
        if time.form == "number":
            return time if sure and column.role != "weekday" and _is_monotonic(values) else None
        steady = time.form in ("compact", "text") or _is_grid(values)
        steady = steady or (column is free[0] and _is_monotonic(values))
        return time if leading and steady and not names_values(column.heading) else None

    def axis(self, present: list[Column]) -> TimeColumns | None:
        """Take a first column of any name as the time, if it only advances and values follow it."""
        numeric = [column for column in present if column.kind is Kind.NUMBER]
        numeric += [c for c in present if numeric and c.kind is Kind.BLANK and c.number > 1]
        while len(numeric) > 2 and numeric[0].keys.nunique() == 1:
            del numeric[0]
        if len(numeric) < 2 or numeric[0] in self.wanted or names_values(numeric[0].heading):
            return None
        values, time = numeric[0].plain_numbers, self.whole(numeric[0], present)
        if values.size < 4:
            return None
        # Times that repeat are still the time, and the repeats must be settled.
        dated = time.form in ("year", "compact") and np.mean(np.diff(values) >= 0) >= 0.95
        repeats = dated or (steadiness(values) >= 0.95 and not names_label(numeric[0].heading))
        advances = values.size >= 8 and np.ptp(values) != 0 and (repeats or _is_monotonic(values))
        return time if advances or _is_grid(values) else None


def steadiness(values: np.ndarray) -> float:
    """Return the share of a column's changes that go the commoner way; 0 if there are few."""
    signs = np.sign(np.diff(values[np.isfinite(values)]))
    changes = np.count_nonzero(signs)
    return 0.5 + abs(signs.sum()) / changes / 2 if changes >= max(1, min(7, signs.size / 3)) else 0


def _spans_years(column: Column) -> bool:
    return len(set(column.sample)) > 1 and all(map(first_of_two_years, column.sample))


def _is_monotonic(values: np.ndarray) -> bool:
    """Allow a slip or two, so that it is reported and the column is not mistaken for values."""
    gaps = np.diff(values[np.isfinite(values)])
    return bool(gaps.size > 0 and max(np.mean(gaps > 0), np.mean(gaps < 0)) >= 0.95)


def _is_grid(values: np.ndarray) -> bool:
    distinct = np.unique(values[np.isfinite(values)])
    spacing = distinct.size >= max(4, 0.95 * values.size) and space_numbers(distinct, years=False)
    if not spacing or spacing.moved > 0.1:
        return False
    return bool(np.mean(np.diff(spacing.positions) == 1) > (0.5 if _is_monotonic(values) else 0.9))
