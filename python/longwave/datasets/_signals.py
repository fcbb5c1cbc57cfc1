"""Test signals of Donoho and Johnstone (1994), and of Nason and Silverman (1994)."""

from collections.abc import Callable

import numpy as np

from longwave._support.arrays import Floats
from longwave._support.checks import check_choice, check_count
from longwave._support.limits import MAX_POINTS

_PLACES = (0.10, 0.13, 0.15, 0.23, 0.25, 0.40, 0.44, 0.65, 0.76, 0.78, 0.81)
_JUMPS = (4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2)
_HEIGHTS = (4, 5, 3, 4, 5, 4.2, 2.1, 4.3, 3.1, 5.1, 4.2)
_WIDTHS = (0.005, 0.005, 0.006, 0.01, 0.01, 0.03, 0.01, 0.01, 0.005, 0.008, 0.005)


def _blocks(t: Floats) -> Floats:
    steps = (jump * np.heaviside(t - at, 0.5) for at, jump in zip(_PLACES, _JUMPS, strict=True))
    return sum(steps, np.zeros_like(t))


def _bumps(t: Floats) -> Floats:
    shapes = zip(_PLACES, _HEIGHTS, _WIDTHS, strict=True)
    bumps = (height / (1 + np.abs(t - at) / width) ** 4 for at, height, width in shapes)
    return sum(bumps, np.zeros_like(t))


def _doppler(t: Floats) -> Floats:
    return np.asarray(np.sqrt(t * (1 - t)) * np.sin(2 * np.pi * 1.05 / (t + 0.05)))


def _heavisine(t: Floats) -> Floats:
    return np.asarray(4 * np.sin(4 * np.pi * t) - np.sign(t - 0.3) - np.sign(0.72 - t))


def _piecewise_polynomial(t: Floats) -> Floats:
    first = 4 * t**2 * (3 - 4 * t)
    second = 4 / 3 * t * (4 * t**2 - 10 * t + 7) - 1.5
    third = 16 / 3 * t * (t - 1) ** 2
    return np.select([t <= 0.5, t <= 0.75], [first, second], third)


_FORMULAS: dict[str, Callable[[Floats], Floats]] = {
    "blocks": _blocks,
    "bumps": _bumps,
    "doppler": _doppler,
    "heavisine": _heavisine,
    "piecewise-polynomial": _piecewise_polynomial,
}
SIGNALS = tuple(_FORMULAS)


def signal(name: str, n: int) -> Floats:
    """Return a standard test signal, unscaled, at t = i / n for i = 1, ..., n.

    `name` is "blocks", "bumps", "doppler", "heavisine" or "piecewise-polynomial".
    """
    formula = _FORMULAS[check_choice("name", name, SIGNALS)]
    n = check_count("n", n, most=MAX_POINTS)
    return formula(np.arange(1, n + 1, dtype=np.float64) / n)
