"""Times written as one number: decimal years, 20010315, Julian dates, days since, ages."""

import re
import warnings
from typing import Any

import cftime
import numpy as np
import pandas as pd

from longwave._data.time import calendars
from longwave._data.time.source import Source, option
from longwave._data.time.spacing import space_numbers
from longwave._data.time.text_dates import parse_dates
from longwave._data.time.units import DAYS_PER_YEAR
from longwave._support.arrays import Flags, Floats

# Each count's name, and what it counts in the words of the CF conventions.
COUNTS = {
    "mjd": ("Modified Julian Dates", "days since 1858-11-17"),
    "jd": ("Julian Dates", "days since 1858-11-16 12:00"),  # Once 2,400,000 is taken off.
    "excel": ("Excel serial dates", "days since 1899-12-30"),
    "excel-1904": ("Excel serial dates from 1904", "days since 1904-01-01"),
    "unix": ("seconds since 1970", "seconds since 1970-01-01"),
    "unix-ms": ("milliseconds since 1970", "milliseconds since 1970-01-01"),
}
YEARS_IN_AGE = {"bp": 1, "ka": 10**3, "ma": 10**6}
# What follows "since" must look like a date, as "1st dose" does not.
SINCE = re.compile(
    r"([a-z_]+) (?:since|after|from) "
    r"((?:-?\d+[-/]\w|\d+\.\d+\.\d|(?:\w+ )?[a-z]{3,}\.? (?:\w+,? )?\d{4}\b|\d{8})[^()\]]*"
    r"|-?\d{4,6}(?= *(?:$|[)\](]|ad\b|ce\b)))(?: ?ad| ?ce)?",
    re.I,
)
_ORIGIN = re.compile(r"(-?\d{1,5})(?:-(\d\d?)(?:-(\d\d?)(?![^ T,Z])(.*))?)?", re.I)
_LACKED_BY_CFTIME = {"week": (7, "day"), "nanosecond": (1e-3, "microsecond"), "m": (1, "ms")}
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian", "utc", "tai")


def is_numeric_format(form: str) -> bool:
    return form in (*COUNTS, *YEARS_IN_AGE, "year", "number") or bool(SINCE.fullmatch(form))


def evident_format(values: Floats) -> str | None:
    """Return "compact" for numbers such as 200103, and "year.month" for 2001.01 to 2001.12."""
    if np.all(values == np.rint(values)) and _compact(values)[1].mean() > 0.9:
        return "compact"
    monthly = 1000 < values[0] < 2500 and set(np.round(values % 1 * 100, 6)) == set(range(1, 13))
    return "year.month" if monthly else None


def convert(values: Floats, form: str, source: Source, calendar: str = "standard") -> pd.Index:
    """Return finite numbers as dates, or as numbers under the name "year" or "time"."""
    if form in YEARS_IN_AGE:
        years = np.round(values * YEARS_IN_AGE[form], 6)
        signed = np.median(years) < 0 and years.min() < -100  # They already run forwards.
        return _as_numbers(years if signed else 0 - years, "year")
    if form in ("number", "year"):
        return _from_years(values) if form == "year" else _as_numbers(values, "time")
    if form in ("compact", "year.month"):
        seconds, valid = _compact(np.rint(values * (1 if form == "compact" else 100)))
        _refuse_invalid(values, valid, source)
        return calendars.from_seconds(seconds)
    units = COUNTS[form][1] if form in COUNTS else form
    return _since(values - 2_400_000 * (form == "jd"), units, calendar.lower(), source)


def from_calendar(dates: Any, *, monthly: bool | None = None) -> pd.Index:
    """Read cftime's dates, whose years may have 360 days or no leap day.

    They stand for months if each has its own, at the same place in it.
    """
    first = dates[0]
    months = np.array([(date.year - 1970) * 12 + date.month - 1 for date in dates])
    if monthly is None:
        monthly = np.unique(months).size == months.size and np.ptp([d.day for d in dates]) <= 3
    if monthly:
        return calendars.from_months(months)
    days = np.array([(date - first).total_seconds() for date in dates]) / 86400
    days += (first.hour * 3600 + first.minute * 60 + first.second) / 86400
    length = {"360_day": 360, "noleap": 365, "all_leap": 366}.get(first.calendar)
    if length is None:  # Julian day 2,440,588 began 1970.
        return calendars.from_seconds((days + first.toordinal() - 2_440_588) * 86400)
    return _as_numbers(first.year + (first.dayofyr - 1 + days) / length, "year")


def _since(values: Floats, units: str, calendar: str, source: Source) -> pd.Index:
    """Read a count of units since a date. Months and years are the calendar's."""
    match = SINCE.fullmatch(" ".join(units.split()))
    unit, origin = (match[1], match[2].strip()) if match else (units, units)
    if not (parts := _ORIGIN.fullmatch(origin)):
        where = Source(f"the origin of {source.name}", lambda _: "")
        moment = parse_dates(np.array([origin], object), where, [])[0]
        parts = _ORIGIN.fullmatch(moment.isoformat(" "))
    assert parts is not None
    year, month, day, clock = parts[1], parts[2] or "1", parts[3] or "1", parts[4] or ""
    unit = unit.lower().removesuffix("s") or "s"
    if unit in ("month", "year", "yr", "common_year"):
        months = (int(year) - 1970) * 12 + int(month) - 1 + values * (1 if unit == "month" else 12)
        _refuse_invalid(values, np.abs(months) < 3e6, source)
        whole = np.floor(months + 1e-3)
        apart = np.unique(whole).size == np.unique(months).size
        return calendars.from_months(whole) if apart else _as_numbers(1970 + months / 12, "year")
    size, unit = _LACKED_BY_CFTIME.get(unit, (1, unit))
    values = size * values
    clock = re.sub(r"^([ Tt]\d\d?)$", r"\1:00", clock.upper())  # cftime would drop a lone hour.
    units = f"{unit} since {year}-{month}-{day}{clock}"
    real = calendar in _REAL_CALENDARS
    calendar = "standard" if calendar in ("utc", "tai") else calendar
    with warnings.catch_warnings(action="ignore", category=cftime.CFWarning):
        try:
            has_zero = int(year) < 1 or None
            zero, one = cftime.num2date([0, 1], units, calendar, has_year_zero=has_zero)
        except (ValueError, TypeError) as error:
            raise ValueError(
                f"The times in {source.name} count {units!r} in the calendar {calendar!r}, which "
                "cannot be read; write them as in 'days since 1950-01-01', in a CF calendar."
            ) from error
        start = zero.hour * 3600 + zero.minute * 60 + zero.second + zero.microsecond / 1e6
        start += (zero.toordinal() - 2_440_588) * 86400
        seconds = values * (one - zero).total_seconds()
        _refuse_invalid(values, np.abs(start + seconds) < 4e12, source)
        if not real or start + seconds.min() < -1.2e10:  # Until 1582 the standard one is Julian.
            dates = cftime.num2date(values, units, calendar, has_year_zero=zero.has_year_zero)
            return from_calendar(dates)
    whole = np.rint(seconds)  # Days with five decimals are good to a second.
    coarse = pd.Index(whole).nunique() == pd.Index(seconds).nunique()
    rounded = coarse and np.ptp(whole) > 10 * whole.size
    return calendars.from_seconds(start + (whole if rounded else seconds))


def _refuse_invalid(values: Floats, valid: Flags, source: Source) -> None:
    if not valid.all():
        row = int(valid.argmin())
        in_file = f"correct it, leave it out with {option('lines')}, or set {option('date_format')}"
        raise source.error(f"{values[row]:.15g}", row, "is not a valid date", "correct it", in_file)


def _as_numbers(values: Floats, name: str) -> pd.Index:
    whole = np.all(values == np.rint(values)) and np.abs(values).max() < 2**53
    index: pd.Index = pd.Index(values.astype(np.int64) if whole else values, name=name)
    return index


def _compact(values: Floats) -> tuple[np.ndarray, Flags]:
    """Read YYYYMM, YYYYDDD or YYYYMMDD with hours, minutes and seconds, and say which exist."""
    digits = len(f"{np.median(values[:: values.size // 999 + 1]):.0f}")
    if digits not in (6, 7, 8, 10, 12, 14):
        return values, np.zeros(values.size, bool)
    number = np.clip(values, 0, 10**digits).astype(np.int64) * 10 ** (14 - digits)
    year, month, day, hour, minute, second = (number // 10**power for power in range(10, -1, -2))
    parts = (None, number // 10**7 % 1000) if digits == 7 else (month % 100, day % 100)
    days, valid = calendars.days_from_parts(year, parts[0], 1 if digits == 6 else parts[1])
    clock = np.array([hour, minute, second]).T % 100 * (digits > 8)
    valid &= (year >= 1000) & (year < 2400) & (clock < (25, 60, 60)).all(axis=1)
    return days * 86400 + clock @ (3600, 60, 1), valid


def _from_years(values: Floats) -> pd.Index:
    """Decimal years become dates if they stand for months or days."""
    distinct, years = np.unique(values), _as_numbers(values, "year")
    if years.dtype.kind == "i" or not 1 <= distinct[0] < distinct[-1] < 1e4:
        return years
    spacing = space_numbers(distinct, years=True)
    step = spacing.ruler.mean_stride(1) if spacing else np.median(np.diff(distinct))
    if spacing and step < 0.99 and abs(step * 12 - round(step * 12)) < 1e-3 < step * 12 - 0.5:
        first = np.floor((spacing.ruler.ticks(np.zeros(1, np.int64), 1) - 1970) * 12 + 0.2)
        positions = spacing.positions[np.searchsorted(distinct, values)]
        return calendars.from_months(first + positions * round(step * 12))
    if min(abs(step * DAYS_PER_YEAR - length) for length in (1, 1.4, 7)) < 0.03:
        days = calendars.whole_days(values)
        return years if days is None else calendars.from_seconds(days * 86400)
    return years
