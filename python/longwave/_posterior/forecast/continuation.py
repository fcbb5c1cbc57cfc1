"""How draws of a free trend are carried past the end of the record.

A draw's future is to be like its past. Each of its lasting jumps recurs once in every further
length of the record, at an unknown time and with either sign. The rest is a line plus swings of
time scales an octave apart, each as strong as the draw shows.
"""

import numpy as np
import scipy
from numpy.random import Generator

from longwave._posterior.forecast.swings import Swings
from longwave._posterior.posterior import Events, Posterior
from longwave._support.arrays import Floats, Integers

_MOST_OCTAVES = 10
_MOST_ORIGINS = 512
# In lengths of the record. The slowest swing is as good as a lasting change of rate.
_SLOW_SWINGS = np.array([0.5, 1, 2, 4, 16])
_LASTING_JUMP = 1 / 16
_ONSET_OF_LAG = 1 / 32
# The last rate may be off by this many of its standard deviations, or of its departures from the
# earlier rate if that is less.
_LAG_IN_SPREADS, _LAG_IN_DEPARTURES = 4, 1.5
_GOLDEN_RATIO = (5**0.5 - 1) / 2


class Continuation:
    """The law of the trend's change since the last point, for some `rows` of the kept draws."""

    def __init__(self, posterior: Posterior, rows: Integers) -> None:
        self._n = n = posterior.trend_mean.size
        halvings = (n - 1) / 2 ** np.arange(1, _MOST_OCTAVES + 1)
        windows = np.unique(np.maximum(halvings, 1).astype(np.int64))
        self._swings = swings = Swings(np.append(windows / 2, n * _SLOW_SWINGS), windows / 4)
        lags, quarter = np.append(windows, n - 1), (n - 1) // 4
        expected = 4 * swings.change_variances(windows) - swings.change_variances(2 * windows)
        expected /= windows[:, None]
        self._jumps, strengths, rises, rates = [], [], [], []
        for row in rows:
            bends = posterior.bends.impulses(row, n)
            bent = np.append(0, bends[:-1].cumsum().cumsum())
            curve = posterior.trend_draws[row] - bent
            jumps = _lasting(posterior.jumps.impulses(row, n), curve)
            self._jumps.append(jumps[jumps != 0])
            curve -= jumps.cumsum()
            strengths.append(scipy.optimize.nnls(expected, _roughness(curve, windows) / windows)[0])
            rises.append(curve[-1] - curve[-1 - lags])
            marks = [0, n - 1 - quarter, n - 1]
            rates.append(np.diff(curve[marks] + bent[marks]) / np.diff(marks))
        self._strengths = np.array(strengths)
        self._state, self._state_factor = swings.condition(self._strengths, lags, np.array(rises))
        self._allow_for_lag(*np.transpose(rates))
        self._add_bends(posterior.bends, rows, posterior.kept.size)

    def mean(self, steps: Integers) -> Floats:
        """Return (steps, rows)."""
        return np.asarray(self._swings.reach(steps) @ self._state.T)

    def variances(self, steps: Integers, trials: int) -> Floats:
        """Return (steps, rows, trials). Each trial has other times for the jumps."""
        smooth = self._swings.unforeseen(steps) @ self._strengths.T
        smooth += ((self._swings.reach(steps) @ self._state_factor) ** 2).sum(axis=2).T
        variances = np.repeat(smooth[:, :, None], trials, axis=2)
        for place, jumps in enumerate(self._jumps):
            strides = _GOLDEN_RATIO * np.arange(1, jumps.size + 1) ** 1.5
            firsts = np.outer(place * trials + np.arange(trials) + 0.5, strides) % 1
            variances[:, place] += np.ceil(steps[:, None, None] / self._n - firsts) @ jumps**2
        return np.asarray(variances)

    def draw(self, horizon: int, rng: Generator) -> Floats:
        """Return a path for each row, (horizon, rows)."""
        count, _, width = self._state_factor.shape
        state = self._state + (self._state_factor @ rng.standard_normal((count, width, 1)))[..., 0]
        paths = self._swings.draw(self._strengths, horizon, rng)
        paths += self._swings.reach(np.arange(1, horizon + 1)) @ state.T
        for path, jumps, own in zip(paths.T, self._jumps, rng.spawn(count), strict=True):
            times = own.integers(self._n, size=jumps.size) + np.arange(0, horizon, self._n)[:, None]
            sizes = jumps * own.standard_normal(times.shape)
            path += np.bincount(times.ravel(), sizes.ravel(), horizon)[:horizon].cumsum()
        return paths

    def _add_bends(self, bends: Events, rows: Integers, kept: int) -> None:
        """Make each bend part of a lasting swing, which then gains such a bend once a record.

        A bend that no other draw has fades over its own age, and a sure one stays.
        """
        ages, chances = self._n - bends.positions, np.zeros(bends.sizes.size)
        for alike in (bends.sizes > 0, bends.sizes < 0):
            ends = np.searchsorted(np.sort(ages[alike]), np.outer([0.5, 1.5], ages[alike]))
            chances[alike] = (ends[1] - ends[0]) / kept
        used = np.isin(bends.rows, rows)
        swings = self._swing_nearest((ages / np.maximum(1 - chances, 1e-6) ** 2)[used])
        places, sizes = (np.searchsorted(rows, bends.rows[used]), swings), bends.sizes[used]
        np.add.at(self._state, places, sizes)
        np.add.at(self._strengths, places, sizes**2 * self._swings.lasting[swings] / (2 * self._n))

    def _allow_for_lag(self, earlier: Floats, lately: Floats) -> None:
        """Where a trend quickens or slows amid noise, its fitted rate trails the true one."""
        spread = np.ptp(np.quantile(lately, [0.16, 0.84])) / 2
        lag = min(_LAG_IN_SPREADS * spread, _LAG_IN_DEPARTURES * abs(np.mean(lately - earlier)))
        change = np.zeros((*self._state.shape, 1))
        change[:, self._swing_nearest(self._n * _SLOW_SWINGS[-1:])] = lag
        change[:, self._swing_nearest(np.array([self._n * _ONSET_OF_LAG]))] = -lag
        self._state_factor = np.concatenate([self._state_factor, change], axis=2)

    def _swing_nearest(self, times: Floats) -> Integers:
        return np.asarray(np.abs(np.log(times[:, None] / self._swings.lasting)).argmin(axis=1))


def _lasting(jumps: Floats, curve: Floats) -> Floats:
    """Return as much of each jump as the curve does not soon take back."""
    places, n = np.flatnonzero(jumps), curve.size
    if not places.size:
        return jumps
    reach = max(1, int(_LASTING_JUMP * n))
    slope = np.median(curve[reach:] - curve[:-reach]) / reach
    before, after = np.maximum(places - reach, 0), np.minimum(places + reach - 1, n - 1)
    changes = curve[after] - curve[before] - slope * (after - before)
    lasting = jumps.copy()
    lasting[places] *= np.clip(changes / jumps[places], 0, 1)
    return lasting


def _roughness(curve: Floats, windows: Integers) -> Floats:
    """Return the mean square second difference at each spacing."""
    last = curve.size - 1
    spacings = windows[:, None]
    shares = (np.arange(count := min(last, _MOST_ORIGINS)) + 0.5) / count
    middles = spacings + (shares * (last - 2 * spacings + 1)).astype(np.int64)
    changes = curve[middles + spacings] - 2 * curve[middles] + curve[middles - spacings]
    return np.asarray((changes**2).mean(axis=1))
