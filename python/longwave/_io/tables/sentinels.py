"""Tells numbers that stand for "missing", such as -99.99, from true values."""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from longwave._support.arrays import Floats

_DECLARATION = re.compile(r"missing|no ?data|fill.?value|undef|fehl|manquant|ontbre", re.IGNORECASE)
_NUMBER = re.compile(r"(?<![\w.])[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")
_HUGE = 1e19


def _customary_codes() -> dict[float, int]:
    """Map each customary code to its count of digits: the more, the less likely a true value."""
    codes = {
        sign * float(f"{digit * whole}.{digit * fraction}"): whole + fraction
        for sign in (1, -1)
        for digit in "987"
        for whole in range(1, 11)
        for fraction in range(7)
        if whole + fraction >= 2 and (digit == "9" or whole >= 3)
    }
    limits = (32766, 32767, 32768, 65535, 2**31 - 1, 2**31)
    return codes | {sign * float(limit): 5 for sign in (1, -1) for limit in limits} | {-9.0: 1}


_CODES = _customary_codes()


@lru_cache(maxsize=4)
def _declared(prose: tuple[str, ...]) -> tuple[set[float], set[float]]:
    """Return the numbers on lines that speak of missing data, and those that stand alone."""
    spoken = [text for line in filter(_DECLARATION.search, prose) for text in _NUMBER.findall(line)]
    alone = [text for line in prose if _NUMBER.fullmatch(text := line.strip(" \t,;"))]
    return set(map(float, spoken + alone)), set(map(float, alone))


def find_sentinels(numbers: Floats, prose: tuple[str, ...]) -> tuple[list[float], list[float]]:
    """Return the values that are surely codes, and those that may be.

    A code has a customary form or is declared in the file, and lies apart from the other values.
    """
    declared, alone = _declared(prose)
    distinct, counts = np.unique(numbers[np.isfinite(numbers)], return_counts=True)
    # Single precision turns -99.99 into -99.98999786.
    tidy, huge = np.round(np.clip(distinct, -_HUGE, _HUGE), 4), np.abs(distinct) >= _HUGE
    forms = np.where(pd.Index(tidy).isin(_CODES) & (tidy < -90), tidy, distinct)
    suspect = pd.Index(forms).isin([*_CODES, *declared, -1.0]) | (huge & (huge.sum() <= 2))
    others = distinct[~suspect]
    sure, doubtful = list[float](), list[float]()
    suspects = (own[suspect].tolist() for own in (distinct, forms, counts))
    for value, form, count in zip(*suspects, strict=True):
        digits = 9 if abs(value) >= _HUGE else _CODES.get(form, 0)
        if others.size < 2:
            sure += [float(value)] * bool(digits > 3 or (digits == 3 and value < 0))
            continue
        low, high = float(others[0]), float(others[-1])
        apart = max(low - value, value - high) / (high - low)
        lone_negative = value < 0 <= low and distinct[distinct > value][0] >= 0
        nearest = np.argpartition(np.abs(others - value), min(9, others.size - 1))[:10]
        piled_up = count >= 3 and count > 5 * int(counts[~suspect][nearest].max())
        if digits >= 3:
            least = 0.25 if value < -90 else 0.5 if value < 0 else 1
            is_code = apart > least or value < -90 < 0 <= low
            is_code |= form in declared or (piled_up and (value < -90 or value > max(high, 900)))
            is_doubtful = piled_up or apart > 0.2
        elif digits:
            is_code = apart > 3 or (apart > 0.5 and (count > 1 or value < -90))
            is_code |= form in declared and apart > 0
            is_code |= lone_negative and (value < -90 or piled_up)
            is_doubtful = apart > 0.5 or (lone_negative and count > 1)
        else:
            is_code = form in declared and (apart > 0.5 or lone_negative)
            is_code |= lone_negative and count >= 3 and high > 50 and others.size > 30
            is_doubtful = lone_negative and others.size > 10 and (count > 1 or apart > 0.5)
        is_code |= form in alone and (digits > 0 or value < 0)
        if is_code or is_doubtful:
            (sure if is_code else doubtful).append(float(value))
    return sure, doubtful
