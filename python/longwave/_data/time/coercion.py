"""Turns whatever a user holds as times into a numeric, date, period or duration index."""

import math
import numbers
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.frames import as_pandas
from longwave._data.time.number_dates import convert, evident_format, from_calendar
from longwave._data.time.source import Source
from longwave._data.time.text_dates import parse_dates
from longwave._data.time.units import AGE_NOTE, SECONDS, age_format, parse_length
from longwave._support.advice import shown


def as_index(
    times: Any, source: Source, notes: list[str], form: str | None = None
) -> tuple[pd.Index, str | None]:
    """Return the times as an index with no missing entry, and the format of any that were numbers.

    What was assumed is added to `notes`. Times that come with a `form` have been read already.
    """
    index = _one_dimensional(as_pandas(times, indexed=False), source)
    if len(index) == 0:
        raise ValueError(f"{source.name} is empty; give one time for each value.")
    _refuse_any(np.asarray(index.isna()), "is missing", source)
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex | pd.RangeIndex):
        read = _from_array(np.asarray(index), source, notes)
        index = read.rename(read.name or index.name)
    if index.dtype.kind not in "iuf" or form:
        return index, form
    values, form = index.to_numpy(np.float64), age_format(index.name)
    _refuse_any(~np.isfinite(values), "is not finite", source)
    notes += [AGE_NOTE] * bool(form)
    if not form and not isinstance(index, pd.RangeIndex):
        form = evident_format(values)
        # Six or seven digits that never pass a New Year may as well be a count.
        form = None if 4000 * np.ptp(values) < values[0] < 1e7 else form
    return (convert(values, form, source), form) if form else (index, None)


def as_moment(time: Any, name: str, *, duration: bool) -> float | pd.Timestamp | pd.Timedelta:
    """Return one time as a number, a date or, if `duration`, a length of time."""
    if isinstance(time, str):
        with suppress(ValueError):
            time = float(time)
    if isinstance(time, str) and duration:
        size, unit = parse_length(time, name)
        return pd.Timedelta(seconds=size * SECONDS[unit or "second"])
    if isinstance(time, str):
        return parse_dates(np.array([time], object), Source(name, lambda _: ""), [])[0]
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
    raise ValueError(f"{name} must be {kinds} or a finite number, not {shown(time)}.")


def _one_dimensional(times: Any, source: Source) -> pd.Index:
    if isinstance(times, pd.DataFrame) and times.shape[1] == 1:
        times = times.iloc[:, 0]
    if isinstance(times, pd.Index | pd.Series | range) and not isinstance(times, pd.MultiIndex):
        index: pd.Index = pd.Index(times)
        return index
    array = np.asarray(times.astype(object).filled(np.nan) if np.ma.is_masked(times) else times)
    if array.ndim == 0 or array.shape[1:] not in ((), (1,)) or isinstance(times, pd.MultiIndex):
        raise ValueError(
            f"{source.name} must be one column of dates or numbers, one for each value."
        )
    if array.dtype.kind in "mM" and np.datetime_data(array.dtype)[0] not in ("ms", "us", "ns"):
        array = array.astype(f"{array.dtype.kind}8[s]")
    array = array.astype({"f": np.float64, "S": str}.get(array.dtype.kind, array.dtype), copy=False)
    flat: pd.Index = pd.Index(array.ravel(), name=getattr(times, "name", None))
    return flat


def _refuse_any(bad: np.ndarray, fault: str, source: Source) -> None:
    if bad.any():
        where = source.row(int(bad.argmax()))
        raise ValueError(f"{source.name} {fault} at {where}; give that row a time or drop it.")


def _from_array(values: np.ndarray, source: Source, notes: list[str]) -> pd.Index:
    kind = pd.api.types.infer_dtype(values)
    if kind == "string":
        with suppress(ValueError):
            if not (len(values[0]) == 8 and values[0][:2] in ("19", "20") and values[0].isdigit()):
                return pd.Index(pd.to_numeric(values))
        return parse_dates(values, source, notes)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal"):
        return pd.Index(values.astype(np.int64 if kind == "integer" else np.float64))
    if kind in ("timedelta", "timedelta64"):
        return pd.TimedeltaIndex(values)
    if kind == "period" and len({period.freq for period in values}) == 1:
        return pd.PeriodIndex(values)
    if all(isinstance(value, date | np.datetime64) for value in values):
        zones = {getattr(value, "tzinfo", None) for value in values}
        if zones == {None}:
            return pd.DatetimeIndex(values.astype("M8[us]"))
        if None not in zones:
            dates = pd.DatetimeIndex(pd.to_datetime(values, utc=True))
            return dates.tz_convert(zones.pop()) if len(zones) == 1 else dates
    if all(hasattr(value, "calendar") and hasattr(value, "dayofyr") for value in values):
        return from_calendar(values)
    raise ValueError(
        f"{source.name} must hold dates, durations or numbers, all of one kind, but starts with "
        f"{values[0]!r}; convert it, for example with pandas.to_datetime."
    )
