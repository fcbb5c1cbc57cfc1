"""Tests for a panel: rows that are series with one trend, and a group label for each."""

import math
from functools import lru_cache

import numpy as np

from longwave import wavelets
from longwave._core import equal_variance as core
from longwave._support.arrays import Floats
from longwave._tools.variance.arma import Arma, Whitened
from longwave._tools.variance.groups import Groups, Outcome, check_varies, score_statistic


def whiten_about_mean(panel: Floats, model: Arma) -> Whitened:
    """Take out the mean over the series, which removes any shared trend exactly, and whiten."""
    residuals = panel - panel.mean(axis=0)
    if np.abs(residuals).max() < 1e-13:
        raise ValueError("All the series of y are the same, so there is no variance to compare.")
    return model.fit(residuals)


def shares_test(whitened: Whitened, groups: Groups) -> Outcome:
    """Each group's share of the whitened sum of squares, against its exact null moments."""
    count, length = whitened.values.shape
    members, squares = groups.sums(), groups.sums(np.sum(whitened.values**2, axis=1))
    check_varies(squares, members * length, groups)
    rank, own = length * (count - 1), 1 - 2 / count
    excess = squares / squares.sum() - members / count
    statistic = rank * (rank + 2) / (2 * length * own) * np.sum(excess**2 / members)
    # Each residual holds a share of every series' noise through the mean; take that part out.
    mean_squares = squares / (members * length)
    variances = np.maximum(mean_squares - squares.sum() / rank / count, 0) / own
    freedom = length * members * (1 - 1 / count) ** 2 / (own + members / count**2)
    return Outcome(float(statistic), variances, freedom, noise=whitened.coefficients)


def permutation_test(whitened: Whitened, groups: Groups, shuffles: int, seed: int) -> Outcome:
    """Shuffle the logarithms of the series' sums of squares. Exact for exchangeable series."""
    shares = shares_test(whitened, groups)
    squares = np.sum(whitened.values**2, axis=1)
    scores = np.log(np.maximum(squares / squares.mean(), 1e-30))
    statistic, pvalue = core.permutation_test(scores, groups.codes, len(groups), shuffles, seed)
    return Outcome(statistic, shares.variances, shares.freedom, pvalue, shares.noise)


def distinct_shuffles(groups: Groups) -> float:
    """Return the log of the number of ways to split the series into groups of these sizes."""
    members = groups.sums()
    alike = np.unique(members, return_counts=True)[1]
    return math.lgamma(members.sum() + 1) - sum(math.lgamma(m + 1) for m in (*members, *alike))


def score_test(
    panel: Floats, groups: Groups, model: Arma, wavelet: str, resolution: int
) -> Outcome:
    """The thesis's test, about Oyet and Wiens's weighted wavelet trend."""
    count, length = panel.shape
    basis, weights = weighted_basis(length, wavelet, resolution)
    root = np.sqrt(weights)
    fitted = np.linalg.lstsq(basis * root[:, None], panel.mean(axis=0) * root)[0]
    residuals = panel - basis @ fitted
    members = groups.sums()
    check_varies(groups.sums(np.sum(residuals**2, axis=1)), members * length, groups)
    if model.is_ar1:
        phi = np.mean(residuals[:, 1:] * residuals[:, :-1]) / np.mean(residuals**2)
        whitened = model.whiten(residuals, np.clip([phi], -0.9999, 0.9999))[0]
    else:
        whitened = model.fit(residuals)
    # The weighted mean square is the errors' variance; the statistic needs the innovations'.
    variance = np.sum(residuals**2 @ weights) / (count * weights.sum()) / whitened.marginal_variance
    squares = groups.sums(np.sum(whitened.values**2, axis=1))
    counts = members * length
    statistic = score_statistic(squares, counts, float(variance))
    return Outcome(statistic, squares / counts, counts, noise=whitened.coefficients)


@lru_cache(maxsize=2)
def weighted_basis(length: int, wavelet: str, resolution: int) -> tuple[Floats, Floats]:
    """Return the periodised wavelets up to `resolution` at x = h / length, and the weights."""
    x = np.arange(1, length + 1) / length
    support = len(wavelets.filters(wavelet).low) - 1
    basis = np.zeros((length, 2 ** (resolution + 1)))
    basis[:, 0] = 1  # The scaling function's translates sum to one.
    for level in range(resolution + 1):
        count = 2**level
        whole, fraction = np.divmod(count * x, 1)
        for step in range(support):
            shift = (whole.astype(int) - step) % count
            psi = wavelets.evaluate(fraction + step, wavelet).psi
            basis[np.arange(length), count + shift] += math.sqrt(count) * psi
    return basis, 1 / np.linalg.norm(basis, axis=1)
