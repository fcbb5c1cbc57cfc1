"""Cycles and steps: the columns of the design that follow from time alone."""

import calendar
import math
import numbers
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from longwave._data.time import TimeGrid
from longwave._data.time.units import DAYS_PER_YEAR

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Cycle:
    """`amplitude * cos(angle - phase)`, where the angle is `start` at the grid's first point.

    A cycle of exactly two steps only `alternates`, and takes one column in place of two.
    """

    label: str
    period: float
    start: float
    alternates: bool

    @property
    def width(self) -> int:
        return 1 if self.alternates else 2

    def columns(self, grid: TimeGrid) -> list[Floats]:
        turned = 2 * np.pi * (grid.elapsed() / self.period % 1)
        if self.alternates:
            return [np.cos(turned)]
        return [np.cos(self.start + turned), np.sin(self.start + turned)]

    def amplitude_and_phase(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """Convert draws of this cycle's coefficients, which run along the first axis."""
        if self.alternates:
            arrows = coefficients[0] * np.exp(1j * self.start)
        else:
            arrows = coefficients[0] + 1j * coefficients[1]
        # Cutting the circle opposite the mean direction keeps means and intervals meaningful.
        middle = np.angle(arrows.mean()) % (2 * np.pi)
        return np.abs(arrows), middle + np.angle(arrows * np.exp(-1j * middle))


@dataclass(frozen=True)
class Step:
    """A jump: `position` is the first grid point at the new level."""

    label: str
    position: int

    def column(self, grid: TimeGrid) -> Floats:
        return (grid.first + np.arange(grid.size) >= self.position).astype(float)


def parse_cycle(period: object, grid: TimeGrid) -> Cycle:
    length = grid.period(period, name="a period in cycles")
    label = _spelling(period)
    alternates = math.isclose(length, 2 * grid.step, rel_tol=1e-6)
    if length < 2 * grid.step and not alternates:
        raise ValueError(
            f"The cycle {label!r} is shorter than two steps of the series ({grid.describe()}), "
            "so it cannot be seen; drop it from cycles."
        )
    start = 2 * math.pi * (_time_since_origin(grid) / length % 1)
    return Cycle(label, length, start, alternates)


def parse_step(time: object, grid: TimeGrid) -> Step:
    position = grid.locate(time, name="a time in steps")
    label = _spelling(time)
    if not 1e-9 < position < grid.size - 1 + 1e-9:
        raise ValueError(
            f"The step at {label} is not inside the record ({grid.describe()}); "
            "correct it or drop it from steps."
        )
    return Step(label, math.ceil(position - 1e-9))


def _time_since_origin(grid: TimeGrid) -> float:
    """Phases count from time zero or, for dates, from the New Year before the first point."""
    first = float(grid.window(0, 1).coordinates()[0])
    if not grid.is_dated:
        return first
    if grid.step * 12 > 0.99:
        return first % 1
    return first % 1 * (365 + calendar.isleap(math.floor(first))) / DAYS_PER_YEAR


def _spelling(given: object) -> str:
    if isinstance(given, numbers.Real) and not isinstance(given, np.timedelta64):
        return f"{float(given):.12g}"
    if isinstance(given, np.datetime64):
        return str(np.datetime_as_string(given, unit="auto"))
    return str(given).strip().removesuffix(" 00:00:00")
