"""The square of time, which makes a line a parabola."""

from dataclasses import dataclass

import numpy as np

from longwave._data.time import TimeGrid
from longwave._model.terms.base import Given, Term
from longwave._support.arrays import Floats


@dataclass(frozen=True)
class Curvature(Term):
    """The parameter is the trend's second derivative. `middle` only keeps the column small."""

    noun = kind = "acceleration"
    in_trend = True

    middle: int

    @property
    def column_names(self) -> list[str]:
        return ["the square of time"]

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        return [((grid.first + np.arange(grid.size) - self.middle) * grid.step) ** 2 / 2]

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        return {"acceleration": coefficients[0]}
