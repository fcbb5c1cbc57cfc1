"""Where the rows lie among the points that the core works on, and the way back to the grid.

A chain that fills in mostly empty points mixes badly. So under flexible noise, occasional rows are
gathered at points `stride` steps apart. Each keeps its own columns, and has an error of its own.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from longwave._core.noise import NoiseModel
from longwave._data.series import CheckedSeries
from longwave._model.spec import Spec
from longwave._posterior.posterior import Events, Posterior
from longwave._support.arrays import Floats, Integers, Singles, scattered
from longwave._support.limits import MIN_POINTS


@dataclass(frozen=True)
class Layout:
    series: CheckedSeries
    stride: int

    @classmethod
    def of(cls, series: CheckedSeries, spec: Spec) -> Self:
        assert spec.noise is not None
        gathers = spec.method == "adaptive" and spec.noise.is_flexible
        return cls(series, _stride(np.flatnonzero(series.used[series.span])) if gathers else 1)

    @property
    def is_grid(self) -> bool:
        """Whether each row is one point of the grid."""
        return self.stride == 1 and not self.series.rows.are_shared

    @property
    def size(self) -> int:
        return -(-self.series.values.size // self.stride)

    @cached_property
    def rows(self) -> Integers:
        """The rows that are used, in order of time."""
        return np.flatnonzero(self.series.used_rows)[np.argsort(self.series.places, kind="stable")]

    @cached_property
    def places(self) -> Integers:
        """Where each of those lies in the span."""
        return np.sort(self.series.places)

    @cached_property
    def points(self) -> Integers:
        return self.places // self.stride

    @cached_property
    def weights(self) -> Floats:
        weights, errors = self.series.rows.weights, self.series.errors
        if weights is not None:
            return np.asarray(weights[self.rows])
        if errors is None:
            return np.ones(self.rows.size)
        return 1 / np.maximum(errors[self.places] ** 2, 1e-30)

    @cached_property
    def shares(self) -> Floats:
        return np.asarray(self.weights / np.bincount(self.points, self.weights)[self.points])

    def means(self, by_row: Floats) -> Floats:
        """Return each point's mean of values for `rows`, and NaN where it has none."""
        means = np.full((self.size, *by_row.shape[1:]), np.nan)
        filled, starts = np.unique(self.points, return_index=True)
        means[filled] = np.add.reduceat((by_row.T * self.shares).T, starts)
        return means

    def errors(self) -> Floats | None:
        if (errors := self.series.errors) is None or self.stride == 1:
            return errors
        # The rows at one place of the grid have its error between them.
        parts = np.bincount(self.places, self.shares, errors.size) * np.nan_to_num(errors)
        return np.sqrt(np.add.reduceat(parts**2, np.arange(0, errors.size, self.stride)))

    def drift(self) -> Floats:
        """Return how far each row lies from the middle of its point, in lengths of the record."""
        own, start = self.series.grid.own_times, self.series.span.start
        places = self.places if own is None else own.places[self.rows] - start
        return np.asarray(((places + 0.5) / self.stride - 0.5 - self.points) / self.size)

    def on_grid(self, posterior: Posterior, own_variance: Floats, noise: NoiseModel) -> Posterior:
        """Return what was learned at the points as it is step by step."""
        if (stride := self.stride) == 1:
            return posterior
        length, slope = self.series.values.size, posterior.slope / stride
        jumps, latent = self._jumps(posterior.jumps), posterior.latent
        if latent is not None:
            latent = replace(
                latent,
                trend=self._curves(latent.trend, latent.jumps),
                jumps=self._jumps(latent.jumps),
                bends=self._bends(latent.bends),
            )
        curves = self._curves(posterior.trend_draws, posterior.jumps)
        # The mean is known better than the kept draws tell it.
        lack = posterior.trend_mean - posterior.trend_draws.mean(axis=0) if curves.size else None
        outlook = posterior.outlook.copy()
        outlook[:, 1:] = 1 - (1 - outlook[:, 1:]) ** (1 / stride)
        return replace(
            posterior,
            stride=stride,
            noise=self._held(posterior.noise, own_variance, noise),
            level=posterior.level + slope * (length - self.size * stride) / 2,
            slope=slope,
            net_slope=posterior.net_slope / stride,
            trend_draws=curves,
            trend_mean=posterior.trend_mean
            if lack is None
            else curves.mean(axis=0, dtype=float) + self._between(lack),
            jumps=jumps,
            bends=self._bends(posterior.bends),
            wild_points=self._wild_points(posterior.wild_points),
            outlook=outlook,
            latent=latent,
            latent_noise=np.repeat(posterior.latent_noise, stride, axis=1)[:, :length],
        )

    def _between(self, values: Floats | Singles) -> Floats:
        """Join the points' values by lines, which go on past the first and the last."""
        places = (np.arange(self.series.values.size) + 0.5) / self.stride - 0.5
        before = places.astype(np.int64).clip(0, self.size - 2)
        onward = (places - before).astype(values.dtype)
        return np.asarray(values[..., before] + onward * np.diff(values)[..., before])

    def _curves(self, curves: Singles, jumps: Events) -> Singles:
        if not curves.size:
            return curves
        steps = np.zeros_like(curves)
        np.add.at(steps, (jumps.rows, jumps.positions), jumps.sizes)
        stretched = self._between(curves - steps.cumsum(axis=1))
        jumps = self._jumps(jumps)
        for row, place, size in zip(jumps.rows, jumps.positions, jumps.sizes, strict=True):
            stretched[row, place:] += size
        return np.ascontiguousarray(stretched, np.float32)

    def _jumps(self, jumps: Events) -> Events:
        """A jump lies anywhere between the middles of two points, so the draws take turns."""
        shifts = np.rint(
            (scattered(int(jumps.rows.max(initial=0)) + 1)[jumps.rows] - 0.5) * self.stride
        ).astype(np.int64)
        places = (jumps.positions * self.stride + shifts).clip(1, self.series.values.size - 1)
        return replace(jumps, positions=places)

    def _bends(self, bends: Events) -> Events:
        places = bends.positions * self.stride + (self.stride - 1) // 2
        return Events(bends.rows, places, bends.sizes / self.stride)

    def _wild_points(self, wild: Events) -> Events:
        """Blame each on the value that lies furthest that way."""
        values = self.series.values
        padded = np.pad(values, (0, self.size * self.stride - values.size), constant_values=np.nan)
        beyond = padded.reshape(self.size, -1)[wild.positions] * np.sign(wild.sizes)[:, None]
        places = wild.positions * self.stride + np.nan_to_num(beyond, nan=-np.inf).argmax(axis=1)
        shares = np.bincount(self.places, self.shares, padded.size)[places]
        return Events(wild.rows, places, wild.sizes / np.where(shares > 0, shares, 1))

    def _held(self, values: Floats, own_variance: Floats, noise: NoiseModel) -> Floats:
        """Return the values of cpp/noise/held.hpp, which parts the rows' errors from the rest."""
        variances = values[:, -1]
        own = own_variance.sum(axis=1) / variances
        lowest = noise.spectra(values, np.linspace(0.2, np.pi, 6).tolist()).min(axis=1) / variances
        left = own * np.mean(self.shares**2) * self.rows.size / np.unique(self.points).size
        return np.column_stack([values[:, :-1], np.minimum(left, 0.95 * lowest), own, variances])


def _stride(places: Integers) -> int:
    """Return the least stride at which rows are at half of the points, long outages apart."""
    stride = 1
    while True:
        gaps = np.diff(places // stride)
        gaps = gaps[gaps > 0]
        if np.minimum(gaps, max(gaps.size / 10, 2)).sum() <= 2 * gaps.size:
            return stride
        wider = max(stride + 1, round(1.15 * stride))
        if np.count_nonzero(np.diff(places // wider)) + 1 < MIN_POINTS:
            return stride
        stride = wider
