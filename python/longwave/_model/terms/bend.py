"""A change of slope at a known time."""

from dataclasses import dataclass

import numpy as np

from longwave._data.time import TimeGrid
from longwave._model.terms.base import Given
from longwave._model.terms.step import Step
from longwave._support.arrays import Floats, Integers


@dataclass(frozen=True)
class Bend(Step):
    """The trend turns at `position`. The parameter is the slope after it less that before."""

    noun = kind = "bend"
    option = "bends"
    in_trend = True

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        return [np.maximum(grid.first + np.arange(grid.size) - self.position, 0) * grid.step]

    def check(self, observed: Integers) -> None:
        super().check(observed[observed != self.position])
