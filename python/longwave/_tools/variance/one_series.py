"""Tests for one series with a group label for each point."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from longwave._core import equal_variance as core
from longwave._core.shrinkage import apply_threshold, robust_sd
from longwave._support.arrays import Floats
from longwave._support.limits import MIN_POINTS
from longwave._tools.bases import level_basis
from longwave._tools.variance.groups import Groups, Outcome, check_varies, score_statistic

_FEWEST_PAIRS = 2
_FEWEST_POINTS = 4
_MOST_TWO_LEVEL_GROUPS = 2000
_THESIS_COARSEST = 3


def pair_differences(values: Floats, groups: Groups) -> tuple[Floats, NDArray[np.int64]]:
    """Return the scaled differences of neighbours paired within groups, and where they start."""
    starts = core.pair_starts(values, groups.codes)
    return (values[starts + 1] - values[starts]) / math.sqrt(2), starts


def pairs_test(values: Floats, groups: Groups) -> Outcome:
    """Bartlett's test on the pairs' differences, which a trend barely touches."""
    differences, starts = pair_differences(values, groups)
    paired = groups.take(starts)
    pairs, squares = paired.sums(), paired.sums(differences**2)
    if pairs.min() < _FEWEST_PAIRS:
        raise ValueError(
            f"Group {groups.name(pairs.argmin())} has fewer than {_FEWEST_PAIRS} pairs of "
            "neighbouring points; merge small groups, or set method to 'two-level' if the groups "
            "alternate from point to point."
        )
    check_varies(squares, pairs, groups)
    if np.ptp(differences) < 1e-13:
        raise ValueError("y is a straight line with no noise, so it has no variance to test.")
    variances = squares / pairs
    deviance = pairs @ np.log(squares.sum() / pairs.sum() / variances)
    correction = 1 + (np.sum(1 / pairs) - 1 / pairs.sum()) / (3 * (len(groups) - 1))
    return Outcome(max(float(deviance / correction), 0.0), variances, pairs)


def permutation_test(values: Floats, groups: Groups, shuffles: int, seed: int) -> Outcome:
    """Shuffle the sizes of the pairs' differences, which needs no normality."""
    pairs = pairs_test(values, groups)
    differences, starts = pair_differences(values, groups)
    statistic, pvalue = core.permutation_test(
        np.abs(differences), groups.codes[starts], len(groups), shuffles, seed
    )
    return Outcome(statistic, pairs.variances, pairs.freedom, pvalue)


class TwoLevelTest:
    """Each group's share of the two finest levels, against its exact null mean and covariance.

    Each unbroken stretch has a transform of its own, so that nothing crosses a gap.
    """

    def __init__(self, groups: Groups, wavelet: str, boundary: str) -> None:
        if len(groups) > _MOST_TWO_LEVEL_GROUPS:
            raise ValueError(
                f"The two-level test takes at most {_MOST_TWO_LEVEL_GROUPS:,} groups, not "
                f"{len(groups):,}; set method to 'pairs'."
            )
        edges = np.flatnonzero(np.diff(groups.codes >= 0, prepend=False, append=False))
        basis_for = cache(lambda n: level_basis(n, wavelet, boundary, round(math.log2(n / 4))))
        self._stretches = [
            (slice(start, stop), basis_for(stop - start))
            for start, stop in edges.reshape(-1, 2).tolist()
            if stop - start >= MIN_POINTS
        ]
        self._traces, squares = np.zeros(len(groups)), np.zeros((len(groups), len(groups)))
        used = np.zeros(len(groups.codes), dtype=bool)
        for stretch, basis in self._stretches:
            more_traces, more_squares = core.projection_sums(
                basis, groups.codes[stretch], len(groups)
            )
            self._traces += more_traces
            squares += more_squares
            used[stretch] = True
        self._groups = groups.take(used)
        self.unused = int(np.sum(groups.codes >= 0) - used.sum())
        if self._groups.sums().min() < _FEWEST_POINTS:
            raise ValueError(
                f"Group {groups.name(self._groups.sums().argmin())} has fewer than "
                f"{_FEWEST_POINTS} points in unbroken stretches of {MIN_POINTS} or more; merge it "
                "with another."
            )
        rank = self._traces.sum()
        spread = squares - np.outer(self._traces, self._traces) / rank
        self._covariance = 2 * spread[:-1, :-1] / (rank * (rank + 2))
        self._freedom = self._traces**2 / np.diag(squares)

    def levels(self, values: Floats) -> list[Floats]:
        """Return the coefficients of the two levels, finest first."""
        parts = [(basis.forward(values[part]), basis.levels) for part, basis in self._stretches]
        return [np.concatenate([w[slice(*spans[i])] for w, spans in parts]) for i in range(2)]

    def __call__(self, values: Floats) -> Outcome:
        projected = []
        for stretch, basis in self._stretches:
            coefficients = basis.forward(values[stretch])
            coefficients[: basis.levels[-1][0]] = 0
            projected.append(basis.inverse(coefficients))
        squares = self._groups.sums(np.concatenate(projected) ** 2)
        check_varies(squares, self._traces, self._groups)
        excess = (squares / squares.sum() - self._traces / self._traces.sum())[:-1]
        statistic = excess @ np.linalg.solve(self._covariance, excess)
        return Outcome(float(statistic), squares / self._traces, self._freedom)


class ScoreTest:
    """The thesis's test, on the residuals from a hard-thresholded or known trend."""

    def __init__(self, groups: Groups, wavelet: str, boundary: str, spread: str) -> None:
        self._groups = groups
        self._spread = spread
        self._basis = level_basis(len(groups.codes), wavelet, boundary, _THESIS_COARSEST)

    def __call__(self, values: Floats, trend: Floats | None = None) -> Outcome:
        coefficients = self._basis.forward(values)
        finest = coefficients[self._basis.levels[0][0] :]
        if self._spread == "sd":
            sigma = float(finest.std(ddof=1))
        else:
            sigma = robust_sd(finest - np.median(finest))
        if sigma < 1e-13:
            raise ValueError("y shows no noise from point to point, so it has no variance to test.")
        if trend is None:
            threshold = sigma * math.sqrt(2 * math.log(len(values)))
            apply_threshold(coefficients[self._basis.levels[-1][0] :], threshold, True)
            trend = self._basis.inverse(coefficients)
        counts, squares = self._groups.sums(), self._groups.sums((values - trend) ** 2)
        check_varies(squares, counts, self._groups)
        return Outcome(score_statistic(squares, counts, sigma**2), squares / counts, counts)
