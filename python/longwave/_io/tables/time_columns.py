"""The columns that hold the time, and the times that they spell."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from longwave._data.time.source import Source, option
from longwave._data.time.text_dates import parse_dates
from longwave._data.time.units import unit_named
from longwave._io.tables import date_parts
from longwave._io.tables.numeric_dates import FORMAT_NAMES, convert
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.table import Column, Table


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


def first_of_two_years(text: str) -> int | None:
    """Return 1980 for a season or water year written as 1980/81 or 1980-1981."""
    match = re.fullmatch(r"(\d{4})[-/\u2013](\d\d|\d{4})", text)
    return int(match[1]) if match and str(int(match[1]) + 1).endswith(match[2]) else None


def read_times(time: TimeColumns, table: Table, options: ReadOptions, source: Source) -> Times:
    """Return one time for each row of `table`."""
    parts = {part: table.columns[column.number - 1] for part, column in time.parts.items()}
    if time.form == "parts":
        return Times(date_parts.combine(parts, table))
    column = parts["date"]
    notes: list[str] = []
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
        if time.form == "span":
            values = np.array([first_of_two_years(cell) for cell in column.cells], np.float64)
        if not np.isfinite(values).all():
            row = int(np.isfinite(values).argmin())
            raise ValueError(
                f"{column.cells[row][:60]!r} ({column}, {table.where(row)}) is not a time; correct "
                f"it, or name the time's column with {option('time')}."
            )
        index = convert(values, "year" if time.form == "span" else time.form, source)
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
