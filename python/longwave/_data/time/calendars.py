"""Calendar arithmetic on arrays, for any year. Days and months are counted from 1970."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from longwave._data.time.units import DAYS_PER_YEAR
from longwave._support.arrays import Flags, Floats, Integers

_DAY_OF_2000 = 10957


def first_day(months: ArrayLike) -> Integers:
    """Return the day on which each month begins."""
    return np.asarray(months, np.int64).astype("M8[M]").astype("M8[D]").astype(np.int64)


def month_of(days: ArrayLike) -> Integers:
    """Return the month that holds each day."""
    return np.asarray(days, np.int64).astype("M8[D]").astype("M8[M]").astype(np.int64)


def month_length(months: ArrayLike) -> Integers:
    return first_day(np.asarray(months) + 1) - first_day(months)


def new_year(years: ArrayLike) -> Integers:
    """Return the day on which each year begins."""
    return first_day((np.asarray(years, np.int64) - 1970) * 12)


def days_from_parts(year: Any, month: Any, day: Any) -> tuple[Integers, Flags]:
    """Return the days, and which of them exist. With no `month`, `day` counts from New Year."""
    start = (year - 1970) * 12 + (0 if month is None else month - 1)
    days = first_day(start) + np.asarray(day, np.int64) - 1
    exists = (day >= 1) & (days < first_day(start + (12 if month is None else 1)))
    return days, exists & (start // 12 == year - 1970)


def from_seconds(seconds: ArrayLike) -> pd.DatetimeIndex:
    """Return seconds since 1970 as dates, to the millisecond."""
    millis = np.rint(np.asarray(seconds, np.float64) * 1000).astype(np.int64)
    return pd.DatetimeIndex((millis * 1000).astype("M8[us]"))


def from_months(months: ArrayLike) -> pd.DatetimeIndex:
    return from_seconds(first_day(months) * 86400)


def full_years(short: Integers) -> Integers:
    """Give two-digit years the latest centuries that keep them in order and not in the future."""
    limit = date.today().year + 1
    ordered = np.unwrap(short, period=100).astype(np.int64)
    if np.all(np.diff(ordered) >= 0) or np.all(np.diff(ordered) <= 0):
        return np.asarray(ordered + (limit - ordered.max()) // 100 * 100)
    return np.asarray(limit - (limit - short) % 100)


def century_note(years: Integers) -> str:
    return f"Years have two digits, and were read as {years.min()} to {years.max()}."


def decimal_years(days: ArrayLike, *, equal_months: bool = False) -> Floats:
    """Turn fractional days into years; with `equal_months`, each month is a twelfth."""
    days = np.asarray(days, np.float64)
    parts = 1 if equal_months else 12
    months = month_of(np.floor(days)) // parts * parts
    start, end = first_day(months), first_day(months + parts)
    return np.asarray(1970 + (months + parts * (days - start) / (end - start)) / 12)


def fractional_days(years: ArrayLike, *, equal_months: bool = False) -> Floats:
    """Invert `decimal_years`."""
    parts = 1 if equal_months else 12
    count = (np.asarray(years, np.float64) - 1970) * (12 / parts)
    whole = np.floor(count)
    start, end = first_day(whole * parts), first_day((whole + 1) * parts)
    return np.asarray(start + (count - whole) * (end - start))


def whole_days(years: Floats) -> Integers | None:
    """Return the days that decimal years stand for, if they stand for one time of day.

    Producers divide by the year's own length, by a fixed length from each New Year, or by 365.25
    from 2000. These differ by up to a day, so the one that fits best is taken.
    """
    whole = np.floor(years)
    candidates = [
        fractional_days(years),
        _DAY_OF_2000 + (years - 2000) * DAYS_PER_YEAR,
        *(new_year(whole) + (years - whole) * length for length in (DAYS_PER_YEAR, 366, 365)),
    ]
    best, least_cost, count = None, np.inf, np.unique(years).size
    for days in candidates:
        phase = np.angle(np.exp(2j * np.pi * days).mean()) / (2 * np.pi)
        shifted = days - ((phase + 0.2) % 1 - 0.2)
        rounded = np.rint(shifted)
        error = np.abs(shifted - rounded).max()  # Three decimals are good to 0.18 days.
        # Within one year several fit alike; then midnight is likeliest, and next noon.
        cost = error + 0.2 * min(abs(phase), 0.6 - abs(phase))
        if error < 0.3 and cost < least_cost - 0.005 and np.unique(rounded).size == count:
            best, least_cost = rounded.astype(np.int64), cost
    return best
