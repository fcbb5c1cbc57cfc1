"""Dates written as text."""

import re
import unicodedata
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from longwave._time.calendars import Integers, first_day, full_years, new_year
from longwave._time.source import Source, option

_MONTH_NAMES = (
    "january januar janvier enero gennaio januari janeiro janner",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTH_OF = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "ut": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1}
_ZONE_HOURS |= {"mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3, "jst": 9, "hst": -10}
_ZONE_HOURS |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8}
_ZONE_HOURS |= {"pdt": -7, "akst": -9, "akdt": -8, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?Z?)?")
_CLOCK_START = re.compile(r"(?:(?<=\d)T(?=\d\d)|,?\s+(?=\d\d?:\d\d|\d\d?\s?[AaPp][Mm]))")
_CLOCK = re.compile(
    r"(\d\d?)(?::?(\d\d)(?::?(\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?)?\s*"
    r"([a-z]+)?\s*(?:([-+])(\d\d?):?(\d\d)?)?"
)
_NUMBER = re.compile(r"[-+]?(\d{1,3}(\s\d{3})+|\d*)[.,]?\d*")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th)\b|\b(de|of)\b|[\u5e74\u6708\u65e5]")
_FIELDS = re.compile(r"\d+|[a-z]+")
_PART_OF_YEAR = re.compile(r"(\d{4})[-:/ ]?([qmhsw])(\d\d?)(?:-(\d))?")
_QUARTER_FIRST = re.compile(r"q([1-4])[-/ ]?(\d{4})")
_MONTHS_IN = {"m": 1, "q": 3, "h": 6, "s": 6}
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

# Year, month, day, and whether the year has only two digits, for each order that a text allows.
_Readings = dict[str, tuple[int, int, int, bool]]


def month_number(word: str) -> int | None:
    """Return 1 to 12 for a month's name or abbreviation, in the main European languages."""
    return _MONTH_OF.get(plain_text(word).rstrip("."))


def is_zone(word: str) -> bool:
    return word.lower() in _ZONE_HOURS


def looks_like_date(text: str) -> bool:
    """Say whether `text` has the form of a date, other than bare digits."""
    day, clock = _split_clock(text.strip())
    if len(day) > 40 or (not clock and _NUMBER.fullmatch(day)):
        return False
    return bool(_readings(day)) and _seconds_and_offset(clock) is not None


def parse_dates(
    texts: np.ndarray, source: Source, date_format: str | None = None
) -> tuple[pd.DatetimeIndex, list[str]]:
    """Return the dates, and what was assumed to read them.

    `date_format` is "dmy", "mdy", "ymd" or a strptime format. Times with a zone come back in it
    if all share one offset, and otherwise in UTC.
    """
    if date_format is not None and date_format.lower() not in _ORDER_NAMES:
        return _parse_with_format(texts, source, date_format), []
    if _ISO.fullmatch(texts[0]) and len(set(map(len, texts))) == 1:
        try:
            return pd.DatetimeIndex(pd.to_datetime(texts, format="ISO8601")), []
        except ValueError:
            pass  # The slower way below names the row, and takes any year.
    pairs = np.array([_split_clock(text.strip()) for text in texts], object)
    day_codes, day_texts = pd.factorize(pairs[:, 0])
    clock_codes, clock_texts = pd.factorize(pairs[:, 1])
    readings = [_readings(text) for text in day_texts]
    clocks = [_seconds_and_offset(text) for text in clock_texts]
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


def plain_text(text: str) -> str:
    """Return `text` in lower case and without accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.lower())
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def _split_clock(text: str) -> tuple[str, str]:
    match = _CLOCK_START.search(text)
    return (text[: match.start()], text[match.end() :]) if match else (text, "")


def _seconds_and_offset(text: str) -> tuple[float, float] | None:
    """Return the time of day and the zone's offset (NaN if none), both in seconds."""
    if not text:
        return 0.0, np.nan
    if not (match := _CLOCK.fullmatch(plain_text(text))):
        return None
    hours, minutes, seconds, half, zone, sign, zone_hours, zone_minutes = match.groups()
    hour, minute = int(hours), int(minutes or 0)
    second = float((seconds or "0").replace(",", "."))
    if hour > (12 if half else 24) or minute > 59 or second >= 61:
        return None
    if zone and zone not in _ZONE_HOURS:
        return None
    if half:
        hour = hour % 12 + 12 * (half == "p")
    offset = _ZONE_HOURS[zone] * 3600 if zone else np.nan
    if sign:
        offset = int(f"{sign}1") * (int(zone_hours) * 3600 + int(zone_minutes or 0) * 60)
    return hour * 3600 + minute * 60 + second, offset


def _readings(text: str) -> _Readings:
    """Return each way to read a date, by its order; the key "" stands for an unmistakable one."""
    text = _FILLER.sub(" ", _WEEKDAY.sub("", plain_text(text))).strip()
    if match := _QUARTER_FIRST.fullmatch(text):
        text = f"{match[2]}q{match[1]}"
    if match := _PART_OF_YEAR.fullmatch(text):
        return _part_of_year(int(match[1]), match[2], int(match[3]), int(match[4] or 1))
    if text.isdigit() and len(text) in (6, 8):
        text = f"{text[:4]}-{text[4:6]}-{text[6:] or '01'}"
    if not re.fullmatch(r"[a-z0-9][a-z0-9 ./,_-]*", text):
        return {}
    fields = _FIELDS.findall(text)
    if re.fullmatch(r"\d{4}[-/]\d{3}", text):
        return _day_of_year(int(fields[0]), int(fields[1]))
    if len(fields) == 2:
        orders = ["ym", "my"] if any(len(field) > 2 for field in fields) else []
    else:
        orders = list(_ORDER_NAMES) if len(fields) == 3 else []
    found = {order: _read_fields(dict(zip(order, fields, strict=True))) for order in orders}
    readings = {order: reading for order, reading in found.items() if reading}
    numeric = len(fields) == 3 and all(field.isdigit() for field in fields)
    if len(readings) == 1:
        ((order, reading),) = readings.items()
        if len(order) == 2 or not (reading[3] or (numeric and order != "ymd")):
            return {"": reading}
    return readings if len(fields) == 3 else {}


def _read_fields(fields: dict[str, str]) -> tuple[int, int, int, bool] | None:
    year, month, day = fields["y"], fields["m"], fields.get("d", "1")
    if not (year.isdigit() and day.isdigit()) or not 2 <= len(year) <= 5 or len(day) > 2:
        return None
    number = int(month) if month.isdigit() and len(month) <= 2 else _MONTH_OF.get(month, 0)
    if not 1 <= number <= 12:
        return None
    leap = int(year) % 4 == 0 and (int(year) % 100 != 0 or int(year) % 400 == 0)
    length = (31, 28 + leap, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)[number - 1]
    return (int(year), number, int(day), len(year) == 2) if 1 <= int(day) <= length else None


def _part_of_year(year: int, letter: str, number: int, weekday: int) -> _Readings:
    if letter != "w":
        month = (number - 1) * _MONTHS_IN[letter] + 1
        return {"": (year, month, 1, False)} if 1 <= month <= 12 else {}
    try:
        day = date.fromisocalendar(year, number, weekday)
    except ValueError:
        return {}
    return {"": (day.year, day.month, day.day, False)}


def _day_of_year(year: int, number: int) -> _Readings:
    if not 1 <= number <= new_year(year + 1) - new_year(year) or year < 1:
        return {}
    day = date.fromordinal(date(year, 1, 1).toordinal() + number - 1)
    return {"": (year, day.month, day.day, False)}


def _settle_order(
    readings: list[_Readings], codes: Any, texts: np.ndarray, source: Source, given: str | None
) -> tuple[Integers, list[str]]:
    """Choose the one order of day, month and year that suits every row."""
    orders = [given.lower()] if given else list(_ORDER_NAMES)
    for number, reading in enumerate(readings):
        if "" not in reading:
            suited = [order for order in orders if order in reading]
            if not suited:
                raise ValueError(
                    f"{_quote(texts, int((codes == number).argmax()), source)} is not "
                    f"{_ORDER_NAMES[orders[0]]} like {'the format' if given else 'earlier rows'}; "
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
            f"{_quote(texts, row, source)} is ambiguous: it could be {_ORDER_NAMES[first]} or "
            f"{_ORDER_NAMES[second]}, and no row settles the format; {remedy}."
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
