"""Smooth random curves of many time scales, whose sum stands for a trend's movements."""

import numpy as np
import scipy
from numpy.random import Generator

from longwave._support.arrays import Floats, Integers


class Swings:
    """A line plus swings. Each is pushed by an autoregression, whose variance is its strength.

    A lasting swing sums its pushes, so its rate fades and its height stays. In a passing one the
    height fades too. A state holds every push, each passing swing's height, and the line's slope.
    """

    def __init__(self, lasting: Floats, passing: Floats) -> None:
        """Take the times, in steps, over which they fade."""
        self.lasting = lasting
        self._decays = 1 / np.append(lasting, passing)
        self._passes = np.arange(self._decays.size) >= lasting.size
        self._owners = np.append(np.arange(self._decays.size), np.flatnonzero(self._passes))
        # At unit strength: a passing swing's variance, and its covariance with its push.
        self._shared = -1 / np.expm1(-2 * self._decays)
        self._heights = (2 - 1 / self._shared) * self._shared**2
        same = self._owners[:, None] == self._owners
        self._stationary = same * self._shared[self._owners]
        np.fill_diagonal(
            self._stationary, np.append(np.ones(self._decays.size), self._heights[self._passes])
        )

    def change_variances(self, lags: Integers) -> Floats:
        """Return the variance of each unit swing's change over the lags, along a last axis."""
        lost, spans = -np.expm1(-self._decays), lags[..., None]
        faded = -np.expm1(-self._decays * spans)
        lasting = (spans * (2 - lost) - 2 * (1 - lost) * faded / lost) / lost
        passing = 2 * (faded * self._heights - spans * (1 - faded) * self._shared)
        return np.asarray(np.where(self._passes, passing, lasting))

    def reach(self, steps: Integers) -> Floats:
        """Return (steps, state): the change to be expected from each part of the state."""
        faded = -np.expm1(-self._decays * steps[:, None])
        pushed = np.where(
            self._passes, steps[:, None] * (1 - faded), faded / np.expm1(self._decays)
        )
        return np.column_stack([pushed, -faded[:, self._passes], steps])

    def unforeseen(self, steps: Integers) -> Floats:
        """Return (steps, swings): the variance that later pushes add at unit strength."""
        reach = self.reach(steps)[:, :-1]
        foreseen = (reach @ self._stationary * reach) @ np.eye(self._decays.size)[self._owners]
        return np.asarray(np.maximum(self.change_variances(steps) - foreseen, 0))

    def condition(self, strengths: Floats, lags: Integers, rises: Floats) -> tuple[Floats, Floats]:
        """Return each curve's mean state and its covariance's factor, given its last `rises`."""
        own = self.change_variances(lags)
        between = (own[:, None] + own - self.change_variances(np.abs(lags[:, None] - lags))) / 2
        faded = np.expm1(-self._decays * lags[:, None])
        with_pushes = faded * np.where(self._passes, -self._shared, 1 / np.expm1(-self._decays))
        with_state = np.column_stack([with_pushes, own[:, self._passes] / 2, lags]) / lags[:, None]
        # The slope is all but unknown, and a straight curve has nothing else.
        unit = strengths.sum(axis=1, keepdims=True) + 1e-200
        sizes = np.column_stack([strengths[:, self._owners] / unit, np.full(len(unit), 1e4)])
        prior = np.pad(self._stationary, (0, 1))
        prior[-1, -1] = 1
        covariance = np.moveaxis(between @ (strengths / unit).T, -1, 0) / np.outer(lags, lags)
        covariance += sizes[:, -1, None, None] + 1e-7 * np.eye(lags.size)
        with_state = with_state * sizes[:, None]
        gains = np.linalg.solve(covariance, with_state)
        spreads, directions = np.linalg.eigh(prior * sizes[:, None] - with_state.mT @ gains)
        factor = directions * np.sqrt(np.maximum(spreads, 0) * unit)[:, None]
        return np.einsum("rl,rls->rs", rises / lags, gains), factor

    def draw(self, strengths: Floats, horizon: int, rng: Generator) -> Floats:
        """Return (horizon, curves): what later pushes add."""
        paths = np.zeros((horizon, len(strengths)))
        for decay, passes, strength, own in zip(
            self._decays, self._passes, strengths.T, rng.spawn(self._decays.size), strict=True
        ):
            active, kept = strength > 0, np.exp(-decay)
            shocks = own.standard_normal((horizon, active.sum()))
            shocks *= np.sqrt(strength[active] * -np.expm1(-2 * decay))
            poles = np.poly([kept, kept if passes else 1])
            paths[:, active] += scipy.signal.lfilter([1], poles, shocks, axis=0)
        return paths
