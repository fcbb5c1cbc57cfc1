"""Times written as one number: decimal years, 20010315, Julian dates, serial dates."""

import re
from datetime import date

import numpy as np
import pandas as pd

from longwave._data.time.calendars import first_day, month_length, new_year, whole_days
from longwave._data.time.source import Source, option
from longwave._data.time.spacing import space_numbers
from longwave._data.time.text_dates import parse_dates
from longwave._data.time.units import DAYS_PER_YEAR, SECONDS, TICKS_PER_SECOND, read_as_years
from longwave._io.tables.table import Column, Table
from longwave._io.tables.vocabulary import surely_names_time
from longwave._support.arrays import Floats

# Each count's value at the start of 1970, and its unit in seconds.
_COUNTS = {
    "mjd": (40587, 86400.0),
    "jd": (2440587.5, 86400.0),
    "excel": (25569, 86400.0),
    "unix": (0, 1.0),
    "unix-ms": (0, 1e-3),
}
NUMERIC_FORMATS = (*_COUNTS, "year", "number")
FORMAT_NAMES = {
    "mjd": "Modified Julian Dates",
    "jd": "Julian Dates",
    "excel": "Excel serial dates",
    "unix": "seconds since 1970",
    "unix-ms": "milliseconds since 1970",
    "year": "years",
    "number": "plain numbers",
    "compact": "dates without separators",
    "year.month": "year.month",
    "span": "the first of each pair of years",
    "clock": "times of day",
}
_SINCE = re.compile(r"(day|hour|minute|second)s? since (\d{1,4}-\d\d?-\d\d?([ T][\d:]+)?)", re.I)
_MICROSECONDS = TICKS_PER_SECOND["us"]


def guess_format(column: Column, table: Table) -> str:
    """Say what a column of numbers would mean as a time, from its name, size and surroundings."""
    if since := _SINCE.search(f"{column.heading} {column.unit}"):
        return since[0]
    values = column.plain_numbers[np.isfinite(column.plain_numbers)]
    role = column.role
    if values.size == 0 or role in ("mjd", "jd"):
        return role if role in ("mjd", "jd") else "number"
    low, high = np.quantile(values, [0.1, 0.9], method="nearest")
    digits = len(f"{low:.0f}")
    if np.all(values == np.rint(values)) and digits in (6, 7, 8, 10, 12, 14):
        valid = _compact_seconds(values, digits)[1]
        if valid.mean() > 0.9 and (role or digits > 6 or np.unique(values // 100).size > 1):
            return "compact"
    if 1000 < low <= high < 2500 and _is_year_dot_month(values):
        return "year.month"
    named_year = role == "year" and surely_names_time(column.heading)
    inner = values[(values >= low) & (values <= high)]  # Without any mistyped year.
    if named_year or any(read_as_years(np.unique(each)) for each in (values, inner)):
        return "year"
    if role in ("date", "month") and 500 <= low <= high < 2500:
        return "year"
    if 2.3e6 < low <= high < 2.5e6:
        return "jd"
    if role in ("date", "time") and 1e8 < low <= high < 5e9:
        return "unix"
    if role in ("date", "time") and 1e11 < low <= high < 5e12:
        return "unix-ms"
    hinted = re.search(r"\bMJD\b|modified julian|sampling period", " ".join(table.prose), re.I)
    today = (date.today() - date(1970, 1, 1)).days
    if role in ("date", "time", None) and high < today + _COUNTS["mjd"][0] + 3660:
        # As serial dates these would lie in the future.
        if hinted or (high > today + _COUNTS["excel"][0] + 366 and low > 40000):
            return "mjd"
        gaps = np.diff(np.unique(values))
        per_day = round(1 / np.median(gaps)) if gaps.size else 0
        if low > 5000 and (role == "date" or (role and per_day in (24, 48, 96, 144, 288, 1440))):
            return "excel"
    return "excel" if role in ("month", "day") and 5000 < low <= high < 80000 else "number"


def convert(values: Floats, form: str, source: Source) -> pd.Index:
    """Return finite numbers as dates, or as numbers under the name "year" or "time"."""
    if form == "number":
        return _as_numbers(values, "time")
    if form == "year":
        return _from_years(values)
    if form == "year.month":
        values, form = np.rint(values * 100), "compact"
    if form == "compact":
        seconds, valid = _compact_seconds(values, len(f"{np.median(values):.0f}"))
    else:
        if since := _SINCE.fullmatch(form):
            text = re.sub(r"^\d+", lambda year: year[0].zfill(4), since[2])
            start = parse_dates(np.array([text], object), source)[0].as_unit("s").to_numpy()[0]
            seconds = start.astype(np.int64) + values * SECONDS[since[1].lower()]
        else:
            zero, length = _COUNTS[form]
            seconds = (values - zero) * length
        valid = np.abs(seconds) < 1e12
    if not valid.all():
        row = int(valid.argmin())
        raise ValueError(
            f"{values[row]:.15g} ({source.name}, {source.row(row)}) is not a valid date; correct "
            f"it, leave it out with {option('lines')}, or set {option('date_format')}."
        )
    whole = np.rint(seconds)
    coarse = np.unique(whole).size == np.unique(seconds).size and np.ptp(whole) > 10 * whole.size
    return from_seconds(whole if coarse else seconds)


def is_numeric_format(form: str) -> bool:
    return form in NUMERIC_FORMATS or bool(_SINCE.fullmatch(form))


def from_seconds(seconds: np.ndarray) -> pd.DatetimeIndex:
    """Return seconds since 1970 as dates, to the millisecond."""
    millis = np.rint(np.asarray(seconds, np.float64) * 1000).astype(np.int64)
    return pd.DatetimeIndex((millis * (_MICROSECONDS // 1000)).astype("M8[us]"))


def _as_numbers(values: Floats, name: str) -> pd.Index:
    whole = np.all(values == np.rint(values)) and np.abs(values).max() < 2**53
    index: pd.Index = pd.Index(values.astype(np.int64) if whole else values, name=name)
    return index


def _is_year_dot_month(values: Floats) -> bool:
    months = np.round(values % 1 * 100, 6)
    return bool(np.isin(months, range(1, 13)).all() and np.unique(months).size == 12)


def _compact_seconds(values: Floats, digits: int) -> tuple[np.ndarray, np.ndarray]:
    """Read YYYYMM, YYYYDDD or YYYYMMDD with hours, minutes and seconds, and say which exist."""
    number = np.clip(values, 0, 1e15).astype(np.int64)
    if digits == 7:
        year, day = np.divmod(np.minimum(number, 10**8), 1000)
        valid = (day >= 1) & (day <= new_year(year + 1) - new_year(year))
        return (new_year(year) + day - 1) * 86400, valid & (year >= 1000) & (year < 2300)
    if digits == 6:
        number, digits = number * 100 + 1, 8
    scale = 10 ** (14 - digits)
    number = np.minimum(number, 10**15 // scale) * scale
    year = number // 10**10
    month, day, hour, minute, second = (number // 10**power % 100 for power in (8, 6, 4, 2, 0))
    months = (year - 1970) * 12 + month - 1
    valid = (year >= 1000) & (year < 2400) & (month >= 1) & (month <= 12) & (day >= 1)
    valid &= (day <= month_length(months)) & (hour <= 24) & (minute < 60) & (second < 60)
    return (first_day(months) + day - 1) * 86400 + hour * 3600 + minute * 60 + second, valid


def _from_years(values: Floats) -> pd.Index:
    """Decimal years become dates if they stand for months or days."""
    distinct = np.unique(values)
    as_numbers = _as_numbers(values, "year")
    if (
        distinct.size < 2
        or as_numbers.dtype.kind == "i"
        or not 1 <= distinct[0] < distinct[-1] < 1e4
    ):
        return as_numbers
    spacing = space_numbers(distinct, years=True)
    step = spacing.ruler.mean_stride(1) if spacing else np.median(np.diff(distinct))
    if spacing and step < 0.99 and abs(step * 12 - round(step * 12)) < 1e-3 < step * 12 - 0.5:
        origin = spacing.ruler.ticks(np.zeros(1, np.int64), 1)[0]
        first = np.floor((origin - 1970) * 12 + 0.2)
        months = first + spacing.positions[np.searchsorted(distinct, values)] * round(step * 12)
        return from_seconds(first_day(months) * 86400)
    days_apart = step * DAYS_PER_YEAR
    whole = min(abs(days_apart - length) for length in (1, 1.4, 7)) < 0.03
    if whole and (days := whole_days(values)) is not None:
        return from_seconds(days * 86400)
    return as_numbers
