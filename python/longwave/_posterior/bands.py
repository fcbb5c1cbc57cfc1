"""Pointwise and simultaneous bands around a curve, from its draws, a block of points at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from longwave._support.arrays import Floats, Singles

_BLOCK_CELLS = 2**19
# With fewer draws, a mean and a variance place the band better than sample quantiles do.
_LEAST_FOR_QUANTILES = 160
# A sample quantile is trusted only with this many draws beyond it.
_LEAST_IN_TAIL = 4
_MOST_PROPORTIONAL = 3
_TINY = 1e-25


@dataclass(frozen=True)
class Curves:
    """Draws of a curve, which are never all in memory at once.

    `deviations(points)` returns a new (points, count) array of draws less `mean`. `sd` is given
    where the posterior is close to normal and its standard deviation is known more exactly.
    """

    mean: Floats
    count: int
    deviations: Callable[[slice], NDArray[np.float32]]
    sd: Floats | None = None

    @classmethod
    def of(cls, draws: Callable[[slice], Singles], length: int, count: int) -> "Curves":
        """From a function that returns the draws themselves, (points, count)."""
        mean = np.empty(length)
        for points, block in cls(mean, count, draws).blocks():
            mean[points] = block.mean(axis=1, dtype=float)
        return cls(
            mean, count, lambda points: draws(points) - mean[points, None].astype(np.float32)
        )

    def blocks(self) -> Iterator[tuple[slice, NDArray[np.float32]]]:
        for points in point_blocks(slice(0, len(self.mean)), self.count):
            yield points, self.deviations(points)


def point_blocks(window: slice, draws: int) -> Iterator[slice]:
    """Cut a window into stretches at which so many draws can be held at once."""
    width = max(1, _BLOCK_CELLS // draws)
    for start in range(window.start, window.stop, width):
        yield slice(start, min(start + width, window.stop))


def band(curves: Curves, level: float, *, simultaneous: bool) -> tuple[Floats, Floats]:
    """Return limits that hold the curve with probability `level`, at each point or at all."""
    below, above = _pointwise(curves, (1 - level) / 2)
    if simultaneous:
        reach = _simultaneous(curves, 1 - level)
        below, above = np.maximum(below, reach), np.maximum(above, reach)
    return curves.mean - below, curves.mean + above


def _pointwise(curves: Curves, tail: float) -> tuple[Floats, Floats]:
    normal = -NormalDist().inv_cdf(tail)
    if curves.sd is not None:
        return normal * curves.sd, normal * curves.sd
    below, above = np.empty_like(curves.mean), np.empty_like(curves.mean)
    if curves.count < _LEAST_FOR_QUANTILES:
        from scipy.special import stdtrit

        student = -stdtrit(curves.count, tail)
        for points, block in curves.blocks():
            above[points] = student * _root_mean_square(block)
        return above, above
    # Further out than the draws reach, the band grows as a normal one would.
    trusted = max(tail, _LEAST_IN_TAIL / (curves.count + 1))
    stretch = normal / -NormalDist().inv_cdf(trusted) if trusted > tail else 1.0
    for points, block in curves.blocks():
        block.sort(axis=1)
        below[points] = -stretch * _quantile(block, trusted)
        above[points] = stretch * _quantile(block, 1 - trusted)
    return np.maximum(below, 0), np.maximum(above, 0)


def _simultaneous(curves: Curves, tail: float) -> Floats:
    """Return the distance from the mean that whole draws stay within.

    The band grows as a multiple of the local standard deviation up to `_MOST_PROPORTIONAL`, and
    then by equal amounts everywhere. Draws that stray further have some rare local feature, and
    scaling every point's deviation by their multiple would make the band flare absurdly.
    """
    count, sd = curves.count, curves.sd
    if sd is None:
        sd = np.concatenate([_root_mean_square(block) for _, block in curves.blocks()])
    typical = max(float(sd.mean()), _TINY)
    multiples, excesses = np.zeros(count), np.zeros(count)
    for points, block in curves.blocks():
        np.abs(block, out=block)
        local = sd[points, None].astype(np.float32)
        if curves.sd is None:
            # A draw inflates the deviation that it is measured by, and the true curve cannot.
            # So measure each by the other draws alone.
            local = np.sqrt(np.maximum(count * local**2 - block**2, 0) / (count - 1))
        multiples = np.maximum(multiples, (block / (local + _TINY)).max(axis=0))
        excesses = np.maximum(excesses, (block - _MOST_PROPORTIONAL * local).max(axis=0))
    needed = np.minimum(multiples, _MOST_PROPORTIONAL) + excesses / typical
    trusted = max(tail, min(0.5, 2 / (count + 1)))
    size = float(_quantile(np.sort(needed)[None], 1 - trusted)[0])
    reach = min(size, _MOST_PROPORTIONAL) * sd + max(size - _MOST_PROPORTIONAL, 0) * typical
    # Beyond the draws' reach, it grows as the largest of many normal deviates would.
    return np.asarray(np.hypot(reach, np.sqrt(2 * np.log(trusted / tail)) * sd))


def _root_mean_square(block: NDArray[np.float32]) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", block, block) / block.shape[1]), dtype=float)


def _quantile(ordered: NDArray[np.floating], probability: float) -> Floats:
    """Return the value in each sorted row that a further draw falls below with `probability`."""
    last = ordered.shape[1] - 1
    rank = min(max(probability * (last + 2) - 1, 0), last)
    low, high = ordered[:, int(rank)], ordered[:, min(int(rank) + 1, last)]
    return np.asarray(low + (rank % 1) * (high - low), dtype=float)
