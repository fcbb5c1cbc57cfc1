"""Signs that a test's p-value cannot be trusted. They seldom fire on well-behaved data."""

import math

import numpy as np
from scipy.special import fdtrc

from longwave._data.series import CheckedSeries
from longwave._support.arrays import Floats
from longwave._tools.variance.groups import Groups
from longwave._tools.variance.one_series import pair_differences

_FALSE_ALARM = 0.002
# Smaller departures hardly move the size of a test, however clear a long series makes them.
_HARMLESS_KURTOSIS = 0.3
_HARMLESS_CORRELATION = 0.15
_HARMLESS_RATIO = 2
_HARMLESS_TREND = 0.1
_SHUFFLE = "set method to 'permutation'"


def series_warnings(series: CheckedSeries, groups: Groups, method: str) -> list[str]:
    """Look in the differences of neighbours for whatever would mislead `method`."""
    if method in ("pairs", "permutation"):
        differences, starts = pair_differences(series.values, groups)
        notes = _steep_trend(differences, groups.take(starts))
        if method == "permutation":
            return notes
    else:  # These feel a jump wherever it falls.
        codes, notes = groups.codes, []
        starts = np.flatnonzero((codes[1:] == codes[:-1]) & (codes[1:] >= 0))
        if len(starts) < len(series.places) / 2:  # The groups alternate.
            return []
        differences = np.diff(series.values)[starts]
    worst = _stray_difference(differences, groups.take(starts))
    if worst is not None:
        start = int(starts[worst])
        when = series.span_grid.label(start + 1)
        notes.append(
            f"y has a jump or outlier near time {when}, which inflates the "
            f"variance of group {groups.name(groups.codes[start])}; make that point missing, or "
            f"{_SHUFFLE}."
        )
        apart = np.abs(starts - start) > 1
        differences, starts = differences[apart], starts[apart]
    return notes + _heavy_tails(differences[:, None], groups.take(starts))


def level_warnings(finest: Floats, second: Floats) -> list[str]:
    """Check that the two levels have about one variance, as the two-level test assumes."""
    ratio = float(np.mean(second**2) / np.mean(finest**2))
    chance = fdtrc(len(second), len(finest), ratio)
    if 1 / _HARMLESS_RATIO < ratio < _HARMLESS_RATIO or min(chance, 1 - chance) > _FALSE_ALARM:
        return []
    return [
        "The noise is strongly correlated from point to point, so the p-value is too small; set "
        "method to 'pairs'."
    ]


def panel_warnings(whitened: Floats, groups: Groups, *, shuffled: bool) -> list[str]:
    """Check whitened residuals for group trends and, unless `shuffled`, for a wrong error model."""
    notes = _separate_trends(whitened, groups)
    if not shuffled:
        notes += _heavy_tails(whitened, groups) + _leftover_correlation(whitened, groups)
    return notes


def _steep_trend(differences: Floats, groups: Groups) -> list[str]:
    """A slope adds the same amount to successive differences, which noise does not."""
    scaled = _standardized(differences[:, None], groups)[:, 0]
    share = float(np.mean(scaled[1:] * scaled[:-1]))
    if share < max(3 / math.sqrt(len(scaled)), _HARMLESS_TREND):
        return []
    return [
        f"A steep trend or cycle makes up {min(share, 1):.0%} or more of the change from point to "
        "point, and counts as variance; subtract it first, or set method to 'two-level'."
    ]


def _stray_difference(differences: Floats, groups: Groups) -> int | None:
    """Return the position of a difference too large to be noise, and large enough to matter."""
    squares = differences**2
    others = groups.sums()[groups.codes] - 1
    rest = (groups.sums(squares)[groups.codes] - squares) / np.maximum(others, 1)
    ratios = squares / np.maximum(rest, 1e-30)
    suspects = np.flatnonzero((others > 0) & (ratios > np.maximum(np.sqrt(2 * others), 9)))
    if not suspects.size:
        return None
    chances = fdtrc(1, others[suspects], ratios[suspects])
    return int(suspects[chances.argmin()]) if chances.min() * len(squares) < _FALSE_ALARM else None


def _standardized(rows: Floats, groups: Groups) -> Floats:
    variances = groups.sums(np.mean(rows**2, axis=1)) / np.maximum(groups.sums(), 1)
    return np.asarray(rows / np.sqrt(np.maximum(variances, 1e-60))[groups.codes, None])


def _heavy_tails(rows: Floats, groups: Groups) -> list[str]:
    counts = groups.sums() * rows.shape[1]
    expected = np.sum(3 * counts**2 / (counts + 2)) / counts.sum()
    excess = float(np.mean(_standardized(rows, groups) ** 4) - expected)
    if excess < max(3 * math.sqrt(24 / rows.size), _HARMLESS_KURTOSIS):
        return []
    return [
        f"The noise has heavy tails or several jumps (excess kurtosis {excess:.1f}), so the "
        f"p-value is too small; {_SHUFFLE}."
    ]


def _leftover_correlation(whitened: Floats, groups: Groups) -> list[str]:
    count, length = whitened.shape
    lags = np.arange(1, length)
    power = np.abs(np.fft.rfft(_standardized(whitened, groups), 2 * length)) ** 2
    correlations = np.fft.irfft(power.mean(axis=0))[lags] / (length - lags)
    scores = np.abs(correlations) * np.sqrt((count - 1) * (length - lags))
    scores[np.abs(correlations) < _HARMLESS_CORRELATION] = 0
    worst = int(scores[: max(length // 2, 1)].argmax())
    if math.erfc(scores[worst] / math.sqrt(2)) * length / 2 > _FALSE_ALARM:
        return []
    return [
        f"The noise model leaves a correlation of {correlations[worst]:.2f} at lag {lags[worst]}, "
        f"so the p-value is too small; choose a richer model with noise, or {_SHUFFLE}."
    ]


def _separate_trends(whitened: Floats, groups: Groups) -> list[str]:
    count, length = whitened.shape
    if count == len(groups):
        return []
    members = groups.sums()
    means = np.zeros((len(groups), length))
    np.add.at(means, groups.codes, whitened / members[groups.codes, None])
    spread = groups.sums(np.sum((whitened - means[groups.codes]) ** 2, axis=1))
    # With unequal variances the largest bounds what the groups' means can show by chance.
    within = np.max(spread / np.maximum(members - 1, 1))
    between = members @ np.sum((means - whitened.mean(axis=0)) ** 2, axis=1) / (len(groups) - 1)
    freedom = length * (len(groups) - 1), length * (count - len(groups))
    if fdtrc(*freedom, between / max(within, 1e-60)) > _FALSE_ALARM:
        return []
    return [
        "The groups do not share one trend, and their differences count as variance; subtract "
        "each group's own mean curve first."
    ]
