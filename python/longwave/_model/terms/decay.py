"""Logarithmic relaxation after a known event, as the ground shows after an earthquake."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from longwave._data.time import TimeGrid
from longwave._model.terms.base import Block, Given, Term, chosen_variant
from longwave._model.terms.step import Step
from longwave._support.arrays import Draws, Floats, Integers

_RATIO = 2**0.5


@dataclass(frozen=True)
class Decay(Step):
    """`size * log(1 + elapsed / constant)`. The constant is one of `constants`, in grid steps."""

    noun = kind = "decay"
    option = "decays"
    in_trend = has_variants = True

    constants: tuple[float, ...] = ()

    @classmethod
    def parse(cls, given: object, grid: TimeGrid) -> Self:
        event = super().parse(given, grid)
        # Beyond the time that is left, every constant gives much the same straight line.
        count = int(np.log(2 * max(grid.size - event.position, 2)) / np.log(_RATIO)) + 1
        return replace(event, constants=tuple((_RATIO ** np.arange(count) / 2).tolist()))

    @property
    def column_names(self) -> list[str]:
        return [f"decay {self.label}"] * len(self.constants)

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        elapsed = np.maximum(grid.first + np.arange(grid.size) - self.position, 0)
        return [np.log1p(elapsed / constant) for constant in self.constants]

    def blocks(self, columns: Floats) -> list[Block]:
        return Term.blocks(self, columns)

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        constants = np.array(self.constants)[chosen_variant(coefficients)]
        return {
            f"decay[{self.label}]": coefficients.sum(axis=0),
            f"decay_time[{self.label}]": constants * grid.step,
        }

    def check(self, observed: Integers) -> None:
        super().check(observed[observed != self.position])

    def note(self, draws: Draws, grid: TimeGrid) -> str:
        return (
            f"A decay adds decay * log(1 + t / decay_time), t {grid.unit}s after its event; "
            f"decay_time is found to within a factor of {_RATIO:.2g}."
        )
