"""Numbers and lists as sentences show them."""

import math
from collections.abc import Iterable, Sequence

import numpy as np


def rounded(value: float, sd: float) -> str:
    """Show `value` to the second significant digit of `sd`."""
    if value == 0 or not sd > 0:
        return f"{value:.4g}"
    place = math.floor(math.log10(sd)) - 1
    size = math.floor(math.log10(max(abs(value), sd)))
    if -6 <= size < 9:
        return f"{np.round(value, -place) + 0.0:.{min(max(-place, 0), 15)}f}"
    return f"{value:.{min(size - place, 15)}e}"


def percent(level: float) -> str:
    return f"{100 * level:.6g}%"


def listed(items: Sequence[str], most: int = 6) -> str:
    """Return "a, b and c", counting those past `most`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def quoted(items: Iterable[object], most: int = 9) -> str:
    return listed([repr(item) for item in items], most)
