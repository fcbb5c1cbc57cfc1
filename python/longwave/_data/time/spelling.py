"""The ways in which one date or time of day is written."""

import re
import unicodedata
from datetime import date

import numpy as np

from longwave._data.time.calendars import new_year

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
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

# Year, month, day, and whether the year has only two digits, for each order that a text allows.
Readings = dict[str, tuple[int, int, int, bool]]


def month_number(word: str) -> int | None:
    """Return 1 to 12 for a month's name or abbreviation, in the main European languages."""
    return _MONTH_OF.get(plain_text(word).rstrip("."))


def is_zone(word: str) -> bool:
    return word.lower() in _ZONE_HOURS


def looks_like_date(text: str) -> bool:
    """Say whether `text` has the form of a date, other than bare digits."""
    day, clock = split_clock(text.strip())
    if len(day) > 40 or (not clock and _NUMBER.fullmatch(day)):
        return False
    return bool(readings_of(day)) and seconds_and_offset(clock) is not None


def plain_text(text: str) -> str:
    """Return `text` in lower case and without accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.lower())
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def split_clock(text: str) -> tuple[str, str]:
    match = _CLOCK_START.search(text)
    return (text[: match.start()], text[match.end() :]) if match else (text, "")


def seconds_and_offset(text: str) -> tuple[float, float] | None:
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


def readings_of(text: str) -> Readings:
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
        orders = list(ORDER_NAMES) if len(fields) == 3 else []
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


def _part_of_year(year: int, letter: str, number: int, weekday: int) -> Readings:
    if letter != "w":
        month = (number - 1) * _MONTHS_IN[letter] + 1
        return {"": (year, month, 1, False)} if 1 <= month <= 12 else {}
    try:
        day = date.fromisocalendar(year, number, weekday)
    except ValueError:
        return {}
    return {"": (day.year, day.month, day.day, False)}


def _day_of_year(year: int, number: int) -> Readings:
    if not 1 <= number <= new_year(year + 1) - new_year(year) or year < 1:
        return {}
    day = date.fromordinal(date(year, 1, 1).toordinal() + number - 1)
    return {"": (year, day.month, day.day, False)}
