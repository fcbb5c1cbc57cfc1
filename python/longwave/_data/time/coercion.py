"""Turns whatever a user holds as times into a numeric, date, period or duration index."""

import math
import numbers
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time.calendars import first_day
from longwave._data.time.source import Source
from longwave._data.time.text_dates import parse_dates
from longwave._data.time.units import SECONDS, parse_length


def as_index(times: Any, source: Source) -> tuple[pd.Index, list[str]]:
    """Return the times as an index with no missing entry, and what was assumed to read them."""
    index = _one_dimensional(times, source)
    if len(index) == 0:
        raise ValueError(f"{source.name} is empty; give one time for each value.")
    if isinstance(index, pd.RangeIndex):
        return index, []
    _refuse_any(np.asarray(index.isna()), "is missing", source)
    notes: list[str] = []
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        name = index.name
        if index.dtype.kind not in "iuf":
            index, notes = _from_objects(np.asarray(index, object), source)
        elif index.dtype.kind == "f":
            index = pd.Index(np.asarray(index, np.float64))
        index = index.rename(name)
    if index.dtype.kind == "f":
        _refuse_any(~np.isfinite(index.to_numpy()), "is not finite", source)
    return index, notes


def as_moment(
    time: object, name: str, *, duration: bool, dated: bool
) -> float | pd.Timestamp | pd.Timedelta:
    """Return one time as a number, a date or, if `duration`, a length of time."""
    if isinstance(time, str):
        compact_date = dated and len(time) in (6, 8) and time.isdigit()
        if not compact_date and (number := _as_numbers(np.array([time], object))) is not None:
            time = number[0]
        elif duration:
            size, unit = parse_length(time, name)
            return pd.Timedelta(seconds=size * SECONDS[unit or "second"])
        else:
            source = Source(name, lambda _: "")
            return pd.Timestamp(parse_dates(np.array([time], object), source)[0][0])
    if isinstance(time, timedelta | np.timedelta64):
        if duration and not pd.isna(time):
            return pd.Timedelta(time)
    elif isinstance(time, numbers.Real):
        if not isinstance(time, bool) and math.isfinite(time):
            return float(time)
    elif isinstance(time, pd.Period) and not duration:
        return pd.Timestamp(np.datetime64(time.asfreq("s", "start").ordinal, "s"))
    elif isinstance(time, date | np.datetime64) and not duration and not pd.isna(time):
        return pd.Timestamp(time)
    kinds = "a duration" if duration else "a date such as '1991-06-15'"
    raise ValueError(f"{name} must be {kinds} or a finite number, not {time!r}.")


def _one_dimensional(times: Any, source: Source) -> pd.Index:
    if isinstance(times, pd.DataFrame) and times.shape[1] == 1:
        times = times.iloc[:, 0]
    if isinstance(times, pd.Index | pd.Series | range) and not isinstance(times, pd.MultiIndex):
        index: pd.Index = pd.Index(times)
        if isinstance(index, pd.CategoricalIndex):
            index = pd.Index(np.asarray(index), name=index.name)
        return index
    array = np.ma.filled(times.astype(object), np.nan) if np.ma.is_masked(times) else times
    array = np.asarray(array)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1 or isinstance(times, pd.MultiIndex):
        raise ValueError(
            f"{source.name} must be one column of dates or numbers, with one entry for each value."
        )
    if array.dtype.kind in "mM" and np.datetime_data(array.dtype)[0] not in ("ms", "us", "ns"):
        array = array.astype(f"{array.dtype.kind}8[s]")
    elif array.dtype.kind == "f":
        array = array.astype(np.float64, copy=False)
    elif array.dtype.kind == "S":
        array = array.astype(str)
    return pd.Index(array, name=getattr(times, "name", None))


def _refuse_any(bad: np.ndarray, fault: str, source: Source) -> None:
    if bad.any():
        where = source.row(int(bad.argmax()))
        raise ValueError(f"{source.name} {fault} at {where}; give that row a time or drop it.")


def _as_numbers(values: np.ndarray) -> pd.Index | None:
    try:
        float(values[0])
        return pd.Index(pd.to_numeric(values))
    except (ValueError, TypeError):
        return None


def _from_objects(values: np.ndarray, source: Source) -> tuple[pd.Index, list[str]]:
    kind = pd.api.types.infer_dtype(values)
    if kind == "string":
        compact = len(values[0]) == 8 and values[0].isdigit() and values[0][:2] in ("19", "20")
        if not compact and (parsed := _as_numbers(values)) is not None:
            return parsed, []
        return parse_dates(values, source)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal"):
        return pd.Index(values.astype(np.int64 if kind == "integer" else np.float64)), []
    if kind in ("timedelta", "timedelta64"):
        return pd.TimedeltaIndex(values), []
    if kind == "period" and len({period.freq for period in values}) == 1:
        return pd.PeriodIndex(values), []
    if all(isinstance(value, date | np.datetime64) for value in values):
        zones = {getattr(value, "tzinfo", None) for value in values}
        if zones == {None}:
            return pd.DatetimeIndex(values.astype("M8[us]")), []
        if None not in zones:
            dates = pd.DatetimeIndex(pd.to_datetime(values, utc=True))
            return (dates.tz_convert(zones.pop()) if len(zones) == 1 else dates), []
    if all(hasattr(value, "calendar") and hasattr(value, "dayofyr") for value in values):
        return _from_model_calendar(values), []
    raise ValueError(
        f"{source.name} must hold dates, durations or numbers, all of one kind, but starts with "
        f"{values[0]!r}; convert it, for example with pandas.to_datetime."
    )


def _from_model_calendar(values: np.ndarray) -> pd.Index:
    """Read cftime dates, whose years may have 360 days or no leap day."""
    months = np.array([(value.year - 1970) * 12 + value.month - 1 for value in values])
    if np.unique(months).size == months.size:
        return pd.DatetimeIndex(first_day(months).astype("M8[D]").astype("M8[s]"))
    first = values[0]
    seconds = np.array([(value - first).total_seconds() for value in values])
    length = {"360_day": 360, "noleap": 365, "365_day": 365, "all_leap": 366, "366_day": 366}
    days = first.dayofyr - 1 + (first.hour * 3600 + seconds) / 86400
    years: pd.Index = pd.Index(first.year + days / length.get(first.calendar, 365.25))
    return years
