"""A coefficient, or a cycle's pair of them, that changes along the record."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from longwave._model.terms.shape import MOST_COLUMNS, Shape
from longwave._support.arrays import Floats, Integers


@dataclass(frozen=True)
class Varying(Shape):
    """Each of `count` plain columns, less `centre` and over `spread`, times functions of time.

    With no `swings` that is a line, which goes on past the record. Otherwise they are the slowest
    swings of a random walk about its line, which stays where it ends. All average zero from `first`
    to `last`.
    """

    kind: str = field(default="varying", init=False)

    first: int
    last: int
    count: int
    swings: int = 0
    centre: float = 0.0
    spread: float = 1.0

    @classmethod
    def pair(
        cls, span: slice, count: int, swings: int, centre: float = 0.0, spread: float = 1.0
    ) -> list[Self]:
        """Return the steady change and, if there is room for swings, the wandering one."""
        swings = min(swings, MOST_COLUMNS // count)
        return [
            cls(span.start, span.stop - 1, count, own, centre, spread)
            for own in [0] + [swings] * (swings > 1)
        ]

    @property
    def width(self) -> int:
        return self.count * max(self.swings, 1)

    def courses(self, places: Integers | Floats) -> Floats:
        """Return (places, functions of time), per unit of a plain column."""
        along = (places[:, None] - self.first + 0.5) / (self.last - self.first + 1)
        if not self.swings:
            return np.asarray((along - 0.5) * 12**0.5 / self.spread)
        orders, along = np.arange(2, self.swings + 2), along.clip(0, 1)
        # Each is less its own line, or the sampler would be slow to trade one for the other.
        tilts = -24 / (np.pi * orders) ** 2 * (orders % 2)
        waves = (np.cos(np.pi * orders * along) - tilts * (along - 0.5)) / orders
        return np.asarray(waves * np.sqrt(2 / np.sum(1 / orders**2)) / self.spread)

    def columns(self, plain: Floats, places: Integers) -> Floats:
        products = (plain - self.centre)[:, :, None] * self.courses(places)[:, None, :]
        return np.asarray(products.reshape(len(plain), -1))
