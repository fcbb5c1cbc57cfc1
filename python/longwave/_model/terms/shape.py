"""What lets a term be richer than a straight line or a fixed wave."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from longwave._model.terms.base import Block, Term
from longwave._support.arrays import Floats, Integers

# As many columns as the core takes in a learned block.
MOST_COLUMNS = 15


@dataclass(frozen=True)
class Shape(ABC):
    """Further columns of a term, made from its plain ones, whose size is learned.

    They are scaled so that standard normal coefficients give an effect of unit variance. With
    `odds` they may be absent. Like a term's, its fields are its saved form.
    """

    # Whether a row's columns depend on earlier rows.
    has_memory: ClassVar[bool] = False

    kind: str = field(init=False)
    odds: float | None = field(default=None, kw_only=True)

    @staticmethod
    def restored(saved: dict[str, Any]) -> "Shape":
        classes: list[Any] = Shape.__subclasses__()
        kinds = {own.kind: own for own in classes}
        shape: Shape = kinds[saved.pop("kind")](**saved)
        return shape

    @property
    @abstractmethod
    def width(self) -> int: ...

    @abstractmethod
    def columns(self, plain: Floats, places: Integers) -> Floats:
        """Return (rows, width), given (rows, plain columns) at these places on the grid."""

    def sustained(self, plain: Floats, places: Integers) -> Floats:
        """The same, had each row's values held for long."""
        return self.columns(plain, places)

    def blocks(self) -> list[Block]:
        return [Block(self.width, "learned", odds=math.inf if self.odds is None else self.odds)]


@dataclass(frozen=True)
class Shaped(Term):
    """A term whose plain columns are followed by those of its `shapes`."""

    shapes: tuple[Shape, ...] = field(default=(), kw_only=True, compare=False)

    def __post_init__(self) -> None:
        given: tuple[Any, ...] = self.shapes
        shapes = (Shape.restored(own) if isinstance(own, dict) else own for own in given)
        object.__setattr__(self, "shapes", tuple(shapes))

    @property
    def shape_width(self) -> int:
        return sum(shape.width for shape in self.shapes)

    def with_shape(self, shape: Shape, source: int = 0) -> Self:
        return replace(self, shapes=(*self.shapes, shape))

    def shape_places(self) -> Iterator[tuple[Shape, slice]]:
        """Yield each shape with its columns among the term's."""
        stop = len(self.column_names) - sum(shape.width for shape in self.shapes)
        for shape in self.shapes:
            yield shape, slice(stop, stop := stop + shape.width)

    def shaped(self, plain: Floats, places: Integers) -> Floats:
        """Return all its columns, given the plain ones at consecutive places."""
        return np.column_stack([plain, *(shape.columns(plain, places) for shape in self.shapes)])

    def shape_blocks(self) -> list[Block]:
        return [block for shape in self.shapes for block in shape.blocks()]

    def rows_of(self, plain: Floats, places: Integers, on_grid: Floats) -> Floats:
        """Like `shaped` for scattered rows. What has a memory is taken from their points."""
        rows = self.sustained(plain, places)
        for shape, own in self.shape_places():
            if shape.has_memory:
                rows[:, own] = on_grid[places, own]
        return rows

    def sustained(self, plain: Floats, places: Integers) -> Floats:
        """Like `shaped`, had each row's values held for long."""
        return self.shaped(plain, places)
