"""Finds which columns hold the time."""

from collections.abc import Iterator

import numpy as np

from longwave._data.time.source import option
from longwave._data.time.spacing import space_numbers
from longwave._data.time.spelling import is_zone
from longwave._io.tables import date_parts
from longwave._io.tables.cells import Kind
from longwave._io.tables.numeric_dates import guess_format, is_numeric_format
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.table import Column, Table
from longwave._io.tables.time_columns import TimeColumns, first_of_two_years
from longwave._io.tables.vocabulary import simplify, surely_names_time
from longwave._support.checks import as_list

_COLUMNS_SEARCHED = 40
_ORDER = ("year", "month", "day", "hour", "minute", "second")


def find_time(table: Table, options: ReadOptions, wanted: list[Column]) -> TimeColumns | None:
    """Return the time's columns, or None if rows are only counted."""
    if options.time is not None:
        return _given(table, options)
    free = [column for column in table.columns[:_COLUMNS_SEARCHED] if column.kind is not Kind.BLANK]
    alone = sum(column.is_present for column in table.columns[:_COLUMNS_SEARCHED]) < 2
    if alone and not any(column.kind is Kind.DATE for column in free):
        return None
    found = sorted(_candidates(table, free, wanted, options), key=lambda time: min(time.numbers))
    if len(found) > 1:
        # A year alone, or the date of an update, tells fewer rows apart than the true time.
        counts = [len(set(zip(*(c.cells for c in t.parts.values()), strict=True))) for t in found]
        found = [
            time for time, count in zip(found, counts, strict=True) if count >= 0.9 * max(counts)
        ]
        found.sort(key=lambda time: time.form == "number")
    return found[0] if found else _leading_axis(table, free, wanted, options)


def _given(table: Table, options: ReadOptions) -> TimeColumns | None:
    specs = as_list(options.time)
    if len(specs) == 1 and isinstance(specs[0], str) and not table.find(specs[0]):
        if specs[0].lower() == "none":
            return None
        specs = specs[0].split(",")
    columns = [table.column(spec) for spec in specs]
    if not columns:
        return None
    first = columns[0]
    if len(columns) == 1:
        free = table.columns[:_COLUMNS_SEARCHED]
        alone = _whole(first, table, free, options)
        if alone.form == "year" and len(set(first.cells)) < first.cells.size:
            parts = date_parts.extend({"year": first}, table, free)
            return TimeColumns(parts, "parts") if len(parts) > 1 else alone
        return alone
    year = next((column for column in columns if column.role == "year"), first)
    whole = _whole(first, table, columns, options)
    if len(whole.parts) == len(columns) or first.kind is Kind.DATE:
        return whole
    parts = date_parts.extend({"year": year}, table, columns)
    if len(parts) < len(columns):
        order = _ORDER if whole.form in ("year", "number") else ("date", *_ORDER[3:])
        parts = dict(zip(order, columns, strict=False))
    return TimeColumns(parts, "parts" if "year" in parts else whole.form)


def _whole(column: Column, table: Table, free: list[Column], options: ReadOptions) -> TimeColumns:
    """Return a column that holds a date or number by itself, with any time of day beside it."""
    form = options.date_format
    if column.kind is Kind.CLOCK:
        return TimeColumns({"date": column}, "clock")
    if _spans_years(column):
        return TimeColumns({"date": column}, "span")
    if column.kind is Kind.NUMBER and (form is None or is_numeric_format(form.lower())):
        form = form.lower() if form else guess_format(column, table)
        if form != "compact":
            return TimeColumns({"date": column}, form)
    elif form is not None and is_numeric_format(form.lower()):
        raise ValueError(
            f"There are no plain numbers in {column} to read as {form!r}; leave out "
            f"{option('date_format')}, or name another column as the time."
        )
    else:
        form = "text"
    if len(set(column.cells)) == column.cells.size:
        return TimeColumns({"date": column}, form)
    return _with_time_of_day(column, form, table, free)


def _with_time_of_day(column: Column, form: str, table: Table, free: list[Column]) -> TimeColumns:
    """Add the neighbours that tell repeated dates apart: a clock, a zone, or hours and minutes."""
    parts = {"date": column}
    for other in free:
        if not 0 < other.number - column.number <= 2 or len(set(other.sample)) < 2:
            continue
        has_clock = "clock" in parts or ":" in column.sample[0]
        if other.kind is Kind.CLOCK and "clock" not in parts:
            parts["clock"], form = other, "text"
        elif has_clock and all(map(is_zone, other.sample)):
            parts["zone"] = other
    return TimeColumns(parts if len(parts) > 1 else date_parts.extend(parts, table, free), form)


def _candidates(
    table: Table, free: list[Column], wanted: list[Column], options: ReadOptions
) -> Iterator[TimeColumns]:
    has_dates = any(column.kind is Kind.DATE for column in free)
    leading = True  # Nothing but labels, constants and row numbers has come before.
    for column in free:
        varies = len(set(column.sample)) > 1
        usable = column not in wanted or surely_names_time(column.heading)
        if column.kind is Kind.DATE or _is_unreadable_date(column) or _spans_years(column):
            yield _whole(column, table, free, options)
        elif column.kind is Kind.CLOCK and leading and varies and not has_dates:
            yield TimeColumns({"date": column}, "clock")
        elif column.kind is Kind.NUMBER and usable:
            time = _numeric_candidate(column, table, free, options, leading=leading)
            yield from [time] if time else []
        leading = leading and (not varies or column.kind is Kind.WORD or _counts(column))


def _is_unreadable_date(column: Column) -> bool:
    """Spot dates in a spelling that needs a format, which must not be passed over as text."""
    if column.kind is not Kind.WORD or not surely_names_time(column.heading):
        return False
    has_digits = all(sum(map(str.isdigit, cell)) >= 2 for cell in column.sample[:5])
    return has_digits and not date_parts.fits(column, "month")


def _spans_years(column: Column) -> bool:
    return len(set(column.sample)) > 1 and all(map(first_of_two_years, column.sample))


def _counts(column: Column) -> bool:
    if column.heading and column.role != "counter":
        return False
    return bool(np.all(np.diff(column.plain_numbers) == 1))


def _numeric_candidate(
    column: Column, table: Table, free: list[Column], options: ReadOptions, *, leading: bool
) -> TimeColumns | None:
    sure = surely_names_time(column.heading)
    if not (
        sure or leading or column.heading == "t" or (column.number <= 3 and not column.heading)
    ):
        return None
    values = column.plain_numbers
    if column.role in ("year", None) and date_parts.fits(column, "year"):
        ordered = np.unique(values).size <= max(3, values.size / 2) or _is_monotonic(values)
        if sure or (ordered and date_parts.in_range_of_years(column)):
            parts = date_parts.extend({"year": column}, table, free)
            if len(parts) > 1:
                return TimeColumns(parts, "parts")
    time = _whole(column, table, free, options)
    if sure and column.role in ("year", "date", "time", "mjd", "jd"):
        return time
    if time.form == "number":
        counts = column.heading == "t" or (sure and column.role != "weekday")
        return time if counts and _is_monotonic(values) else None
    if sure:
        return time
    steady = (
        time.form == "compact" or _is_grid(values) or (column is free[0] and _is_monotonic(values))
    )
    return time if leading and steady and not _names_values(column) else None


def _names_values(column: Column) -> bool:
    return simplify(column.heading) in ("y", "value")


def _leading_axis(
    table: Table, free: list[Column], wanted: list[Column], options: ReadOptions
) -> TimeColumns | None:
    """Take a first column of any name as the time, if it only advances and values follow it."""
    numeric = [column for column in free if column.kind is Kind.NUMBER]
    numeric += (
        [c for c in table.columns[1:_COLUMNS_SEARCHED] if c.kind is Kind.BLANK and c.is_present]
        if numeric
        else []
    )
    while len(numeric) > 2 and len(set(numeric[0].cells)) == 1:
        del numeric[0]
    if len(numeric) < 2 or numeric[0] in wanted or _names_values(numeric[0]):
        return None
    values = numeric[0].plain_numbers
    time = _whole(numeric[0], table, free, options)
    rising = values.size >= 8 and _is_monotonic(values)
    # Years or dates that repeat are still the time, and the repeats must be settled.
    dated = time.form in ("year", "compact") and values.size >= 8 and _never_falls(values)
    return time if rising or dated or _is_grid(values) else None


def _never_falls(values: np.ndarray) -> bool:
    return bool(np.mean(np.diff(values) >= 0) >= 0.95 and np.ptp(values) > 0)


def _is_monotonic(values: np.ndarray) -> bool:
    """Allow a slip or two, so that it is reported and the column is not mistaken for values."""
    gaps = np.diff(values[np.isfinite(values)])
    return bool(gaps.size > 0 and max(np.mean(gaps > 0), np.mean(gaps < 0)) >= 0.95)


def _is_grid(values: np.ndarray) -> bool:
    distinct = np.unique(values[np.isfinite(values)])
    if distinct.size < max(4, 0.95 * values.size):
        return False
    spacing = space_numbers(distinct, years=False)
    if spacing is None or spacing.moved > 0.1:
        return False
    return bool(np.mean(np.diff(spacing.positions) == 1) > (0.5 if _is_monotonic(values) else 0.9))
