"""How draws of a free trend are carried past the end of the record.

A draw's future is to be like its past. Each of its jumps recurs once in every further length of
the record, at an unknown time and with either sign. Its rate is a constant plus swings, which are
autoregressions that fade over times an octave apart, each as strong as the draw shows.
"""

import numpy as np
from numpy.random import Generator
from scipy.optimize import nnls
from scipy.signal import lfilter

from longwave._posterior.posterior import Events, Posterior
from longwave._support.arrays import Floats, Integers

_MOST_OCTAVES = 10
_MOST_ORIGINS = 512
# In lengths of the record. The slowest swing is as good as a lasting change of rate.
_SLOW_SWINGS = np.array([0.5, 1, 2, 4, 16])
# A rate that has left its earlier value may move this many times as far again, either way, over
# about this share of the record.
_FURTHER_DEPARTURE = 1.5
_ONSET = 1 / 32
_GOLDEN_RATIO = (5**0.5 - 1) / 2


class Continuation:
    """The law of the trend's change since the last point, for some `rows` of the kept draws."""

    def __init__(self, posterior: Posterior, rows: Integers) -> None:
        self._n = n = posterior.trend_mean.size
        halvings = (n - 1) / 2 ** np.arange(1, _MOST_OCTAVES + 1)
        windows = np.unique(np.maximum(halvings, 1).astype(np.int64))
        self._decays = 1 / np.append(windows / 2, n * _SLOW_SWINGS)
        lags, quarter = np.append(windows, n - 1), (n - 1) // 4
        # A swing's strength is its variance. They are fitted to the mean square second differences.
        expected = 4 * self._sum_variances(windows) - self._sum_variances(2 * windows)
        self._jumps, strengths, rises, departures = [], [], [], []
        for row in rows:
            jumps, bends = (_impulses(own, row, n) for own in (posterior.jumps, posterior.bends))
            self._jumps.append(jumps[jumps != 0])
            curve = posterior.trend_draws[row] - jumps.cumsum()
            first, lately, last = curve[[0, -1 - quarter, -1]]
            departures.append((last - lately) / quarter - (lately - first) / (n - 1 - quarter))
            curve[1:] -= bends[:-1].cumsum().cumsum()
            strengths.append(
                nnls(expected / windows[:, None], _roughness(curve, windows) / windows)[0]
            )
            rises.append(curve[-1] - curve[-1 - lags])
        self._strengths = np.array(strengths)
        # (rows, swings + 1): each swing's present rate, and last the constant.
        self._state, self._state_factor = self._condition(lags, np.array(rises))
        self._allow_for_change_of_rate(_FURTHER_DEPARTURE * float(np.mean(departures)))
        if posterior.bends is not None:
            self._add_bends(posterior.bends, rows, posterior.kept.size)

    def mean(self, steps: Integers) -> Floats:
        """Return (steps, rows)."""
        return self._reach(steps) @ self._state.T

    def variances(self, steps: Integers, trials: int) -> Floats:
        """Return (steps, rows, trials). Each trial has other times for the jumps."""
        reach = self._reach(steps)
        unforeseen = np.maximum(self._sum_variances(steps) - reach[:, :-1] ** 2, 0)
        smooth = unforeseen @ self._strengths.T + ((reach @ self._state_factor) ** 2).sum(axis=2).T
        variances = np.repeat(smooth[:, :, None], trials, axis=2)
        for place, jumps in enumerate(self._jumps):
            strides = _GOLDEN_RATIO * np.arange(1, jumps.size + 1) ** 1.5
            firsts = np.outer(place * trials + np.arange(trials) + 0.5, strides) % 1
            variances[:, place] += np.ceil(steps[:, None, None] / self._n - firsts) @ jumps**2
        return variances

    def draw(self, horizon: int, rng: Generator) -> Floats:
        """Return a path for each row, (horizon, rows)."""
        shocks = rng.standard_normal((len(self._state), self._state_factor.shape[2], 1))
        state = self._state + (self._state_factor @ shocks)[..., 0]
        rates = np.tile(state[:, -1], (horizon, 1))
        for k, (decay, own) in enumerate(
            zip(self._decays, rng.spawn(self._decays.size), strict=True)
        ):
            pushes = own.standard_normal(rates.shape)
            pushes *= np.sqrt(self._strengths[:, k] * -np.expm1(-2 * decay))
            pushes[0] += np.exp(-decay) * state[:, k]
            rates += lfilter([1], [1, -np.exp(-decay)], pushes, axis=0)
        for rate, jumps, own in zip(rates.T, self._jumps, rng.spawn(len(state)), strict=True):
            times = own.integers(self._n, size=jumps.size) + np.arange(0, horizon, self._n)[:, None]
            sizes = jumps * own.standard_normal(times.shape)
            rate += np.bincount(times.ravel(), sizes.ravel(), horizon)[:horizon]
        return rates.cumsum(axis=0)

    def _add_bends(self, bends: Events, rows: Integers, kept: int) -> None:
        """Make each bend part of a swing, which then gains such a bend once a record.

        A bend that no other draw has fades over its own age, and a sure one lasts.
        """
        ages, chances = self._n - bends.positions, np.zeros(bends.sizes.size)
        for alike in (bends.sizes > 0, bends.sizes < 0):
            ends = np.searchsorted(np.sort(ages[alike]), np.outer([0.5, 1.5], ages[alike]))
            chances[alike] = (ends[1] - ends[0]) / kept
        used = np.isin(bends.rows, rows)
        swings = self._swing_nearest((ages / np.maximum(1 - chances, 1e-6) ** 2)[used])
        places, sizes = np.searchsorted(rows, bends.rows[used]), bends.sizes[used]
        np.add.at(self._state, (places, swings), sizes)
        np.add.at(
            self._strengths, (places, swings), sizes**2 / (2 * self._n * self._decays[swings])
        )

    def _allow_for_change_of_rate(self, spread: float) -> None:
        """A trend that quickens outruns its own past, and its last rate is underestimated."""
        change = np.zeros((*self._state.shape, 1))
        change[:, -2] = spread
        change[:, self._swing_nearest(np.array(_ONSET * self._n))] = -spread
        self._state_factor = np.concatenate([self._state_factor, change], axis=2)

    def _swing_nearest(self, times: Floats) -> Integers:
        return np.asarray(np.abs(np.log(times[..., None] * self._decays)).argmin(axis=-1))

    def _sum_variances(self, lengths: Integers) -> Floats:
        """Return the variance of each unit swing's sum over so many steps, along a last axis."""
        lost, lengths = -np.expm1(-self._decays), lengths[..., None]
        faded = np.expm1(-self._decays * lengths)
        return np.asarray((lengths * (2 - lost) + 2 * (1 - lost) * faded / lost) / lost)

    def _reach(self, steps: Integers) -> Floats:
        """Return how far each swing's present rate, and last the constant, carries the trend."""
        swings = -np.expm1(-self._decays * steps[:, None]) / np.expm1(self._decays)
        return np.column_stack([swings, steps])

    def _condition(self, lags: Integers, rises: Floats) -> tuple[Floats, Floats]:
        """Return the present rates' means and their covariance's factor, given the last rises."""
        own = self._sum_variances(lags)
        shared = (own[:, None] + own - self._sum_variances(np.abs(lags[:, None] - lags))) / 2
        unit = self._strengths.sum(axis=1, keepdims=True) + 1e-200
        # The constant is all but unknown, and a straight draw has nothing else.
        prior = np.column_stack([self._strengths / unit, np.full(len(unit), 1e4)])
        covariance = np.moveaxis(shared @ prior[:, :-1].T, -1, 0) / np.outer(lags, lags)
        covariance += prior[:, -1, None, None] + 1e-7 * np.eye(lags.size)
        with_state = self._reach(lags) * np.exp(np.append(self._decays, 0)) / lags[:, None]
        with_state = with_state * prior[:, None]
        gains = np.linalg.solve(covariance, with_state)
        spread = prior[:, None] * np.eye(prior.shape[1]) - with_state.mT @ gains
        sizes, directions = np.linalg.eigh(spread)
        factor = directions * np.sqrt(np.maximum(sizes, 0) * unit)[:, None]
        return np.einsum("rl,rlk->rk", rises / lags, gains), factor


def _impulses(events: Events | None, row: int, length: int) -> Floats:
    return np.zeros(length) if events is None else events.impulses(row, length)


def _roughness(curve: Floats, windows: Integers) -> Floats:
    """Return the mean square second difference at each spacing."""
    last = curve.size - 1
    spacings = windows[:, None]
    shares = (np.arange(count := min(last, _MOST_ORIGINS)) + 0.5) / count
    middles = spacings + (shares * (last - 2 * spacings + 1)).astype(np.int64)
    changes = curve[middles + spacings] - 2 * curve[middles] + curve[middles - spacings]
    return np.asarray((changes**2).mean(axis=1))
