"""A wave of known period."""

import calendar
import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from longwave._data.time import TimeGrid
from longwave._data.time.units import DAYS_PER_YEAR
from longwave._model.terms.base import Given, Term, spelling
from longwave._support.arrays import Draws, Floats


@dataclass(frozen=True)
class Cycle(Term):
    """`amplitude * cos(angle - phase)`, where the angle is `start` at the grid's first point.

    A cycle of exactly two steps only `alternates`, and takes one column in place of two.
    """

    noun = kind = "cycle"
    option = "cycles"

    period: float
    start: float
    alternates: bool

    @classmethod
    def parse(cls, given: object, grid: TimeGrid) -> Self:
        length, label = grid.period(given, name="a period in cycles"), spelling(given)
        alternates = math.isclose(length, 2 * grid.step, rel_tol=1e-6)
        if length < 2 * grid.step and not alternates:
            raise ValueError(
                f"The cycle {label!r} is shorter than two steps of the series "
                f"({grid.describe()}), so it cannot be seen; drop it from cycles."
            )
        return cls(label, length, 2 * math.pi * (_time_since_origin(grid) / length % 1), alternates)

    @property
    def column_names(self) -> list[str]:
        return [f"cycle {self.label} ({wave})" for wave in ("cosine", "sine")][
            : 2 - self.alternates
        ]

    def columns(self, grid: TimeGrid, given: Given | None = None) -> list[Floats]:
        turned = 2 * np.pi * (grid.elapsed() / self.period % 1)
        if self.alternates:
            return [np.cos(turned)]
        return [np.cos(self.start + turned), np.sin(self.start + turned)]

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        if self.alternates:
            arrows = coefficients[0] * np.exp(1j * self.start)
        else:
            arrows = coefficients[0] + 1j * coefficients[1]
        # Cutting the circle opposite the mean direction keeps means and intervals meaningful.
        middle = np.angle(arrows.mean(axis=-1, keepdims=True)) % (2 * np.pi)
        return {
            f"amplitude[{self.label}]": np.abs(arrows),
            f"phase[{self.label}]": middle + np.angle(arrows * np.exp(-1j * middle)),
        }

    def note(self, draws: Draws, grid: TimeGrid) -> str:
        turn = (draws[f"phase[{self.label}]"].mean() - self.start) / (2 * math.pi) % 1
        peak = grid.label(int(np.abs(grid.elapsed() - turn * self.period).argmin()))
        # A bare number is easily meant as steps, and is not.
        unit = f"-{grid.unit}" * (self.label[-1].isdigit() and grid.unit != "unit")
        return f"Phases are in radians; the {self.label}{unit} cycle first peaks near {peak}."


def _time_since_origin(grid: TimeGrid) -> float:
    """Phases count from time zero or, for dates, from the New Year before the first point."""
    first = float(grid.window(0, 1).coordinates()[0])
    if not grid.is_dated:
        return first
    if grid.step * 12 > 0.99:
        return first % 1
    return first % 1 * (365 + calendar.isleap(math.floor(first))) / DAYS_PER_YEAR
