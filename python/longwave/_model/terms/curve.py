"""An effect that is a smooth curve in its covariate."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from longwave._model.terms.shape import Shape
from longwave._support.arrays import Floats, Integers

_KNOTS = 12
# Directions with less than this share of the largest one's prior spread are left out.
_LEAST_SPREAD = 2e-3
_MOST_VALUES = 2000


@dataclass(frozen=True)
class Curve(Shape):
    """A cubic smoothing spline with `knots` at quantiles, less its straight line over the record.

    It is smooth in `log(1 + skew * (x - middle))`, which evens out a skewed covariate. `weights`
    take the pieces to the columns. Past the knots it goes on straight or, if it `tapers`, as
    that logarithm does along the covariate's long tail.
    """

    kind: str = field(default="curved", init=False)

    knots: list[float]
    middle: float
    skew: float
    weights: list[list[float]]
    tapers: bool = False

    @classmethod
    def of(cls, values: Floats) -> Self:
        """`values` are those that are fitted, of which at least three differ."""
        distinct = np.unique(values)
        shares = (1 - np.cos(np.linspace(0, np.pi, _KNOTS))) / 2
        knots = np.unique(np.quantile(distinct, shares, method="nearest"))
        bare = cls(knots.tolist(), *_evening(distinct), [])
        # These mixtures of the cubes are straight at both ends, and of equal roughness.
        even = bare._evened(knots)
        natural = np.linalg.svd(np.vstack([even**0, even]))[2][2:].T
        roughness, turns = np.linalg.eigh(natural.T @ np.abs(even - even[:, None]) ** 3 @ natural)
        smooth = roughness > 1e-10 * roughness[-1]
        mixtures = np.zeros((knots.size + 3, smooth.sum() + 1))
        mixtures[2, 0] = 0.5
        mixtures[3:, 1:] = natural @ turns[:, smooth] / np.sqrt(roughness[smooth])
        pieces = bare._pieces(values)
        mixtures[:2] = -np.linalg.lstsq(pieces[:, :2], pieces @ mixtures, rcond=None)[0]
        sample = pieces[:: -(-len(pieces) // _MOST_VALUES)] @ mixtures
        directions = np.linalg.svd(sample, full_matrices=False)[2].T
        spreads = (pieces @ mixtures @ directions).std(axis=0)
        kept = directions[:, spreads > _LEAST_SPREAD * spreads.max()]
        return replace(bare, weights=(mixtures @ kept / np.linalg.norm(spreads)).tolist())

    @property
    def width(self) -> int:
        return len(self.weights[0])

    def tapered(self, values: Floats) -> Floats:
        """Draw in the values that lie past the knots, for all of the covariate's columns."""
        if not (self.tapers and self.skew):
            return values
        end = self.knots[-1 if self.skew > 0 else 0]
        rate = self.skew / (1 + self.skew * (end - self.middle))
        beyond = np.maximum(rate * (values - end), 0)
        return np.where(beyond > 0, end + np.log1p(beyond) / rate, values)

    def columns(self, plain: Floats, places: Integers) -> Floats:
        values, weights = plain[:, 0], np.array(self.weights)
        inside = values.clip(self.knots[0], self.knots[-1])
        columns = self._pieces(inside) @ weights
        for end, inner in ((self.knots[0], self.knots[1]), (self.knots[-1], self.knots[-2])):
            past, step = (values - end) * np.sign(end - inner) > 0, (inner - end) / 100
            rise = np.diff(self._pieces(np.array([end, end + step])) @ weights, axis=0)
            columns[past] += (values[past, None] - end) / step * rise
        return np.asarray(columns)

    def _evened(self, values: Floats) -> Floats:
        """From 0 at the first knot to 1 at the last."""
        even = np.append(values, [self.knots[0], self.knots[-1]]) - self.middle
        even = np.log1p(self.skew * even) if self.skew else even
        return np.asarray((even[:-2] - even[-2]) / (even[-1] - even[-2]))

    def _pieces(self, values: Floats) -> Floats:
        even = self._evened(values)
        gaps = np.abs(even[:, None] - self._evened(np.array(self.knots)))
        straight = (values - self.middle) / (self.knots[-1] - self.knots[0])
        return np.column_stack([np.ones(values.size), straight, even, gaps * gaps * gaps])


def _evening(distinct: Floats) -> tuple[float, float]:
    """Return the middle, and the skew that puts the outer twentieths equally far from it."""
    least, low, middle, high, most = np.quantile(distinct, [0, 0.05, 0.5, 0.95, 1]).tolist()
    skew = 1 / (middle - low) - 1 / (high - middle)
    # The logarithm's pole stays clear of the values.
    lowest, highest = (
        -1 / (most - middle + (most - high) / 2),
        1 / (middle - least + (low - least) / 2),
    )
    return middle, min(max(skew, lowest), highest) * (abs(skew) * (high - low) > 1e-6)
