"""What every term of the design offers."""

import math
import numbers
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd

from longwave._data.time import TimeGrid
from longwave._support.arrays import Draws, Floats, Integers

# Gives a column of X, by name: numbers on the grid in hand, or a pandas Categorical by row.
Given = Callable[[str], Any]


class Block(NamedTuple):
    """The next `size` columns, with a role and a prior as cpp/engine/problem.hpp describes them."""

    size: int
    prior: str = "flat"
    role: str = "effect"
    position: int = 0
    odds: float = 1.0


@dataclass(frozen=True)
class Term(ABC):
    """Some columns of the design, and what their coefficients mean.

    Its fields are its saved form, so they hold only what JSON can, and are never renamed.
    """

    # What the report calls it, and what saved files do.
    noun: ClassVar[str]
    kind: ClassVar[str]
    # The argument of `fit` that lists terms of this kind, unless they come from X.
    option: ClassVar[str | None] = None
    in_trend: ClassVar[bool] = False
    # Whether its columns are alternatives, of which each draw uses just one.
    has_variants: ClassVar[bool] = False

    label: str

    @classmethod
    def parse(cls, given: object, grid: TimeGrid) -> Self:
        """Make the term from one item of its `option`."""
        raise NotImplementedError

    @property
    def column_names(self) -> list[str]:
        return [f"{self.noun} {self.label}"]

    @property
    def is_doubtful(self) -> bool:
        """Whether some draws may leave it out, though nothing is being selected."""
        return False

    @property
    def shape_width(self) -> int:
        """How many of its columns, the last ones, only refine what the others give."""
        return 0

    @abstractmethod
    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        """Return its values on the record's grid or on a later one, with NaN where unknown."""

    def at_own_times(self, grid: TimeGrid) -> list[Floats] | None:
        """Return its values by row, if they differ from those at the rows' points."""
        return None

    def blocks(self, columns: Floats) -> list[Block]:
        """Say how its `columns`, as they are on the grid, are to be fitted."""
        prior = "one of" if self.has_variants and columns.shape[1] > 1 else "flat"
        return [Block(columns.shape[1], prior, "trend" if self.in_trend else "effect")]

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        """Name draws of its coefficients, which run along the first axis, for users."""
        return {f"{self.kind}[{self.label}]": coefficients[0]}

    def check(self, observed: Integers) -> None:  # noqa: B027
        """Refuse to be fitted to the points at these positions."""

    def note(self, draws: Draws, grid: TimeGrid) -> str | None:
        """Return a sentence for the report on how to read its parameters."""
        return None


def chosen_variant(coefficients: Floats) -> Integers:
    """Return which of a term's variants each draw uses. The others' coefficients are zero."""
    return np.asarray(np.abs(coefficients).argmax(axis=0))


def polar(arrows: Any) -> tuple[Floats, Floats]:
    """Return the sizes and angles of complex draws, which run along the last axis."""
    # Cutting the circle opposite the mean direction keeps means and intervals meaningful.
    middle = np.angle(arrows.mean(axis=-1, keepdims=True)) % (2 * np.pi)
    return np.abs(arrows), middle + np.angle(arrows * np.exp(-1j * middle))


def position_of(time: object, grid: TimeGrid, name: str) -> float:
    """Return where a time lies. A whole year is exact, so it falls after the last 31 December."""
    position, text = grid.locate(time, name=name), spelling(time)
    if grid.is_dated and re.fullmatch(r"\d{4}", text):
        new_year = grid.locate(np.datetime64(f"{text}-01-01"))
        # The number may instead count days, as the file's times did.
        return new_year if abs(new_year - position) < 1 else position
    return position


def last_within(grid: TimeGrid, time: object, start: float) -> float:
    """Return the last point of a year, quarter, month or day that begins at `start`."""
    text = spelling(time)
    if grid.unit != "year" or not re.fullmatch(r"\d{1,4}|\d{4}((-\d\d){1,2}|Q\d)", text):
        return start
    after = int(text) + 1 if text.isdigit() else pd.Period(text) + 1
    following = position_of(after, grid, "the end of a period")
    # Ages run backwards, and a number may count days.
    is_period = 0 < (following - start) * grid.step < 1.01
    return math.ceil(following - 1e-9) - 1 if is_period else start


def spelling(given: object) -> str:
    """Return a time or period as the user wrote it, for a label."""
    if isinstance(given, numbers.Real) and not isinstance(given, np.timedelta64):
        return f"{float(given):.12g}"
    if isinstance(given, np.datetime64):
        return str(np.datetime_as_string(given, unit="auto"))
    return str(given).strip().removesuffix(" 00:00:00")
