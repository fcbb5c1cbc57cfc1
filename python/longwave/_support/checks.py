"""Checks on arguments that several entry points share. Each failure is one sentence.

The table of options imports this, so NumPy is loaded only when a check needs it.
"""

import math
import numbers
import secrets
from collections.abc import Collection, Iterable
from typing import Any, SupportsInt, cast

from longwave._support.advice import shown


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    """Return `value` if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(repr(choice) for choice in choices)
        raise ValueError(f"{name} must be one of {listed}, not {shown(value)}.")
    return value


def check_number(name: str, value: object) -> float:
    """Return `value` as a finite float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {shown(value)}.")
    return float(value)


def check_count(name: str, value: object, *, least: int = 1, most: int | None = None) -> int:
    """Return `value` as an int. Whole floats pass, because R has no other kind of literal."""
    whole = isinstance(value, float) and value.is_integer()
    if isinstance(value, bool) or not (whole or isinstance(value, numbers.Integral)):
        raise ValueError(f"{name} must be a whole number, not {shown(value)}.")
    count = int(cast(SupportsInt, value))
    if count < least:
        raise ValueError(f"{name} must be at least {least:,}, not {count:,}.")
    if most is not None and count > most:
        raise ValueError(f"{name} must be at most {most:,}, not {count:,}.")
    return count


def check_level(level: object) -> float:
    """Return the probability that an interval holds."""
    probability = check_number("level", level)
    if not 0 < probability < 1:
        raise ValueError(f"level must lie between 0 and 1, such as 0.95, not {shown(level)}.")
    return probability


def resolve_seed(seed: object) -> int:
    """Return `seed`, or a fresh one that R and JSON can hold exactly."""
    if seed is None:
        return secrets.randbelow(2**31)
    return check_count("seed", seed, least=0, most=2**64 - 1)


def check_flag(name: str, value: object) -> bool:
    """Return `value` if it is True or False."""
    import numpy as np

    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be `True` or `False`, not {shown(value)}.")
    return bool(value)


def as_list(given: object) -> list[Any]:
    """Return nothing, one item or several as a list."""
    import numpy as np

    if given is None:
        return []
    if isinstance(given, np.ndarray):
        return list(given.ravel())
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    return list(given)


def check_share(name: str, given: object) -> float:
    if not 0 < (share := check_number(name, given)) < 1:
        raise ValueError(f"{name} must lie between 0 and 1, such as 0.9, not {given!r}.")
    return share
