"""Rebuilds the model's mean from the draws, and takes it to the units of y.

`points` are a slice of the whole grid, and `draws` are numbers among all of the posterior's draws.
Blocks are (points, draws).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from longwave._posterior.bands import point_blocks
from longwave._posterior.family import bounds, families, seen_mean
from longwave._posterior.record import Record
from longwave._support.arrays import Flags, Floats, Integers

_BLOCK_CELLS = 2**20
_DRAWS_AVERAGED = 500
_ALL = slice(None)


@dataclass(frozen=True)
class Mean:
    """Some parts of the mean, on the standardised scale that is fitted.

    They are the design's `columns` and, with `trend`, the line or the free curve, which may be
    without its `jumps`. A draw is `basis @ weights` plus its `free` curve, so that whatever is
    linear in time can be worked out on the few columns of the basis. Where a family bends
    the sum of the trend and other columns, only `at` and `average` allow for that.
    """

    record: Record
    columns: Flags
    trend: bool = True
    jumps: bool = True

    @classmethod
    def whole(cls, record: Record) -> Self:
        return cls(record, np.ones_like(record.design.in_trend))

    @classmethod
    def of_trend(cls, record: Record, *, jumps: bool = True) -> Self:
        """With its known bends, decays and curvature."""
        return cls(record, record.design.in_trend, jumps=jumps)

    @property
    def is_free(self) -> bool:
        return self.trend and self.record.posterior.has_free_trend

    @property
    def draws(self) -> Integers:
        """The draws that can be rebuilt."""
        posterior = self.record.posterior
        return posterior.kept if self.is_free else np.arange(posterior.level.size)

    @cached_property
    def weights(self) -> Floats:
        """(all draws, basis): the level, the slope and the coefficients."""
        posterior = self.record.posterior
        line = [posterior.level * (self.trend and not self.is_free), posterior.slope * self.trend]
        return np.column_stack([*line, posterior.coefficients[:, self.columns]])

    def basis(self, points: slice = _ALL) -> Floats:
        """Return (points, basis). A free curve goes on past its span at its average slope."""
        places, last = self._places(points), self.record.data.values.size - 1
        times = places - (places.clip(0, last) if self.is_free else last / 2)
        columns = np.nan_to_num(self.record.design.matrix[points, self.columns])
        return np.column_stack([np.ones(places.size), times, columns])

    def free(self, points: slice, draws: Integers) -> Floats:
        """Return a block of the free curve alone."""
        posterior, rows = self.record.posterior, self.record.posterior.kept_rows[draws]
        length = posterior.trend_mean.size
        inside = self._places(points).clip(0, length - 1)
        stretch = slice(inside[0], inside[-1] + 1)
        curves = posterior.trend_draws[rows, stretch].astype(float)
        if not self.jumps:
            for curve, row in zip(curves, rows, strict=True):
                curve -= posterior.jumps.impulses(row, length).cumsum()[stretch]
        return np.asarray(curves.T[inside - inside[0]])

    def free_blocks(self) -> Iterator[tuple[slice, Floats]]:
        """Yield the free curve over its whole span, for a few of the kept draws at a time."""
        width = max(1, _BLOCK_CELLS // self.record.data.values.size)
        for start in range(0, self.draws.size if self.is_free else 0, width):
            rows = slice(start, start + width)
            yield rows, self.free(self.record.data.span, self.draws[rows])

    def at(self, points: slice, draws: Integers) -> Floats:
        if self._is_bent:
            centres = replace(self, record=self.record.gaussian).at(points, draws)
            return seen_mean(self.record, centres, self._places(points), draws, ~self.columns)
        block = self.basis(points) @ self.weights[draws].T
        if self.is_free:
            block += self.free(points, draws)
        return np.asarray(block)

    def average(self) -> Floats:
        """Return the mean over all draws, along the grid. The jumps are in it."""
        if self._is_bent:
            draws = self.draws[:: -(-self.draws.size // _DRAWS_AVERAGED)]
            blocks = point_blocks(slice(0, self.record.data.grid.size), draws.size)
            return np.concatenate([self.at(points, draws).mean(axis=1) for points in blocks])
        average = self.basis() @ self.weights.mean(axis=0)
        if self.is_free:
            average += self.record.posterior.trend_mean.take(self._places(_ALL), mode="clip")
        return np.asarray(average)

    def summed(self, shares: Floats) -> Floats:
        """Return, for each of `draws`, its sum over the fitted span in these `shares`."""
        sums = self.weights[self.draws] @ (shares @ self.basis(self.record.data.span))
        for rows, block in self.free_blocks():
            sums[rows] += shares @ block
        return np.asarray(sums)

    def unknown(self) -> Flags:
        """Return the points of the grid at which it means nothing."""
        unknown = np.isnan(self.record.design.matrix[:, self.columns]).any(axis=1)
        if self.is_free:
            # A free-form trend can be carried a short way past the observations, and no further.
            places, length = self._places(_ALL), self.record.data.values.size
            unknown |= np.abs(places - places.clip(0, length - 1)) > max(8, length // 50)
        return np.asarray(unknown)

    @property
    def _is_bent(self) -> bool:
        has_effects = (self.columns & ~self.record.design.in_trend).any()
        return self.record.posterior.latent is not None and self.trend and bool(has_effects)

    def _places(self, points: slice) -> Integers:
        data = self.record.data
        return np.asarray(np.arange(*points.indices(data.grid.size)) - data.span.start)


def as_modelled(record: Record, block: Floats, draws: Integers | None = None) -> Floats:
    """Undo the standardising of a block of these `draws` or, with none, of a summary of all.

    The result is in the units of y, or is their logarithm after a transform.
    """
    assert draws is None or draws.size == block.shape[1]
    return block * record.data.scale + record.data.centre


def in_units(record: Record, block: Floats, draws: Integers | None = None) -> Floats:
    """Like `as_modelled`, and with any logarithm undone."""
    return bounded(record, record.data.restored(as_modelled(record, block, draws)))


def bounded(record: Record, values: Floats) -> Floats:
    return values if record.posterior.latent is None else values.clip(*bounds(record))


def seen(record: Record, latent: Floats, draws: Integers) -> Floats:
    """Return what is measured, in y's units, where a block holds the Gaussian values."""
    if record.posterior.latent is None:
        return in_units(record, latent, draws)
    return tidied(record, in_units(record, families(record, draws).seen(latent), draws))


def tidied(record: Record, values: Floats) -> Floats:
    """Undo the rounding errors that standardising leaves in counts and in zeros."""
    if record.data.family.name == "counts":
        return values.round()
    return np.where(np.abs(values) < 1e-12 * abs(record.data.centre), 0, values)
