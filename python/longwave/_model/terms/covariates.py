"""The terms that come from the columns of X."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time import TimeGrid
from longwave._model.terms.base import Block, Given, Term
from longwave._support.arrays import Draws, Floats


@dataclass(frozen=True)
class Covariate(Term):
    noun = kind = "covariate"

    @property
    def column_names(self) -> list[str]:
        return [self.label]

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        return [given(self.label)]

    def blocks(self, columns: Floats) -> list[Block]:
        return super().blocks(columns) if self.has_variants else [*map(_block_of, columns.T)]

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        return {f"beta[{n}]": c for n, c in zip(self.column_names, coefficients, strict=True)}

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
