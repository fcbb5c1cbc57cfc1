"""What column names say about a column."""

import re
from functools import lru_cache

from longwave._data.time.text_dates import MONTH_OF, plain_text
from longwave._data.time.units import age_format, names_years

_ROLES = {
    "year": "yy y",
    "month": "month mo mon mn mm mth mnth m monat mois mes mese maand seas season",
    "quarter": "quarter qtr q yearquarter quartal trimestre",
    "week": "week wk woche kw semaine isoweek gpsweek yearweek epiweek",
    "day": "day dd dy da d dom dayofmonth tag jour dia giorno dag",
    "day of year": "doy dayofyear yday jday julianday ddd",
    "weekday": "dow weekday dayofweek",
    "hour": "hour hh hr h stunde heure hora uur hhmm",
    "minute": "minute min mi",
    "second": "second sec ss",
    "mjd": "mjd modifiedjuliandate modifiedjulianday",
    "jd": "jd juliandate hjd bjd",
    "date": "date datum fecha data yyyymmdd yyyymm yymmmdd yearmonth ym period periode timeperiod",
    "time": "time t zeit temps tiempo tijd tid epoch elapsed seconds age",
    "counter": "index idx i n no nr row obs step sample unnamed0 id rownames record rec",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_DATE_WORD = re.compile(r"(^|[^a-z])(date|datum|datetime|timestamp|fecha)([^a-z]|$)")
_AGE = re.compile(r"(^|[^a-z])age([^a-z]|$)|^(kyr|myr)s?$")
_LABEL = re.compile(
    r"(^|[^a-z])((sta|sou|station|site|source|sample|well)?id|code|cd|flags?|quality|qc|qn|station|"
    r"stn|site|lat|latitude|lon|longitude)([^a-z]*| number| no)$"
)
_SITE = re.compile(
    r"(monitoring)?(site|station|stn|well|location|country|geo|region|refarea)"
    r"(id|identifier|code|name|no|number)?|id"
)
_QUANTITY = re.compile(
    r".*units?(code|name|(of)?measure)?|uom|(param(eter)?|variable|element)(name)?"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|\d+[sdn]|[ymdhs]{2,4}([-/.: t][ymdhs]{2,4})*|.*[%^/\u00b0\u00b2\u00b3].*|"
    r"[mck]?m|k|c|f|s|deg.*|pp[mbt]|[hk]?pa|mb|cfs|utc|gmt|hours|days|years|units?|percent|"
    r"celsius|kelvin|met(er|re)s|float\d*|int\d*|integer|double|numeric|number|string|text|"
    r".* since .*|-+|yr|mo|dy|hr|mn|sec|ft|in|nmi|a\.u\."
)
_SEASONS = "DJF JFM FMA MAM AMJ MJJ JJA JAS ASO SON OND NDJ DJ JF FM MA AM MJ JJ JA AS SO ON ND"
_SEASON_MONTH = {name: place % 12 + 1 for place, name in enumerate(_SEASONS.split())}


def simplify(name: str) -> str:
    """Return a name in lower case with only its letters and digits."""
    return re.sub(r"[\W_]", "", plain_text(name))


def without_unit(name: str) -> str:
    """Return "flow" for "flow (m3/s)"."""
    return re.sub(r"\s*[(\[].*[)\]]\s*$", "", name) or name


@lru_cache(maxsize=4096)
def time_role(name: str) -> str | None:
    """Return the part of a time that a column of this name may hold."""
    bare = without_unit(name)
    unit = name[len(bare) :].strip(" ()[]")
    role = "year" if names_years(bare) else _ROLE_OF.get(simplify(bare))
    role = "time" if age_format(name) or re.search(r"s[ _]since[ _]\d", name) else role
    if role is None and _DATE_WORD.search(plain_text(bare)):
        role = "date"
    if role is None and re.match(r"time[\W_]", plain_text(bare)):
        role = "time"
    if role in ("time", "date") and names_years(unit):
        return "year"
    if role in ("time", "date") and re.search("mjd", name, re.IGNORECASE):
        return "mjd"
    return role


def surely_names_time(name: str) -> bool:
    """Say whether a name marks a time, and is not as likely a unit or a variable."""
    word = simplify(without_unit(name))
    doubtful = len(word) < 2 or word in ("mm", "min", "sec", "data", "seconds", "hr", "age")
    return (not doubtful or bool(age_format(name))) and time_role(name) not in (None, "counter")


def names_age(name: str) -> bool:
    return bool(age_format(name) or _AGE.search(name.lower()))


def names_values(name: str) -> bool:
    return simplify(name) in ("y", "value")


def names_label(name: str) -> bool:
    """Say whether a column of this name identifies or qualifies values."""
    return bool(_LABEL.search(plain_text(name)) or re.search("[a-z]I[Dd]$", name))


def names_site(name: str) -> bool:
    return bool(_SITE.fullmatch(simplify(name)))


def names_quantity(name: str) -> bool:
    """Say whether a column of this name tells what each row measures, or in what unit."""
    return bool(_QUANTITY.fullmatch(simplify(name)))


def looks_like_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text.lower()))


def month_of_name(text: str) -> int | None:
    """Return the month for "Mar", "M03" or a running season such as "FMA"; or a quarter's first."""
    if match := re.fullmatch(r"([MQ])0?(\d\d?)", text.upper()):
        month = int(match[2]) if match[1] == "M" else 3 * int(match[2]) - 2
        return month if 1 <= month <= 12 else None
    return MONTH_OF.get(plain_text(text).rstrip(".")) or _SEASON_MONTH.get(text.upper())
