"""A wave of known period."""

import calendar
import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from longwave._data.time import TimeGrid
from longwave._data.time.units import DAYS_PER_YEAR
from longwave._model.terms.base import Block, Given, polar, spelling
from longwave._model.terms.shape import Shaped
from longwave._support.arrays import Draws, Floats, Integers
from longwave._support.checks import check_choice


@dataclass(frozen=True)
class Cycle(Shaped):
    """`amplitude * cos(angle - phase)`, where the angle is `start` at the grid's first point.

    A cycle of exactly two steps only `alternates`, and takes one column in place of two. Where
    rows have their own times, one that is no longer shows only at those, and elsewhere keeps its
    `usual` columns. With `odds`, it may be absent, and its size has a prior. `course` is "fixed" or
    "changing", if the user said which.
    """

    noun = kind = "cycle"
    option = "cycles"

    period: float
    start: float
    alternates: bool
    usual: tuple[float, ...] = ()
    odds: float | None = field(default=None, compare=False)
    course: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "usual", tuple(self.usual))  # It is saved as a list.

    @classmethod
    def parse(cls, given: object, grid: TimeGrid) -> Self:
        course = None
        if isinstance(given, str) and "=" in given:
            given, _, asked = given.partition("=")
            course = check_choice(f"The cycle {given!r}", asked.strip(), ("changing", "fixed"))
        length, label = grid.period(given, name="a period in cycles"), spelling(given)
        is_two_steps = math.isclose(length, 2 * grid.step, rel_tol=1e-6)
        alternates = is_two_steps and grid.own_times is None
        start = 2 * math.pi * (_time_since_origin(grid) / length % 1)
        cycle = cls(label, length, start, alternates, course=course)
        if alternates or (length > 2 * grid.step and not is_two_steps):
            return cycle
        if grid.own_times is None:
            raise ValueError(
                f"The cycle {label!r} is shorter than two steps of the series "
                f"({grid.describe()}), so it cannot be seen; drop it from cycles."
            )
        usual = np.mean(cycle._waves(grid.own_times.elapsed), axis=1)
        return replace(cycle, usual=tuple(usual.tolist()))

    @property
    def column_names(self) -> list[str]:
        parts = ["cosine", "sine"][: 2 - self.alternates] + ["change"] * self.shape_width
        return [f"cycle {self.label} ({part})" for part in parts]

    def is_harmonic_of(self, other: "Cycle") -> bool:
        """Whether it repeats a whole number of times, up to six, in the other's period."""
        times = other.period / self.period
        return 1 <= round(times) <= 6 and abs(times / round(times) - 1) < 2e-3

    @property
    def is_doubtful(self) -> bool:
        return self.odds is not None

    def columns(self, grid: TimeGrid, given: Given | None = None) -> list[Floats]:
        waves = [np.full(grid.size, value) for value in self.usual] or self._waves(grid.elapsed())
        return list(self.shaped(np.column_stack(waves), grid.first + np.arange(grid.size)).T)

    def at_own_times(self, grid: TimeGrid) -> list[Floats] | None:
        if (own := grid.own_times) is None:
            return None
        return list(self.as_at(own.elapsed, np.rint(own.places).astype(np.int64)).T)

    def as_at(self, elapsed: Floats, places: Integers) -> Floats:
        """Return its columns so long after the grid's start, with the size it had at `places`."""
        return self.shaped(np.column_stack(self._waves(elapsed)), places)

    def blocks(self, columns: Floats) -> list[Block]:
        size = 2 - self.alternates
        own = Block(size) if self.odds is None else Block(size, "learned", odds=self.odds)
        return [own, *self.shape_blocks()]

    def _waves(self, elapsed: Floats) -> list[Floats]:
        turned = 2 * np.pi * (elapsed / self.period % 1)
        if self.alternates:
            return [np.cos(turned)]
        return [np.cos(self.start + turned), np.sin(self.start + turned)]

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        if self.alternates:
            arrows = coefficients[0] * np.exp(1j * self.start)
        else:
            arrows = coefficients[0] + 1j * coefficients[1]
        names = f"amplitude[{self.label}]", f"phase[{self.label}]"
        return dict(zip(names, polar(arrows), strict=True))

    def note(self, draws: Draws, grid: TimeGrid) -> str:
        turn = (draws[f"phase[{self.label}]"].mean() - self.start) / (2 * math.pi) % 1
        if self.usual:
            return "Phases are in radians."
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
