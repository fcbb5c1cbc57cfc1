"""A column of dates written as text, where one row may settle the order for all."""

import re
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time.calendars import first_day, full_years
from longwave._data.time.source import Source, option
from longwave._data.time.spelling import (
    ORDER_NAMES,
    Readings,
    readings_of,
    seconds_and_offset,
    split_clock,
)
from longwave._support.arrays import Integers

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?Z?)?")


def parse_dates(
    texts: np.ndarray, source: Source, date_format: str | None = None
) -> tuple[pd.DatetimeIndex, list[str]]:
    """Return the dates, and what was assumed to read them.

    `date_format` is "dmy", "mdy", "ymd" or a strptime format. Times with a zone come back in it
    if all share one offset, and otherwise in UTC.
    """
    if date_format is not None and date_format.lower() not in ORDER_NAMES:
        return _parse_with_format(texts, source, date_format), []
    if _ISO.fullmatch(texts[0]) and len(set(map(len, texts))) == 1:
        try:
            return pd.DatetimeIndex(pd.to_datetime(texts, format="ISO8601")), []
        except ValueError:
            pass  # The slower way below names the row, and takes any year.
    pairs = np.array([split_clock(text.strip()) for text in texts], object)
    day_codes, day_texts = pd.factorize(pairs[:, 0])
    clock_codes, clock_texts = pd.factorize(pairs[:, 1])
    readings = [readings_of(text) for text in day_texts]
    clocks = [seconds_and_offset(text) for text in clock_texts]
    unread = np.array([not reading for reading in readings])[day_codes]
    unread |= np.array([clock is None for clock in clocks])[clock_codes]
    if unread.any():
        raise _not_a_date(texts, int(unread.argmax()), source)
    days, notes = _settle_order(readings, day_codes, texts, source, date_format)
    seconds, offsets = np.array(clocks, np.float64)[clock_codes].T
    micros = days * 86_400_000_000 + np.rint(seconds * 1e6).astype(np.int64)
    if np.isnan(offsets).all():
        return pd.DatetimeIndex(micros.astype("M8[us]")), notes
    if np.isnan(offsets).any():
        row = int(np.isnan(offsets).argmax())
        raise ValueError(
            f"{_quote(texts, row, source)} has no time zone while other rows have one; "
            "write all the times alike."
        )
    return _in_zone(micros, offsets), notes


def _in_zone(local_micros: Integers, offsets: np.ndarray) -> pd.DatetimeIndex:
    varies = np.ptp(offsets) > 0
    if varies and np.ptp(local_micros % 86_400_000_000) == 0 and len(set(local_micros)) > 2:
        # One local time each day through summer and winter: these are calendar dates.
        return pd.DatetimeIndex(local_micros.astype("M8[us]"))
    utc = local_micros - offsets.astype(np.int64) * 1_000_000
    dates = pd.DatetimeIndex(utc.astype("M8[us]")).tz_localize("UTC")
    return dates if varies or offsets[0] == 0 else dates.tz_convert(int(offsets[0]))


def _parse_with_format(texts: np.ndarray, source: Source, date_format: str) -> pd.DatetimeIndex:
    advice = "must be 'dmy', 'mdy', 'ymd' or a format such as '%d/%m/%Y'"
    try:
        if "%" not in date_format:
            raise ValueError(date_format)
        dates = pd.to_datetime(texts, format=date_format, errors="coerce", utc="%z" in date_format)
    except (ValueError, re.error) as error:
        raise ValueError(f"{option('date_format')} {advice}, not {date_format!r}.") from error
    if dates.isna().any():
        raise ValueError(
            f"{_quote(texts, int(dates.isna().argmax()), source)} does not match "
            f"{date_format!r}; correct it or {option('date_format')}."
        )
    return pd.DatetimeIndex(dates)


def _settle_order(
    readings: list[Readings], codes: Any, texts: np.ndarray, source: Source, given: str | None
) -> tuple[Integers, list[str]]:
    """Choose the one order of day, month and year that suits every row."""
    orders = [given.lower()] if given else list(ORDER_NAMES)
    for number, reading in enumerate(readings):
        if "" not in reading:
            suited = [order for order in orders if order in reading]
            if not suited:
                raise ValueError(
                    f"{_quote(texts, int((codes == number).argmax()), source)} is not "
                    f"{ORDER_NAMES[orders[0]]} like {'the format' if given else 'earlier rows'}; "
                    "write all the dates in one order."
                )
            orders = suited
    fields = {
        order: np.array([reading.get("") or reading[order] for reading in readings], np.int64)
        for order in orders
    }
    days = {order: _days(fields[order]) for order in orders}
    orders = _plausible_orders(days, short_years=bool(fields[orders[0]][:, 3].any()))
    notes = []
    if len(orders) > 1 and "dmy" in orders and re.match(r"\d\d?\.\d\d?\.\d{4}", texts[0]):
        orders = ["dmy"]
        notes.append(f"Dates with dots, such as {texts[0]!r}, were read day first.")
    if len(orders) > 1:
        row = int((days[orders[0]] != days[orders[1]])[codes].argmax())
        first, second = orders[:2]
        remedy = source.remedy(
            file=f"set {option('date_format')} to {first} or {second}",
            array="write it in the format YYYY-MM-DD",
        )
        raise ValueError(
            f"{_quote(texts, row, source)} is ambiguous: it could be {ORDER_NAMES[first]} or "
            f"{ORDER_NAMES[second]}, and no row settles the format; {remedy}."
        )
    chosen = days[orders[0]]
    if fields[orders[0]][:, 3].any():
        first, last = (str(day.astype("M8[D]"))[:4] for day in (chosen.min(), chosen.max()))
        notes.append(f"Years have two digits, and were read as {first} to {last}.")
    return chosen[codes], notes


def _plausible_orders(days: dict[str, Integers], *, short_years: bool) -> list[str]:
    """Drop orders that give the same dates as another, or that scatter short years wildly."""
    distinct = {values.tobytes(): order for order, values in reversed(days.items())}
    orders = [order for order in days if order in distinct.values()]
    if not short_years or len(orders) == 1:
        return orders
    # A day read as a year sends a month of rows over three decades, and back again.
    steady = [order for order in orders if len(set(np.sign(np.diff(days[order])))) == 1]
    travel = {order: np.abs(np.diff(days[order])).sum() for order in orders}
    least = min(travel.values())
    return [order for order in steady if travel[order] <= 20 * least or least < 62] or orders


def _days(fields: Integers) -> Integers:
    year, month, day, short = fields.T
    year = np.where(short, full_years(year % 100), year)
    return np.asarray(first_day((year - 1970) * 12 + month - 1) + day - 1)


def _quote(texts: np.ndarray, row: int, source: Source) -> str:
    where = source.row(row)
    return f"{str(texts[row])[:60]!r} ({source.name}{', ' if where else ''}{where})"


def _not_a_date(texts: np.ndarray, row: int, source: Source) -> ValueError:
    remedy = source.remedy(
        file=f"correct it, or give {option('date_format')}",
        array="write times like 2001-03-15, or as numbers",
    )
    return ValueError(f"{_quote(texts, row, source)} is not a valid date; {remedy}.")
