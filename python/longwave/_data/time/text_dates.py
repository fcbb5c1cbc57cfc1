"""A column of dates written as text, where one row may settle the order for all."""

import re
import unicodedata
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

import numpy as np
import pandas as pd

from longwave._data.time.calendars import century_note, days_from_parts, full_years, month_of
from longwave._data.time.source import Source, option
from longwave._support.arrays import Integers

_MONTH_NAMES = (
    "january januar janvier enero gennaio januari janeiro janner, february februar fevrier febrero "
    "febbraio februari fevereiro, march marz maerz mrz mars marzo maart mrt marco, april avril "
    "abril aprile, may mai mayo maggio mei maio maj, june juni juin junio giugno junho, july juli "
    "juillet julio luglio julho, august aout agosto augustus, september septembre septiembre "
    "settembre setembro, october oktober octobre octubre ottobre outubro, november novembre "
    "noviembre novembro, december dezember decembre diciembre dicembre dezembro"
)
MONTH_OF = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
    for length in range(3 + name.startswith("jui"), len(name) + 1)
}
ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "UT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1}
ZONE_HOURS |= {"MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9, "HST": -10}
ZONE_HOURS |= {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8}
ZONE_HOURS |= {"PDT": -7, "AKST": -9, "AKDT": -8, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_CLOCK_START = re.compile(r"(?<=\d)T(?=\d\d)|,?\s+(?=\d\d?:\d\d|\d\d?\s?[AaPp][Mm])")
_ZONE_NAME = re.compile(r"(?<![A-Z])(?![AP]M)(Z|[A-Z]{2,})")
_NUMBER = re.compile(r"[-+]?(\d{1,3}(\s\d{3})+|\d*)[.,]?\d*")
_FILLER = r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|(?<=\d)(st|nd|rd|th)\b|\b(de|of)\b"
_DAY = 86_400_000_000


def plain_text(text: str) -> str:
    """Return `text` in lower case and without accents."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.lower()))


def looks_like_date(text: str) -> bool:
    """Say whether `text` has the form of a date, other than bare digits."""
    day, clock = _split_clock(text)
    plausible = len(day) <= 40 and (clock or not _NUMBER.fullmatch(day))
    return bool(plausible and _readings(day) and read_clock(clock))


def parse_dates(
    texts: np.ndarray, source: Source, notes: list[str], date_format: str | None = None
) -> pd.DatetimeIndex:
    """Return the dates, adding to `notes` what was assumed to read them.

    `date_format` is "dmy", "mdy", "ymd" or a strptime format. Times with a zone come back in it
    if all share one offset, and otherwise in UTC.
    """
    if date_format is not None and date_format.lower() not in _ORDERS:
        return _with_format(texts, source, notes, date_format)
    pairs = np.fromiter(map(_split_clock, texts), (object, 2), len(texts))
    (day_codes, day_texts), (clock_codes, clock_texts) = map(pd.factorize, pairs.T)
    readings = [_readings(text) for text in day_texts]
    clocks = np.array([read_clock(text) or (np.nan, np.nan) for text in clock_texts])
    micros, offsets = clocks[clock_codes].T
    if (unread := np.array([not each for each in readings])[day_codes] | np.isnan(micros)).any():
        row = int(unread.argmax())
        remedies = "write times like 2001-03-15", f"correct it, or give {option('date_format')}"
        raise source.error(texts[row], row, "is not a valid date", *remedies)
    days = _settle_order(readings, day_codes, texts, source, notes, date_format)
    local = days * _DAY + micros.astype(np.int64)
    if np.isnan(offsets).any() and not np.isnan(offsets).all():
        row = int(np.isnan(offsets).argmax())
        raise source.error(texts[row], row, "has no time zone, unlike other rows", "give it one")
    varies = np.ptp(offsets) > 0
    # One local time each day through summer and winter means calendar dates.
    if np.isnan(offsets[0]) or (varies and np.ptp(local % _DAY) == 0 and len(set(local)) > 2):
        return pd.DatetimeIndex(local.astype("M8[us]"))
    dates = pd.DatetimeIndex((local - offsets.astype(np.int64) * 10**6).astype("M8[us]"), tz="UTC")
    return dates if varies or offsets[0] == 0 else dates.tz_convert(int(offsets[0]))


def _with_format(
    texts: np.ndarray, source: Source, notes: list[str], form: str
) -> pd.DatetimeIndex:
    advice = "must be 'dmy', 'mdy', 'ymd' or a format such as '%d/%m/%Y'"
    try:
        form.index("%")
        dates = pd.to_datetime(texts, format=form, errors="coerce", utc="%z" in form)
    except (ValueError, re.error) as error:
        raise ValueError(f"{option('date_format')} {advice}, not {form!r}.") from error
    if dates.hasnans:
        row, remedy = int(dates.isna().argmax()), f"correct it or {option('date_format')}"
        raise source.error(texts[row], row, f"does not match {form!r}", remedy)
    if "%y" in form:  # strptime puts 00 to 68 in this century.
        notes.append(century_note(years := full_years(dates.year.to_numpy() % 100)))
        given, meant = (days_from_parts(y, dates.month, dates.day)[0] for y in (dates.year, years))
        dates += (meant - given).astype("m8[D]")
    return pd.DatetimeIndex(dates)


def _split_clock(text: str) -> tuple[str, str]:
    day, *clock = _CLOCK_START.split(text.strip(), maxsplit=1)
    return day, "".join(clock)


@lru_cache(maxsize=2**12)
def read_clock(text: str) -> tuple[float, float] | None:
    """Return the microsecond of the day, and the zone's offset in seconds or else NaN."""
    # pandas lacks hour 24, second 60 and most zones' names, and puts UTC+1 west of Greenwich.
    clock = re.sub(r"(UTC|GMT) *(?=[-+])|(?<=[APM])\.", "", text.upper())
    clock, days = re.subn("^24", "00", clock)
    clock, minutes = re.subn(r"(?<=:\d\d:)60", "00", clock)
    try:
        clock = _ZONE_NAME.sub(lambda name: f"{ZONE_HOURS[name[0]]:+03}:00", clock)
        moment = pd.Timestamp(f"1970-01-01 {clock or '00:00'}")
        offset = moment.utcoffset()
    except (ValueError, KeyError, ArithmeticError):
        return None
    micros = moment.tz_localize(None).value // 1000 + days * _DAY + minutes * 60_000_000
    return micros, np.nan if offset is None else offset.total_seconds()


@lru_cache(maxsize=2**12)
def _readings(text: str) -> dict[str, tuple[int, int, int, bool]]:
    """Return the year, month, day and whether the year is short, for each order that suits `text`.

    The order "" stands for a date that cannot be mistaken.
    """
    text = re.sub(_FILLER + "|[\u5e74\u6708\u65e5]", " ", plain_text(text)).strip()
    text = re.sub(r"^(q[1-4])[-/ ]?(\d{4})$", r"\2\1", text)
    text = re.sub(r"^(\d{4})\.([1-4])$", r"\1q\2", text)
    text = (
        text.replace(":", "-") if re.fullmatch(r"\d\d:\d\d:\d{4}|\d{4}:\d\d:\d\d", text) else text
    )
    ways: dict[str, tuple[str, str]] = {}
    if part := re.fullmatch(r"(\d{4})[-:/ ]?([qtkmhsw])(\d\d?)(?:-(\d))?", text):
        month = (int(part[3]) - 1) * {"m": 1, "h": 6, "s": 6}.get(part[2], 3) + 1
        week = f"{part[1]} {part[3]} {part[4] or 1}", "%G %V %u"
        ways[""] = week if part[2] == "w" else (f"{part[1]} {month}", "%Y %m")
    elif re.fullmatch(r"\d{4}[-/]\d{3}", text):
        ways[""] = text, f"%Y{text[4]}%j"
    elif re.fullmatch(
        r"(?!\d{4}[-/]\w+ )[a-z0-9][a-z0-9 ./,_-]*", text
    ):  # Not a month and a value.
        fields = re.findall(r"\d+|[a-z]+", re.sub(r"^(\d{4})(\d\d)(\d\d)?$", r"\1 \2 \3", text))
        for order in {2: ("ym", "my"), 3: tuple(_ORDERS)}.get(len(fields), ()):
            year, name, day = (dict(zip(order, fields, strict=True)).get(key, "1") for key in "ymd")
            plain = len(year) > 2 and (order == "ymd" or name in MONTH_OF)
            if len(year) > 1 and len(day) < 3 and (len(order) == 3 or len(year + name) > 4):
                spelt = f"{year.zfill(4 * (len(year) > 2))} {MONTH_OF.get(name, name)} {day}"
                form = "%Y %m %d" if len(year) > 2 else "%y %m %d"
                ways[("" if plain or len(order) == 2 else order) + " " + order] = spelt, form
    found = {}
    for key, (spelt, form) in ways.items():
        with suppress(ValueError):
            date = datetime.strptime(spelt, form)
            if "%j" not in form or date.year == int(spelt[:4]):  # Day 366 can run over.
                found[key.partition(" ")[0]] = date.year, date.month, date.day, "%y" in form
    return found


def _settle_order(
    readings: list[dict[str, tuple[int, int, int, bool]]],
    codes: np.ndarray,
    texts: np.ndarray,
    source: Source,
    notes: list[str],
    given: str | None,
) -> Integers:
    """Return each row's day, in the one order of day, month and year that suits every row."""
    orders = [given.lower()] if given else list(_ORDERS)
    for code, reading in enumerate(readings):
        if not (suited := [order for order in orders if order in reading or "" in reading]):
            row = int((codes == code).argmax())
            fault = f"is not {_ORDERS[orders[0]]} like {'the format' if given else 'earlier rows'}"
            raise source.error(texts[row], row, fault, "write all the dates in one order")
        orders = suited
    days: dict[str, Integers] = {}
    for order in orders:
        year, month, day, short = np.array([each.get("") or each[order] for each in readings]).T
        read = days_from_parts(np.where(short, full_years(year % 100), year), month, day)[0]
        if not any(np.array_equal(read, other) for other in days.values()):
            days[order] = read
    orders = list(days)
    if short.any():  # A day read as a year sends a month of rows over three decades, and back.
        travel = {order: np.abs(np.diff(days[order])).sum() for order in orders}
        steady = [order for order in orders if len(set(np.sign(np.diff(days[order])))) == 1]
        least = min(travel.values())
        orders = [order for order in steady if travel[order] <= 20 * least or least < 62] or orders
    if len(orders) > 1 and "dmy" in orders and re.match(r"\d\d?\.\d\d?\.\d{4}", texts[0]):
        notes.append(f"Dates with dots, such as {texts[0]!r}, were read day first.")
    elif len(orders) > 1:
        one, other = orders[:2]
        row = int((days[one] != days[other])[codes].argmax())
        fault = f"is ambiguous, as no row settles its format as {_ORDERS[one]} or {_ORDERS[other]}"
        in_file = f"set {option('date_format')} to {one} or {other}"
        raise source.error(texts[row], row, fault, "write it as YYYY-MM-DD", in_file)
    if short.any():
        notes.append(century_note(month_of(days[orders[0]]) // 12 + 1970))
    return np.asarray(days[orders[0]][codes])
