"""Lengths of time: their spellings, their sizes and their names."""

import math
import re
from datetime import timedelta

import numpy as np
import pandas as pd

from longwave._support.advice import shown

DAYS_PER_YEAR = 365.25
SECONDS = {
    "year": DAYS_PER_YEAR * 86400,
    "quarter": DAYS_PER_YEAR * 86400 / 4,
    "month": DAYS_PER_YEAR * 86400 / 12,
    "week": 7 * 86400.0,
    "day": 86400.0,
    "hour": 3600.0,
    "minute": 60.0,
    "second": 1.0,
    "millisecond": 1e-3,
}
TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}

_SPELLINGS = {
    "year": "y yr a yearly annual",
    "quarter": "q quarterly",
    "month": "mo mon monthly",
    "week": "w wk weekly",
    "day": "d daily",
    "hour": "h hr hourly",
    "minute": "min",
    "second": "s sec",
    "millisecond": "ms",
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
_LENGTH = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)?\s*([a-z]*)")
_YEAR_NAME = re.compile(
    r"(dec(imal)?|frac(tional)?|water|calendar)?(years?|yr|yyyy|jahr|ann[eé]e|a[nñ]o|anno|jaar)"
    r"(dec(imal)?|frac(tion)?|ad|ce|yyyy)?|dec(imal)?date"
)
AGE_NOTE = "Ages run backwards, so they were read as negative years: 8,200 years ago is -8200."


def names_years(name: object) -> bool:
    """Say whether a column or index called `name` holds years."""
    return isinstance(name, str) and bool(_YEAR_NAME.fullmatch(re.sub(r"[\W_]", "", name.lower())))


def age_format(name: object) -> str | None:
    """Return "bp", "ka" or "ma" for a name such as "Age (kyr BP)", whose times count backwards."""
    apart = re.sub(r"(^age|cal|bp|b2k)", r" \1 ", str(name).lower().replace(".", ""))
    words = {word.removesuffix("s") for word in re.findall(r"[a-z0-9]+", apart)}
    thousands, millions = words & {"ka", "kyr", "ky", "kyear"}, words & {"ma", "myr"}
    timed = words & {"age", "year", "yr", "time", "date", "cal", "a"}
    backwards = words & {"bp", "b2k", "bc", "bce", "ago", "before"} and not words & {"ad", "ce"}
    if (thousands or millions) and (backwards or "age" in words or (timed and "ka" in words)):
        return "ka" if thousands else "ma"
    return "bp" if timed and backwards else None


def unit_named(name: object) -> str | None:
    """Return the unit of numbers called "year", "days" or "time (s)"."""
    if not isinstance(name, str):
        return None
    word = re.sub(r"^time[ _(\[]+|[)\]]$| (since|after|from) .*", "", name.strip().lower())
    unit = _UNIT_OF.get(word) or _UNIT_OF.get(word.removesuffix("s"))
    spelt_out = len(word) > 2 or word != name.strip().lower()
    return "year" if names_years(name) else unit if spelt_out else None


def read_as_years(values: np.ndarray) -> bool:
    """Say whether sorted numbers with no name are plainly calendar years."""
    first, last = values[0], values[-1]
    if 1500 <= first <= 2100 and 1800 <= last <= 2300:
        return True
    twelfths = np.diff(values) * 12
    return bool(first >= 500 and last <= 2500 and np.any(np.abs(twelfths - 1) < 0.02))


def parse_length(spec: object, name: str) -> tuple[float, str | None]:
    """Split a length such as "7d" into its size and unit; a bare number has no unit."""
    size, unit = math.nan, None
    if isinstance(spec, timedelta | np.timedelta64):
        size, unit = pd.Timedelta(spec) / pd.Timedelta(seconds=1), "second"
    elif isinstance(spec, int | float | np.integer | np.floating) and not isinstance(spec, bool):
        size = float(spec)
    elif isinstance(spec, str) and (match := _LENGTH.fullmatch(spec.strip().lower())):
        number, word = match.groups()
        if word == "m":
            raise ValueError(f"{name} {spec!r} could be months or minutes; write 'mo' or 'min'.")
        unit = _UNIT_OF.get(word) or _UNIT_OF.get(word.removesuffix("s"))
        if unit or (number and not word):
            size = float(number or 1)
    if not 0 < size < math.inf:
        raise ValueError(
            f"{name} must be a positive number or a length such as '1y', '6mo', '7d' or '12h', "
            f"not {shown(spec)}."
        )
    return size, unit


def name_interval(seconds: float) -> str:
    """Return words such as "monthly" or "every 15 minutes"."""
    for unit, length in SECONDS.items():
        count = seconds / length
        if count > 0.5 and math.isclose(count, round(count), rel_tol=1e-9):
            if round(count) == 1:
                return f"{unit.replace('day', 'dai')}ly" if length >= 3600 else f"every {unit}"
            if unit != "quarter" and (count < 1000 or unit == "year"):
                return f"every {round(count)} {unit}s"
    units = ("year", "day", "hour", "minute", "second")
    unit = next((unit for unit in units if seconds >= SECONDS[unit]), "second")
    return f"every {seconds / SECONDS[unit]:.5g} {unit}s"
