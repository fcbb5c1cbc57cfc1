"""The terms that come from the columns of X."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from longwave._data.time import TimeGrid
from longwave._model.terms.base import Block, Given, polar
from longwave._model.terms.circular import Circular
from longwave._model.terms.curve import Curve
from longwave._model.terms.gradual import Gradual
from longwave._model.terms.shape import Shape, Shaped
from longwave._support.arrays import Draws, Floats, Integers


@dataclass(frozen=True)
class Covariate(Shaped):
    """Its shapes are made from its plain column `source`."""

    noun = kind = "covariate"

    source: int = field(default=0, kw_only=True)

    @property
    def is_circular(self) -> bool:
        return any(isinstance(shape, Circular) for shape in self.shapes)

    @property
    def plain_width(self) -> int:
        return 1

    @property
    def shape_width(self) -> int:
        return super().shape_width - 2 * self.is_circular

    @property
    def column_names(self) -> list[str]:
        return [self.label] * ((2 if self.is_circular else self.plain_width) + self.shape_width)

    def with_shape(self, shape: Shape, source: int = 0) -> Self:
        return replace(super().with_shape(shape), source=source)

    def straight(self, grid: TimeGrid, given: Given) -> list[Floats]:
        """Return its plain columns."""
        return [given(self.label)]

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        plain = self.straight(grid, given)
        if not self.shapes:
            return plain
        return list(self.shaped(np.column_stack(plain), grid.first + np.arange(grid.size)).T)

    def shaped(self, plain: Floats, places: Integers) -> Floats:
        return self._joined(plain, lambda shape, own: shape.columns(own, places))

    def sustained(self, plain: Floats, places: Integers) -> Floats:
        return self._joined(plain, lambda shape, own: shape.sustained(own, places))

    def held_at(self, values: Floats, places: Integers) -> Floats:
        """Return (values, columns), had it long been at each value by these places on the grid."""
        return self.sustained(np.repeat(values[:, None], self.plain_width, axis=1), places)

    def _joined(self, plain: Floats, made: Callable[[Shape, Floats], Floats]) -> Floats:
        for shape in self.shapes:
            plain = shape.tapered(plain) if isinstance(shape, Curve) else plain
        further = (made(shape, plain[:, [self.source]]) for shape in self.shapes)
        return np.column_stack([plain[:, : 0 if self.is_circular else None], *further])

    def blocks(self, columns: Floats) -> list[Block]:
        if self.is_circular:
            return self.shape_blocks()
        plain = columns[:, : columns.shape[1] - self.shape_width]
        own = super().blocks(plain) if self.has_variants else [*map(_block_of, plain.T)]
        return own + self.shape_blocks()

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        if self.is_circular:
            size, angle = polar(coefficients[0] + 1j * coefficients[1])
            return {f"amplitude[{self.label}]": size, f"direction[{self.label}]": np.degrees(angle)}
        beta = coefficients[: self.plain_width].sum(axis=0)
        for shape, own in self.shape_places():
            if isinstance(shape, Gradual):
                lasting = shape.responses(np.array(shape.windows[-1:]))[0]
                beta = beta + np.tensordot(lasting, coefficients[own], 1)
        return {f"beta[{self.label}]": beta}

    def cause(self, name: str, draws: Draws) -> str:
        """Return the words that follow the size of the effect `name` in a sentence."""
        return f"per unit of {name}"


@dataclass(frozen=True)
class Category(Covariate):
    """The first of its `levels` is the baseline, and has no column."""

    kind = "category"

    levels: list[str]

    @classmethod
    def of(cls, name: str, values: "pd.Categorical[Any]") -> "Category":
        levels = list(dict.fromkeys(map(level_name, values.remove_unused_categories().categories)))
        if len(levels) < 2:
            raise ValueError(f"X column {name!r} has only one category; drop it.")
        if len(levels) > len(values) / 2:
            raise ValueError(
                f"X column {name!r} has {len(levels):,} different labels, such as {levels[0]!r}, "
                f"in {len(values):,} rows, too many for categories; convert it to numbers or drop "
                "it."
            )
        return cls(name, levels)

    @property
    def column_names(self) -> list[str]:
        return [f"{self.label}={level}" for level in self.levels[1:]]

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        present = given(self.label).remove_unused_categories()
        names = [self._name_of(level) for level in present.categories]
        if unknown := sorted(set(names) - set(self.levels)):
            raise ValueError(
                f"X column {self.label!r} has the category {unknown[0]!r}, which the fit never "
                f"saw; use one of {', '.join(self.levels[:10])}."
            )
        return [
            np.take([*(name == level for name in names), np.nan], present.codes)
            for level in self.levels[1:]
        ]

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        return {f"beta[{n}]": c for n, c in zip(self.column_names, coefficients, strict=True)}

    def _name_of(self, level: object) -> str:
        """A number stands for the label that spells it, as 1.1 does for "1.10"."""
        if not isinstance(level, float | np.floating):
            return level_name(level)
        spelt = [name for name in self.levels if pd.to_numeric(name, errors="coerce") == level]
        if len(spelt) > 1:
            raise ValueError(
                f"{level:g} in X column {self.label!r} could be the category {spelt[0]!r} or "
                f"{spelt[1]!r}; give it as text, or in rows at the end of the data file."
            )
        return spelt[0] if spelt else level_name(level)

    def cause(self, name: str, draws: Draws) -> str:
        return f"for {name}"

    def note(self, draws: Draws, grid: TimeGrid) -> str:
        return f"The categories of {self.label} are compared with {self.levels[0]}."


def _block_of(column: Floats) -> Block:
    """A covariate that only switches on, or only turns, is as good as a given step or bend."""
    known = np.flatnonzero(~np.isnan(column))
    rises = np.diff(column[known]) / np.diff(known)
    rounding = 1e-6 * np.abs(rises).max(initial=0)
    for role, changes in (("step", rises), ("bend", np.diff(rises))):
        if (places := np.flatnonzero(np.abs(changes) > rounding)).size == 1:
            return Block(1, role=role, position=int(known[places[0] + 1]))
    return Block(1)


def level_name(level: object) -> str:
    """Spell a category so that 2 and 2.0 are the same one, and white space is all alike."""
    if isinstance(level, float | np.floating) and float(level).is_integer():
        return str(int(level))
    return " ".join(str(level).split())
