"""The columns that hold the time, and the times that they spell."""

import re
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from longwave._data.time.number_dates import COUNTS, SINCE, YEARS_IN_AGE, convert, evident_format
from longwave._data.time.source import Source, option
from longwave._data.time.text_dates import parse_dates
from longwave._data.time.units import AGE_NOTE, age_format, read_as_years, unit_named
from longwave._io.tables import date_parts
from longwave._io.tables.cells import Kind
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.table import Column, Table
from longwave._io.tables.vocabulary import names_age, surely_names_time

_FORMAT_NAMES = {form: name for form, (name, _) in COUNTS.items()}
_FORMAT_NAMES |= {"year": "years", "number": "plain numbers", "clock": "times of day"}
_FORMAT_NAMES |= {"span": "the first of each pair of years", "bp": "years ago"}
_FORMAT_NAMES |= {"ka": "thousands of years ago", "ma": "millions of years ago"}
_DATE_LIKE_A_NUMBER = re.compile(r"(0\d|1[0-2])\.(19|20)\d\d|(19|20)\d\d\.[1-4]")
_NUMBERED = re.compile(r"^((?:1[89]|20)\d\d)[-:/_. ]?(\d\d?)$")
_ORDER_IN_HEADING = re.compile(r"(?P<dmy>dd\Wmm\Wyy)|(?P<mdy>mm\Wdd\Wyy)", re.I)
_AGE_IN_PROSE = re.compile(r"\bage\b.{0,60}?\b(k?a? ?BP|b2k|before (present|.*1950))", re.I)


@dataclass(frozen=True)
class TimeColumns:
    """The columns that spell the time, by part. A whole date or number is the part "date"."""

    parts: dict[str, Column]
    form: str = "text"  # Or "parts", "clock", "span", "numbered", or a format of `number_dates`.

    @property
    def columns(self) -> list[Column]:
        return list(self.parts.values())

    @property
    def source(self) -> Source:
        names = ", ".join(str(column).removeprefix("column ") for column in self.columns)
        return replace(self.columns[0].source, name=f"column{'s' * (len(self.parts) > 1)} {names}")

    def describe(self) -> str:
        name = self.source.name
        if self.form == "parts" and not all(column.heading for column in self.columns):
            return f"{name} ({', '.join(self.parts)})"
        plain = self.form in (
            "text",
            "parts",
            "compact",
            "numbered",
            self.columns[0].role == "year" and "year",
        )
        return name if plain else f"{name} ({_FORMAT_NAMES.get(self.form, self.form)})"

    def read(self, notes: list[str], options: ReadOptions) -> pd.Index:
        """Return one time for each row."""
        for part, column in list(self.parts.items())[1:] if options.time is None else ():
            if column.heading and column.role is None and column.kind is Kind.NUMBER:
                notes.append(
                    f"The numbers in {column} were read as the {part}; if they tell series apart, "
                    f"keep one with {option('where')}."
                )
        if self.form == "parts":
            return date_parts.combine(self.parts, notes, options.date_format)
        column, beside = self.parts["date"], [p for p in ("clock", "zone") if p in self.parts]
        index: pd.Index
        if self.form == "clock":
            return pd.to_timedelta(date_parts.time_of_day({"hour": column}).round(3), unit="s")
        if self.form == "numbered":
            spelling = rf"\1{'q' if column.role == 'quarter' else 'w'}\2"
            texts = np.array([_NUMBERED.sub(spelling, cell) for cell in column.cells], object)
            return parse_dates(texts, self.source, notes)
        if self.form != "text":
            index = self._from_numbers(column, notes if options.date_format is None else [])
        elif isinstance(column.typed, pd.Index) and not beside and options.date_format is None:
            index = column.typed
        else:
            texts = column.cells
            if "clock" in beside:
                texts = np.array([text.removesuffix(" 00:00:00") for text in texts], object)
            for part in beside:
                texts = texts + " " + self.parts[part].cells
            shown = _ORDER_IN_HEADING.search(f"{column.heading} {column.unit}")
            form = options.date_format or (shown and shown.lastgroup)
            index = parse_dates(texts, self.source, notes, form)
        if "hour" in self.parts and isinstance(index, pd.DatetimeIndex):
            index = index + np.rint(date_parts.time_of_day(self.parts) * 1000).astype("m8[ms]")
        return index

    def _from_numbers(self, column: Column, notes: list[str]) -> pd.Index:
        values, form = column.plain_numbers, "year" if self.form == "span" else self.form
        if self.form == "span":
            values = np.array([first_of_two_years(cell) for cell in column.cells], np.float64)
        if (bad := np.isnan(values)).any():
            remedy = f"correct it, or name the time's column with {option('time')}"
            raise column.error(bad.argmax(), "is not a time", remedy)
        said = f"The times in {column} were read as {_FORMAT_NAMES.get(form)}"
        flag = option("date_format")
        if form in YEARS_IN_AGE:
            notes.append(AGE_NOTE)
        elif names_age(column.heading):
            notes.append(f"{said}, running forwards; for ages, set {flag} to bp, ka or ma.")
        elif form.startswith(("excel", "mjd")) and column.role != "mjd":
            notes.append(f"{said}; {flag} chooses among mjd, excel and number.")
        elif form == "number" and 15000 < values.min() <= values.max() < 70000:
            notes.append(f"{said}; if they count days, set {flag} to mjd or excel.")
        elif form == "number" and column.role == "date" and values.min() > 100:
            notes.append(f"{said}; if they are dates, give a {flag} such as %y%m%d.")
        index = convert(values, form, column.source)
        return index.rename(unit_named(column.heading) or "time") if form == "number" else index


def first_of_two_years(text: str) -> int | None:
    """Return 1980 for a season or water year written as 1980/81 or 1980-1981."""
    match = re.fullmatch(r"(\d{4})[-/\u2013](\d\d|\d{4})", text)
    return int(match[1]) if match and str(int(match[1]) + 1).endswith(match[2]) else None


def numbers_its_periods(column: Column) -> bool:
    """Spot quarters or weeks written after their year, as 200103 is under the heading "week"."""
    if not (count := {"quarter": 4, "week": 53}.get(column.role or "")):
        return False
    numbers = [int(m[2]) if (m := _NUMBERED.match(cell)) else 0 for cell in column.cells]
    return 1 <= min(numbers) < max(numbers) <= count and np.median(np.abs(np.diff(numbers))) == 1


def guess_format(column: Column, table: Table) -> str:
    """Say what a column of numbers would mean as a time, from its name, size and surroundings."""
    label, role = f"{column.heading} ({column.unit})", column.role
    if len(set(column.sample)) > 8 and all(map(_DATE_LIKE_A_NUMBER.fullmatch, column.sample)):
        return "text"
    if since := SINCE.search(label.replace("_since_", " since ")):
        return since[0].strip()
    told = _AGE_IN_PROSE.search("\n".join(table.prose))
    if ages := age_format(f"{label} {told[0] if told and names_age(column.heading) else ''}"):
        return ages
    values = column.plain_numbers[np.isfinite(column.plain_numbers)]
    if values.size == 0 or role in ("mjd", "jd"):
        return role if role in ("mjd", "jd") else "number"
    low, high = map(float, np.quantile(values, [0.1, 0.9], method="nearest"))
    if (form := evident_format(values)) and (role or low > 1e6 or low < 1e5 or np.ptp(values) > 50):
        return form
    inner = values[(values >= low) & (values <= high)]  # Without any mistyped year.
    named = role == "year" and surely_names_time(column.heading)
    named |= role in ("date", "month") and 500 <= low <= high < 2500
    if named or any(read_as_years(np.unique(each)) for each in (values, inner)):
        return "year"
    if 2.3e6 < low <= high < 2.5e6:
        return "jd"
    if role in ("date", "time") and (1e8 < low <= high < 5e9 or 1e11 < low <= high < 5e12):
        return "unix" if high < 5e9 else "unix-ms"
    today = (date.today() - date(1899, 12, 30)).days  # As a serial date. MJD is 15,018 more.
    if role in ("date", "time", None) and high < today + 15018 + 3660 and not names_age(label):
        hinted = re.search(r"\bMJD\b|modified julian|sampling period", " ".join(table.prose), re.I)
        if hinted or (high > today + 366 and low > 40000):
            return "mjd"
        gaps = np.diff(np.unique(values))
        per_day = round(1 / np.median(gaps)) if gaps.size else 0
        if low > 5000 and (role == "date" or (role and per_day in (24, 48, 96, 144, 288, 1440))):
            return table.serial_dates
    return table.serial_dates if role in ("month", "day") and 5000 < low <= high < 8e4 else "number"
