"""The effect of a direction, which comes back to itself after 360 degrees."""

from dataclasses import dataclass, field

import numpy as np

from longwave._model.terms.base import Block
from longwave._model.terms.shape import Shape
from longwave._support.arrays import Floats, Integers

_ORDERS = np.arange(1, 8)
# Those of a periodic smoothing spline, after the first harmonic, which has no prior.
_SIZES = np.append(1, _ORDERS[1:] ** -2.0 / np.linalg.norm(_ORDERS[1:] ** -2.0))


@dataclass(frozen=True)
class Circular(Shape):
    """A wave around the compass, which takes the straight line's place, and any finer detail."""

    kind: str = field(default="circular", init=False)

    @property
    def width(self) -> int:
        return 2 * _ORDERS.size

    def columns(self, plain: Floats, places: Integers) -> Floats:
        waves = np.exp(1j * np.radians(plain[:, :1]) * _ORDERS) * _SIZES
        return np.stack([waves.real, waves.imag], axis=2).reshape(len(plain), -1)

    def blocks(self) -> list[Block]:
        return [Block(2), Block(self.width - 2, "learned")]
