"""The record as a forecast sees it, and what it says of the noise to come."""

import numpy as np
from numpy.typing import NDArray

from longwave._core.conditioning import History, Variogram
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Integers

_SINGLE_POINTS = 128
_BLOCK_WIDENING = 1 / 10
# Observations older than both of these say next to nothing more about the noise ahead.
_LONGEST_HISTORY = 2**17
_HISTORY_IN_HORIZONS = 8
EXACT_STEPS = 256
_STEP_RATIO = 1.04


class Past:
    """The record, reduced to means over blocks, and the `steps` ahead that are worked out."""

    def __init__(self, record: Record, horizon: int) -> None:
        values, sigma, posterior = record.data.values, record.data.errors, record.posterior
        observed = np.flatnonzero(~np.isnan(values))
        self._start = observed[-max(_LONGEST_HISTORY, _HISTORY_IN_HORIZONS * horizon) :][0]
        self._noise, self._posterior, self._size = record.noise, posterior, values.size
        self._variances = posterior.noise[:, record.noise.shape_count :].sum(axis=1)
        self._length = int(values.size - self._start)
        self._history = History(
            values[self._start :],
            None if sigma is None else sigma[self._start :],
            noise_variance=float(np.median(self._variances)),
            singles=_SINGLE_POINTS,
            widening=_BLOCK_WIDENING,
        )
        self.error_variance = (
            0.0 if sigma is None else float(np.median(sigma[observed[-_SINGLE_POINTS:]])) ** 2
        )
        self.steps = _steps_to_work_out(horizon)
        self.every_step = np.arange(1, horizon + 1)
        self._mean, self._span = Mean.whole(record), record.data.span
        self._values = self._average(values)
        self._basis = self._averages(self._mean.basis(self._span))

    def krige(self, draw: int) -> tuple[Floats, Floats]:
        """Return weights (steps, blocks) and error variances (steps,) under one draw's noise."""
        times = (self._length - 1 + self.steps).tolist()
        variogram = Variogram(self._noise, self._posterior.noise[draw].tolist(), times[-1])
        weights, variances = self._history.predict(variogram, times)
        # No value can be foreseen better than its innovation; this guards against rounding.
        return weights, np.maximum(variances, 1e-6 * self._variances[draw])

    def noise(self, draws: Integers) -> Floats:
        """Return (blocks, draws): what the draws' means leave unexplained."""
        noise = self._values[:, None] - self._basis @ self._mean.weights[draws].T
        if self._mean.is_free:
            noise -= self._averages(self._mean.free(self._span, draws))
        return np.asarray(noise)

    def tame_noise(self, row: int, draw: int) -> Floats:
        """Return one kept draw's noise by block, without its wild points."""
        if self._posterior.latent_noise.size:
            return self._average(self._posterior.latent_noise[row])
        noise, wild = self.noise(np.array([draw]))[:, 0], self._posterior.wild_points
        return noise - self._average(wild.impulses(row, self._size))

    def filled(self, at_steps: Floats) -> Floats:
        """Fill in between the steps that were worked out."""
        return np.asarray(np.interp(self.every_step, self.steps, at_steps))

    def _average(self, series: NDArray[np.floating]) -> Floats:
        return self._history.average(series[self._start :])

    def _averages(self, columns: Floats) -> Floats:
        return np.column_stack([self._average(column) for column in columns.T])


def evenly(count: int, most: int) -> Integers:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _steps_to_work_out(horizon: int) -> Integers:
    """Return every step at first, then ever sparser ones, between which results are smooth."""
    near = np.arange(1, min(horizon, EXACT_STEPS) + 1)
    count = int(np.log(horizon / near[-1]) / np.log(_STEP_RATIO)) + 2
    return np.union1d(near, np.geomspace(near[-1], horizon, count).round().astype(np.int64))
