"""Spots columns that only say the time again, and so are not values."""

import numpy as np
import pandas as pd

from longwave._data.time.calendars import decimal_years
from longwave._io.tables.table import Column
from longwave._io.tables.vocabulary import surely_names_time


def echoes_time(column: Column, times: pd.Index) -> bool:
    """Say whether a column of numbers is the time in another form, a part of it, or a row count."""
    values, named = column.plain_numbers, surely_names_time(column.heading)
    if named and column.role in ("date", "year", "mjd", "jd", "weekday"):
        return True
    if column.number == 1 and (column.role == "counter" or not column.heading):
        gaps = np.diff(values)
        if np.all(gaps == 1) or (np.all(gaps > 0) and np.all(values == np.rint(values))):
            return True
    if not isinstance(times, pd.DatetimeIndex):
        same_year = times.name == "year" and np.all(np.abs(values - times.to_numpy()) < 1)
        return bool(same_year or (named and np.ptp(values) == 0))
    if np.all(values == np.rint(values)) and (named or (column.role == "day" and values.max() < 7)):
        return True
    step = max(1, values.size // 200)
    values, dates = values[::step], times[::step].tz_localize(None)
    days = dates.to_numpy().astype("M8[s]").astype(np.int64) / 86400
    if np.ptp(values) > 0 and np.all(np.abs(values - decimal_years(days)) < 0.13):
        return True
    counts_days = np.ptp(values - days) <= min(31, np.ptp(days) / 10) and values.min() > 1000
    fields = (dates.year, dates.month, dates.day, dates.day_of_year)
    same_field = any(np.array_equal(values, field) for field in fields)
    return bool((counts_days or same_field) and (column.role or not column.heading))
