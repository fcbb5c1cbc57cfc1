"""Spots columns that only say the time again or count the rows, and so are not values."""

import re

import numpy as np
import pandas as pd

from longwave._data.time.calendars import decimal_years
from longwave._io.tables.table import Column
from longwave._io.tables.time_columns import TimeColumns
from longwave._io.tables.timing import steadiness
from longwave._io.tables.vocabulary import names_age, names_values, surely_names_time


def echoes_time(column: Column, time: TimeColumns, times: pd.Index) -> bool:
    """Say whether a column of numbers is the time in another form, a part of it, or a row count."""
    named, role = surely_names_time(column.heading), column.role
    if names_values(column.heading) or (named and role in ("date", "year", "mjd", "jd", "weekday")):
        return named
    steps = np.diff(column.plain_numbers[:2000])
    stride = column.rows.size // 2000 + 1
    values, times = column.plain_numbers[::stride], times[::stride]
    whole = bool(np.all(values % 1 == 0))
    steady = steadiness(values) >= 0.95 and np.mean(steps != 0) > 0.65
    counter = role == "counter" or (column.number == 1 and not column.heading)
    if whole and steady and (counter or (steps.size >= 8 and np.mean(np.abs(steps) == 1) > 0.9)):
        return True
    # Down a core, depths and samples' numbers grow with age.
    above = names_age(time.columns[0].heading) and column.number < time.columns[0].number
    if steady and (above or re.match(r"(?i)(\w+[ _])?depth|(\w+[ _])?age\b", column.heading)):
        return not isinstance(times, pd.DatetimeIndex)
    if not isinstance(times, pd.DatetimeIndex):
        same_year = times.name == "year" and np.all(np.abs(values - times.to_numpy()) < 1)
        return bool(same_year or (named and np.ptp(values) == 0))
    if whole and (named or (role == "day" and values.max() < 7)):
        return True
    dates = times.tz_localize(None)
    days = dates.to_numpy().astype("M8[s]").astype(np.int64) / 86400
    if np.ptp(values) > 0 and np.all(np.abs(values - decimal_years(days)) < 0.13):
        return True
    fields = (dates.year, dates.month, dates.day, dates.day_of_year, dates.hour)
    same_field = any(np.array_equal(values, field) for field in fields)
    weekday = np.ptp((values - np.floor(days)) % 7) == 0 and 3 < np.ptp(values) < 7
    # Counts of weeks, days, hours, minutes, seconds or milliseconds, from any origin.
    strays = [np.ptp(values / rate - days) for rate in (1 / 7, 1, 24, 1440, 86400, 86400e3)]
    counts = min(strays) <= min(7, np.ptp(days) / 4) and (whole or values.min() > 1000)
    counts |= strays[1] <= min(31, np.ptp(days) / 10) and values.min() > 1000
    exact = counts and min(strays) < np.ptp(days) / 1000
    return bool(exact or ((counts or weekday or same_field) and (role or not column.heading)))
