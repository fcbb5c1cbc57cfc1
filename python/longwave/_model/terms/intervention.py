"""A departure from the series' course, from a known time and of unknown shape."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from longwave._data.faults import UnfitError
from longwave._data.time import TimeGrid
from longwave._model.terms.base import Block, Given, Term, last_within, position_of, spelling
from longwave._model.terms.shape import MOST_COLUMNS
from longwave._model.terms.step import Step
from longwave._support.arrays import Floats, Integers
from longwave._support.checks import as_list


@dataclass(frozen=True)
class Intervention(Term):
    """It acts from `position` up to `stop`, or for good, and is seen for `length` steps.

    The first column is its average effect. The others are ramps that level off after `paces`
    steps, less their own averages, so the effect may build up, fade or turn, and fastest at first.
    Their size is learned, unless the effect `is_free`.
    """

    noun = kind = "intervention"
    option = "interventions"

    position: int
    stop: int | None
    length: int
    paces: Sequence[int]
    is_free: bool = False

    @classmethod
    def parse(cls, given: object, grid: TimeGrid) -> Self:
        start, end = as_list(given)
        first = math.ceil(position_of(start, grid, "a time in interventions") - 1e-9)
        label, stop = spelling(start), None
        if end is not None:
            last = position_of(end, grid, "a time in interventions")
            stop = math.floor(max(last, last_within(grid, end, last)) + 1e-9) + 1
            label += f" to {spelling(end)}"
            if stop <= first:
                raise ValueError(f"The intervention {label} must not end before it starts.")
        if not 0 < first < grid.size:
            raise ValueError(
                f"The intervention {label} does not start inside the record ({grid.describe()}); "
                "correct it or drop it from interventions."
            )
        length = min(stop or grid.size, grid.size) - first
        return cls(label, first, stop, length, _paces(length))

    def seen_at(self, observed: Integers, *, is_free: bool) -> Self:
        """Cut it to these points. A free effect turns only at some of them, so it can be fitted."""
        self.check(observed)
        length = min(self.length, int(observed[-1]) + 1 - self.position)
        if not is_free:
            return replace(self, length=length, paces=_paces(length))
        inside = observed[(observed >= self.position) & (observed < self.window.stop)]
        ranks = np.linspace(0, inside.size - 1, min(inside.size, MOST_COLUMNS + 1))[1:]
        paces = inside[ranks.round().astype(int)] - self.position + 1
        return replace(self, length=length, paces=tuple(paces.tolist()), is_free=True)

    @property
    def window(self) -> slice:
        return slice(self.position, self.position + self.length)

    @property
    def shape_width(self) -> int:
        return 0 if self.is_free else len(self.paces)

    @property
    def column_names(self) -> list[str]:
        name = f"intervention {self.label}"
        return [name, *(f"{name} (ramp of {pace} steps)" for pace in self.paces)]

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        places = grid.first + np.arange(grid.size)
        acts = (places >= self.position) & (places < (self.stop or np.inf))
        columns = [acts.astype(float)]
        for pace in self.paces:
            average = 1 - (pace - 1) / (2 * self.length)
            columns.append(acts * (np.minimum((places - self.position + 1) / pace, 1) - average))
        return columns

    def blocks(self, columns: Floats) -> list[Block]:
        # Whatever is new in the window is its doing, so blocks with no columns keep the trend's own
        # jumps and bends out. Each clears the root of the record's length around it.
        last, stride = self.window.stop - 1, max(1, math.isqrt(self.length) // 2)
        places = [*range(self.position, last, stride), last]
        blocks = [Block(0, role=role, position=at) for role in ("step", "bend") for at in places]
        blocks.append(Block(columns.shape[1] - self.shape_width))
        return blocks + [Block(self.shape_width, "learned", odds=math.inf)] * bool(self.shape_width)

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        return {f"impact[{self.label}]": coefficients[0]}

    def check(self, observed: Integers) -> None:
        inside = (observed >= self.position) & (observed < self.window.stop)
        if observed[0] >= self.position or not inside.any():
            raise UnfitError(
                f"The intervention {self.label} has no observation "
                f"{'before' if inside.any() else 'during'} it; drop it from interventions."
            )


def _paces(length: int) -> tuple[int, ...]:
    """Return about two to the octave, from two steps up to the length."""
    count = min(MOST_COLUMNS, math.ceil(2 * math.log2(length)) - 1) if length > 1 else 0
    return tuple(np.unique(np.geomspace(length, 2, count).round().astype(int)).tolist())


def check_apart(terms: list[Term]) -> None:
    """Refuse an intervention that starts together with another, or with a step, bend or decay."""
    timed = [term for term in terms if isinstance(term, Step | Intervention)]
    for term in (term for term in timed if isinstance(term, Intervention)):
        for other in timed:
            if other is not term and other.position == term.position:
                raise ValueError(
                    f"The intervention {term.label} starts with the {other.noun} {other.label}, so "
                    "their effects cannot be told apart; drop one."
                )
