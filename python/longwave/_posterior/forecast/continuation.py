"""How draws of a free trend are carried past the end of the record.

A draw's future is to be like its past. Its jumps and bends stay, and each recurs once in every
further length of the record, at an unknown time and with either sign. The rate of what is left is
a constant plus swings that fade over times an octave apart, each as strong as the draw shows.
"""

import numpy as np
from numpy.random import Generator
from scipy.optimize import nnls
from scipy.signal import lfilter

from longwave._posterior.posterior import Events, Posterior
from longwave._support.arrays import Floats, Integers

_MOST_OCTAVES = 10
_MOST_ORIGINS = 512
# In lengths of the record. So slow a swing is as good as a lasting change of rate.
_SLOWEST = 4
_WEIGHT = 0.5


class Continuation:
    """The law of the trend's change since the last point, for some `rows` of the kept draws."""

    def __init__(self, posterior: Posterior, rows: Integers) -> None:
        self._n = n = posterior.trend_mean.size
        self._jumps = [_own(posterior.jumps, row)[1] for row in rows]
        self._bends = [_own(posterior.bends, row)[1] for row in rows]
        windows = np.unique(
            np.maximum((n - 1) / 2 ** np.arange(1, _MOST_OCTAVES + 1), 1).astype(int)
        )
        self._decays = 1 / np.append(windows / 2, _SLOWEST * n)
        lags = np.append(windows, n - 1)
        # Allan's variance: the mean square change of the rate from one window to the next.
        weights = windows ** (_WEIGHT - 2)
        allan = 4 * self._sum_variances(windows) - self._sum_variances(2 * windows)
        allan *= weights[:, None]
        strengths, rises = [], []
        for row in rows:
            curve = _without_turns(posterior, row)
            strengths.append(nnls(allan, _roughness(curve, windows) * weights)[0])
            rises.append(curve[-1] - curve[-1 - lags])
        self._strengths = np.array(strengths)
        self._state, self._state_factor = self._condition(lags, np.array(rises))
        self._state[:, -1] += [bends.sum() for bends in self._bends]

    def mean(self, steps: Integers) -> Floats:
        """Return (steps, rows)."""
        return self._reach(steps) @ self._state.T

    def variances(self, steps: Integers, trials: int) -> Floats:
        """Return (steps, rows, trials). Each trial has other times for the jumps and bends."""
        reach = self._reach(steps)
        unforeseen = np.maximum(self._sum_variances(steps) - reach[:, :-1] ** 2, 0)
        smooth = unforeseen @ self._strengths.T + ((reach @ self._state_factor) ** 2).sum(axis=2).T
        variances, n = np.repeat(smooth[:, :, None], trials, axis=2), self._n
        for place, (jumps, bends) in enumerate(zip(self._jumps, self._bends, strict=True)):
            since = steps[:, None, None] - n * _spread(place, trials, jumps.size + bends.size)
            count = np.ceil(since / n)
            variances[:, place] += count[..., : jumps.size] @ jumps**2
            # The sum of the squares of the times since each recurrence.
            squares = count * ((since - n * (count - 1) / 2) ** 2 + n**2 * (count**2 - 1) / 12)
            variances[:, place] += squares[..., jumps.size :] @ bends**2
        return variances

    def draw(self, horizon: int, rng: Generator) -> Floats:
        """Return a path for each row, (horizon, rows)."""
        shocks = rng.standard_normal((*self._state.shape, 1))
        state = self._state + (self._state_factor @ shocks)[..., 0]
        rates = np.tile(state[:, -1], (horizon, 1))
        for k, (decay, own) in enumerate(
            zip(self._decays, rng.spawn(self._decays.size), strict=True)
        ):
            pushes = own.standard_normal(rates.shape)
            pushes *= np.sqrt(self._strengths[:, k] * -np.expm1(-2 * decay))
            pushes[0] += np.exp(-decay) * state[:, k]
            rates += lfilter([1], [1, -np.exp(-decay)], pushes, axis=0)
        for rate, jumps, bends, own in zip(
            rates.T, self._jumps, self._bends, rng.spawn(len(state)), strict=True
        ):
            sizes = np.append(jumps, bends)
            firsts = own.integers(self._n, size=sizes.size)
            times = firsts + np.arange(0, horizon, self._n)[:, None]
            sizes = sizes * own.standard_normal(times.shape)
            leaps, turns = (
                np.bincount(times[:, kind].ravel(), sizes[:, kind].ravel(), horizon)[:horizon]
                for kind in (slice(jumps.size), slice(jumps.size, None))
            )
            rate += leaps + turns.cumsum()
        return rates.cumsum(axis=0)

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


def _own(events: Events | None, row: int) -> tuple[Integers, Floats]:
    if events is None:
        return np.empty(0, np.int64), np.empty(0)
    own = slice(*np.searchsorted(events.rows, [row, row + 1]))
    return events.positions[own], events.sizes[own]


def _without_turns(posterior: Posterior, row: int) -> Floats:
    curve = posterior.trend_draws[row].astype(float)
    for place, size in zip(*_own(posterior.jumps, row), strict=True):
        curve[place:] -= size
    for place, size in zip(*_own(posterior.bends, row), strict=True):
        curve[place:] -= size * np.arange(curve.size - place)
    return np.asarray(curve)


def _roughness(curve: Floats, windows: Integers) -> Floats:
    """Return the mean square second difference at each spacing."""
    last = curve.size - 1
    spacings = windows[:, None]
    shares = (np.arange(count := min(last, _MOST_ORIGINS)) + 0.5) / count
    middles = spacings + (shares * (last - 2 * spacings + 1)).astype(np.int64)
    changes = curve[middles + spacings] - 2 * curve[middles] + curve[middles - spacings]
    return np.asarray((changes**2).mean(axis=1))


def _spread(place: int, trials: int, count: int) -> Floats:
    """Return (trials, count) numbers that fill the unit cube evenly as `place` runs on."""
    strides = np.pi ** (1 / (2 + np.arange(count))) * (1 + np.arange(count)) ** 1.5
    return np.outer(place * trials + np.arange(trials) + 0.5, strides) % 1
