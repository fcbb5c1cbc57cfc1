"""A jump at a known time."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from longwave._data.faults import UnfitError
from longwave._data.time import TimeGrid
from longwave._model.terms.base import Given, Term, spelling
from longwave._support.arrays import Floats, Integers


@dataclass(frozen=True)
class Step(Term):
    """`position` is the first grid point at the new level."""

    noun = kind = "step"
    option = "steps"

    position: int

    @classmethod
    def parse(cls, given: object, grid: TimeGrid) -> Self:
        position, label = grid.locate(given, name=f"a time in {cls.option}"), spelling(given)
        if not 1e-9 < position < grid.size - 1 + 1e-9:
            raise ValueError(
                f"The {cls.noun} at {label} is not inside the record ({grid.describe()}); "
                f"correct it or drop it from {cls.option}."
            )
        return cls(label, math.ceil(position - 1e-9))

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        return [(grid.first + np.arange(grid.size) >= self.position).astype(float)]

    def check(self, observed: Integers) -> None:
        if not observed[0] < self.position <= observed[-1]:
            raise UnfitError(
                f"The {self.noun} at {self.label} has observations on one side only; "
                f"drop it from {self.option}."
            )
