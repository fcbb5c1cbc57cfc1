"""The posterior predictive law of future values: a mixture of normal laws, one for each draw."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from longwave._core.conditioning import History, Variogram, mixture_quantiles
from longwave._core.noise import NoiseModel
from longwave._posterior.forecast.continuation import continue_trend
from longwave._posterior.posterior import Posterior
from longwave._support.arrays import Floats, Integers

_SINGLE_POINTS = 128
_BLOCK_WIDENING = 1 / 10
# Observations older than both of these say next to nothing more about the noise ahead.
_LONGEST_HISTORY = 2**17
_HISTORY_IN_HORIZONS = 8
_NOISE_GROUPS = 64
_MOST_TREND_DRAWS = 128
_MOST_COMPONENTS = 4000
_TRIALS_PER_TREND = 16
_EXACT_STEPS = 256
_STEP_RATIO = 1.04


@dataclass(frozen=True)
class _Mixture:
    """Normal laws of equal weight for y less the future covariates' effect."""

    means: Floats  # (steps, components)
    variances: Floats  # (steps, components)
    draws: NDArray[np.intp]  # (components,) the posterior draw of each


class _Past:
    """The record, reduced to means over blocks, and the steps ahead that are worked out."""

    def __init__(
        self,
        values: Floats,
        sigma: Floats | None,
        covariates: Floats,
        noise: NoiseModel,
        posterior: Posterior,
        horizon: int,
    ) -> None:
        observed = np.flatnonzero(~np.isnan(values))
        self._start = observed[-max(_LONGEST_HISTORY, _HISTORY_IN_HORIZONS * horizon) :][0]
        self._noise, self._shapes = noise, posterior.noise
        self._variances = posterior.noise[:, noise.shape_count :].sum(axis=1)
        self._length = int(values.size - self._start)
        self._history = History(
            values[self._start :],
            None if sigma is None else sigma[self._start :],
            noise_variance=float(np.median(self._variances)),
            singles=_SINGLE_POINTS,
            widening=_BLOCK_WIDENING,
        )
        self._error_variance = (
            0.0 if sigma is None else float(np.median(sigma[observed[-_SINGLE_POINTS:]])) ** 2
        )
        self.steps = _steps_to_work_out(horizon)
        self.values = self.average(values)
        self.times = self._history.average(np.arange(1.0 - self._length, 1.0))
        columns = [self.average(column) for column in covariates.T]
        self.covariates = np.reshape(columns, (-1, self.values.size)).T

    def average(self, series: NDArray[np.floating]) -> Floats:
        return self._history.average(series[self._start :])

    def krige(self, draw: int, loudness: float = 1.0) -> tuple[Floats, Floats]:
        """Return weights (steps, blocks) and error variances (steps,) under one draw's noise."""
        times = (self._length - 1 + self.steps).tolist()
        variogram = Variogram(self._noise, self._shapes[draw].tolist(), times[-1])
        weights, variances = self._history.predict(variogram, times)
        # No value can be foreseen better than its innovation; this guards against rounding.
        floor = 1e-6 * self._variances[draw]
        return weights, loudness * np.maximum(variances, floor) + self._error_variance


def forecast(
    values: Floats,
    sigma: Floats | None,
    covariates: Floats,
    future: Floats,
    noise: NoiseModel,
    posterior: Posterior,
    level: float = 0.95,
) -> tuple[Floats, Floats, Floats]:
    """Return the mean and the interval's ends at the grid points after `values`.

    The design's columns are `covariates` (n, p) and then `future` (horizon, p). No random numbers
    are used.
    """
    past = _Past(values, sigma, covariates, noise, posterior, len(future))
    mixture = (_free_mixture if posterior.has_free_trend else _straight_mixture)(past, posterior)
    return _summarise(mixture, past.steps, future, posterior.coefficients[mixture.draws], level)


def _steps_to_work_out(horizon: int) -> Integers:
    """Return every step at first, then ever sparser ones, between which results are smooth."""
    near = np.arange(1, min(horizon, _EXACT_STEPS) + 1)
    count = int(np.log(horizon / near[-1]) / np.log(_STEP_RATIO)) + 2
    return np.union1d(near, np.geomspace(near[-1], horizon, count).round().astype(np.int64))


def _evenly(count: int, most: int) -> NDArray[np.intp]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def _straight_mixture(past: _Past, posterior: Posterior) -> _Mixture:
    # Kriging is the dear part, so draws with much the same shape share that of their middle one.
    order = np.lexsort(posterior.noise.T[::-1])
    coefficients, slopes = posterior.coefficients, posterior.slope
    draws = order[_evenly(order.size, _MOST_COMPONENTS)]
    means, variances = [], []
    for group in np.array_split(draws, min(draws.size, _NOISE_GROUPS)):
        weights, variance = past.krige(group[group.size // 2])
        explained = past.covariates @ coefficients[group].T + np.outer(past.times, slopes[group])
        unexplained = past.values[:, None] - explained
        means.append(weights @ unexplained + np.outer(past.steps, slopes[group]))
        variances.append(np.repeat(variance[:, None], group.size, axis=1))
    return _Mixture(np.hstack(means), np.hstack(variances), draws)


def _free_mixture(past: _Past, posterior: Posterior) -> _Mixture:
    rows, n = _evenly(len(posterior.kept), _MOST_TREND_DRAWS), posterior.trend_mean.size
    trials = _TRIALS_PER_TREND * _MOST_TREND_DRAWS // rows.size
    means, variances = [], []
    for place, row in enumerate(rows):
        draw, trend = posterior.kept[row], posterior.trend_draws[row]
        weights, variance = past.krige(draw)
        wild = 0 if posterior.wild_points is None else posterior.wild_points.impulses(row, n)
        explained = past.covariates @ posterior.coefficients[draw] + past.average(trend + wild)
        unexplained = past.values - explained
        continued, errors = continue_trend(
            trend, past.steps, trials=range(place * trials, (place + 1) * trials)
        )
        means.append(np.repeat((weights @ unexplained + continued)[:, None], trials, axis=1))
        variances.append(variance[:, None] + errors**2)
    draws = np.repeat(posterior.kept[rows], trials)
    return _Mixture(np.hstack(means), np.hstack(variances), draws)


def _summarise(
    mixture: _Mixture, steps: Integers, future: Floats, coefficients: Floats, level: float
) -> tuple[Floats, Floats, Floats]:
    """Add the future covariates, and fill in between the steps that were worked out."""
    every_step = np.arange(1, steps[-1] + 1)

    def filled(at_steps: Floats) -> Floats:
        return np.asarray(np.interp(every_step, steps, at_steps))

    # The covariates need not be smooth in time, so their share of the moments is not interpolated.
    centred = (coefficients - coefficients.mean(axis=0)) / len(coefficients)
    mean = filled(mixture.means.mean(axis=1)) + future @ coefficients.mean(axis=0)
    variance = filled(mixture.means.var(axis=1) + mixture.variances.mean(axis=1))
    variance += np.einsum("hp,hp->h", future @ (coefficients.T @ centred), future)
    for column, covariance in zip(future.T, (mixture.means @ centred).T, strict=True):
        variance += 2 * column * filled(covariance)
    sd = np.sqrt(variance)

    offsets = mixture.means + future[steps - 1] @ coefficients.T - mean[steps - 1, None]
    sds = np.sqrt(mixture.variances)
    tail = (1 - level) / 2
    guesses = NormalDist().inv_cdf(tail) * sd[steps - 1]
    below, above = (
        sd * filled(mixture_quantiles(sign * offsets, sds, tail, guesses) / sd[steps - 1])
        for sign in (1, -1)
    )
    return mean, mean + below, mean - above
