"""Finds which columns hold the time, and reads them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from longwave._read import date_parts
from longwave._read.cells import Kind
from longwave._read.numeric_dates import FORMAT_NAMES, convert, guess_format, is_numeric_format
from longwave._read.options import ReadOptions, as_list
from longwave._read.table import Column, Table
from longwave._read.vocabulary import simplify, surely_names_time
from longwave._time.source import Source, option
from longwave._time.spacing import space_numbers
from longwave._time.spelling import is_zone, parse_dates
from longwave._time.units import unit_named

_COLUMNS_SEARCHED = 40
_ORDER = ("year", "month", "day", "hour", "minute", "second")


@dataclass(frozen=True)
class TimeColumns:
    """The columns that spell the time, by part. A whole date or number is the part "date"."""

    parts: dict[str, Column]
    form: str = "text"  # Or "parts", or a format of `numeric_dates`.

    @property
    def numbers(self) -> list[int]:
        return [column.number for column in self.parts.values()]

    def __str__(self) -> str:
        columns = list(self.parts.values())
        if len(columns) > 1:
            names = [repr(c.name) if c.heading else str(c.number) for c in columns]
            return f"columns {', '.join(names)}"
        return str(columns[0])

    def describe(self) -> str:
        if self.form == "parts" and not all(column.heading for column in self.parts.values()):
            return f"{self} ({', '.join(self.parts)})"
        plain = self.form in ("text", "parts", "compact")
        if plain or (self.form == "year" and self.parts["date"].role == "year"):
            return str(self)
        return f"{self} ({FORMAT_NAMES.get(self.form, self.form)})"


@dataclass(frozen=True)
class Times:
    index: pd.Index
    notes: list[str] = field(default_factory=list)


def find_time(table: Table, options: ReadOptions, wanted: list[Column]) -> TimeColumns | None:
    """Return the time's columns, or None if rows are only counted."""
    if options.time is not None:
        return _given(table, options)
    free = [column for column in table.columns[:_COLUMNS_SEARCHED] if column.kind is not Kind.BLANK]
    if len(free) < 2 and not (free and free[0].kind is Kind.DATE):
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


def read_times(time: TimeColumns, table: Table, options: ReadOptions, source: Source) -> Times:
    """Return one time for each row of `table`."""
    parts = {part: table.columns[column.number - 1] for part, column in time.parts.items()}
    if time.form == "parts":
        return Times(date_parts.combine(parts, table))
    column, notes = parts["date"], []
    index: pd.Index
    if time.form == "text":
        texts = column.cells
        if "clock" in parts:
            texts = np.array([text.removesuffix(" 00:00:00") for text in texts], object)
        for part in ("clock", "zone"):
            texts = texts + " " + parts[part].cells if part in parts else texts
        index, notes = parse_dates(texts, source, options.date_format)
    elif time.form == "clock":
        index = pd.to_timedelta(date_parts.time_of_day({"hour": column}, table).round(3), unit="s")
    else:
        values = column.plain_numbers
        if not np.isfinite(values).all():
            row = int(np.isfinite(values).argmin())
            raise ValueError(
                f"{column.cells[row][:60]!r} ({column}, {table.where(row)}) is not a time; correct "
                f"it, or name the time's column with {option('time')}."
            )
        index = convert(values, time.form, source)
        if time.form == "number":
            index = index.rename(unit_named(column.heading) or "time")
        notes = _numeric_notes(time, values, options)
    if "hour" in parts and isinstance(index, pd.DatetimeIndex):
        millis = np.rint(date_parts.time_of_day(parts, table) * 1000).astype("m8[ms]")
        index = index + millis
    return Times(index, notes)


def _numeric_notes(time: TimeColumns, values: np.ndarray, options: ReadOptions) -> list[str]:
    column = time.parts["date"]
    if options.date_format is not None:
        return []
    if time.form in ("excel", "mjd") and column.role != "mjd":
        return [
            f"The times in {column} were read as {FORMAT_NAMES[time.form]}; "
            f"{option('date_format')} chooses among mjd, excel and number."
        ]
    if time.form == "number" and 15000 < values.min() <= values.max() < 70000:
        return [
            f"The times in {column} were read as plain numbers; if they count days, set "
            f"{option('date_format')} to mjd or excel."
        ]
    return []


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
        alone = _whole(first, table, [], options)
        if len(set(first.cells)) == first.cells.size:
            return alone
        if alone.form == "year":
            parts = date_parts.extend({"year": first}, table, table.columns[:_COLUMNS_SEARCHED])
            return TimeColumns(parts, "parts") if len(parts) > 1 else alone
        return _whole(first, table, table.columns[:_COLUMNS_SEARCHED], options)
    year = next((column for column in columns if column.role == "year"), first)
    whole = _whole(first, table, columns, options)
    if len(whole.parts) == len(columns):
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
    parts = {"date": column}
    following = [other for other in free if 0 < other.number - column.number <= 2]
    for other in following:
        if other.kind is Kind.CLOCK and "clock" not in parts and len(set(other.sample)) > 1:
            parts["clock"], form = other, "text"
        elif other.sample and all(map(is_zone, other.sample)) and len(set(other.sample)) > 1:
            if "clock" in parts or ":" in column.sample[0]:
                parts["zone"] = other
    if len(parts) == 1 and len(set(column.cells)) < column.cells.size:
        parts = date_parts.extend(parts, table, free)
    return TimeColumns(parts, form)


def _candidates(
    table: Table, free: list[Column], wanted: list[Column], options: ReadOptions
) -> Iterator[TimeColumns]:
    leading = True  # Nothing but labels and constants has come before.
    for column in free:
        varies = len(set(column.sample)) > 1
        named = surely_names_time(column.heading) and column.role in (
            "date",
            "time",
            "month",
            "day",
        )
        if column.kind is Kind.DATE or (column.kind is Kind.WORD and named and _has_digits(column)):
            yield _whole(column, table, free, options)
        elif column.kind is Kind.CLOCK and leading and varies:
            if not any(other.kind is Kind.DATE for other in free):
                yield TimeColumns({"date": column}, "clock")
        elif column.kind is Kind.NUMBER and (column.role or leading or not column.heading):
            if time := _numeric_candidate(column, table, free, options, leading=leading):
                if column not in wanted or surely_names_time(column.heading):
                    yield time
        leading &= (
            not varies or column.kind is Kind.WORD or (not column.heading and _counts(column))
        )


def _has_digits(column: Column) -> bool:
    return all(
        sum(map(str.isdigit, cell)) >= 2 for cell in column.sample[:5]
    ) and not date_parts.fits(column, "month")


def _counts(column: Column) -> bool:
    return column.plain_numbers[0] in (0, 1) and bool(np.all(np.diff(column.plain_numbers) == 1))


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
    steady = time.form == "compact" or _is_monotonic(values) or _is_grid(values)
    return time if leading and steady and not _names_values(column) else None


def _names_values(column: Column) -> bool:
    return simplify(column.heading) in ("y", "value")


def _leading_axis(
    table: Table, free: list[Column], wanted: list[Column], options: ReadOptions
) -> TimeColumns | None:
    """Take a first column of any name as the time, if it only advances and values follow it."""
    numeric = [column for column in free if column.kind is Kind.NUMBER]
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
    return gaps.size > 0 and max(np.mean(gaps > 0), np.mean(gaps < 0)) >= 0.95


def _is_grid(values: np.ndarray) -> bool:
    distinct = np.unique(values[np.isfinite(values)])
    if distinct.size < max(4, 0.95 * values.size):
        return False
    spacing = space_numbers(distinct, years=False)
    if spacing is None or spacing.moved > 0.1:
        return False
    return bool(np.mean(np.diff(spacing.positions) == 1) > (0.5 if _is_monotonic(values) else 0.9))
