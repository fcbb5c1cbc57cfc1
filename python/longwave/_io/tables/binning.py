"""Gathers uneven times into bins of one length."""

import numpy as np
import pandas as pd

from longwave._data.time.calendars import first_day, fractional_days, month_of
from longwave._data.time.source import option
from longwave._data.time.units import SECONDS, parse_length
from longwave._io.tables.numeric_dates import from_seconds
from longwave._support.limits import MAX_POINTS

_MONTHS_IN = {"year": 12, "quarter": 3, "month": 1}
_FIRST_MONDAY = 4 * 86400


def bin_times(index: pd.Index, every: object) -> tuple[pd.Index, np.ndarray]:
    """Return the start of every bin from the first to the last, and each row's bin."""
    size, unit = parse_length(every, option("every"))
    if isinstance(index, pd.TimedeltaIndex) and unit:
        bins = _floor(index.total_seconds().to_numpy() / (size * SECONDS[unit]))
        return pd.to_timedelta(_span(bins) * size * SECONDS[unit], unit="s"), bins - bins.min()
    if not isinstance(index, pd.DatetimeIndex):
        if unit is None or (unit == "year" and index.name == "year"):
            bins = _floor(index.to_numpy(np.float64) / size)
            starts = _span(bins) * (int(size) if size.is_integer() else size)
            return pd.Index(starts, name=index.name), bins - bins.min()
        if index.name != "year":
            raise ValueError(
                f"The times are plain numbers, so {option('every')} must be one too, not {every!r}."
            )
        days = fractional_days(index.to_numpy(np.float64), equal_months=unit in _MONTHS_IN)
        index = from_seconds(days * 86400)
    if unit is None:
        raise ValueError(f"{option('every')} needs a unit for dates, as in '{size:g}d'.")
    seconds = index.tz_localize(None).to_numpy().astype("M8[ms]").astype(np.int64) / 1000
    if unit in _MONTHS_IN:
        months = size * _MONTHS_IN[unit]
        if abs(months - round(months)) > 1e-9 or months < 1:
            raise ValueError(f"{option('every')} must be whole months, or in days, not {every!r}.")
        bins = (month_of(seconds // 86400) + 1970 * 12) // round(months)
        dates = from_seconds(first_day(_span(bins) * round(months) - 1970 * 12) * 86400)
    else:
        length = size * SECONDS[unit]
        origin = _FIRST_MONDAY if length % SECONDS["week"] == 0 else 0
        bins = _floor((seconds - origin) / length)
        dates = from_seconds(_span(bins) * length + origin)
    return dates.tz_localize(index.tz), bins - bins.min()


def _floor(values: np.ndarray) -> np.ndarray:
    # The nudge keeps 0.3 / 0.1 in bin 3.
    return np.asarray(np.floor(np.clip(values + 1e-9, -(2.0**61), 2.0**61)).astype(np.int64))


def _span(bins: np.ndarray) -> np.ndarray:
    count = int(bins.max()) - int(bins.min()) + 1
    if count > MAX_POINTS:
        raise ValueError(
            f"{option('every')} makes {count:,} bins, past the limit of {MAX_POINTS:,}; "
            "choose longer ones."
        )
    return np.arange(bins.min(), bins.max() + 1)
