"""The default sampler against dense posteriors."""

from itertools import product

import longwave as lw
import numpy as np
import pytest

from benchmarks.exactness import Case, compare


@pytest.mark.parametrize(
    "case",
    [
        Case(0.4),
        Case(0.9),
        Case(0.3, ar=0.4),
        Case(0.3, ma=0.4),
        Case(0.8, ar=-0.6),
        Case(0.1, ma=0.8),
        Case(0.4, gaps="scattered"),
        Case(0.9, gaps="in blocks"),
        # Where d may come near 1.5, the slope has no finite variance to compare.
        Case(0.8, uneven_errors=True),
    ],
    ids=str,
)
def test_a_line_has_the_dense_posterior(case):
    for name, (distance, ratio, _) in compare(case, 200, 1, 1500, chain=True).items():
        assert abs(distance) < 0.2, name
        assert 0.9 < ratio < 1.1, name


def enumerated_inclusion(y, X):
    """With a constant trend and white noise, by quadrature over the slab's variance."""
    n, p = X.shape
    y, X = y - y.mean(), X - X.mean(axis=0)
    # So short a record has no levels, and a column's unit weighs degree k by (k / n)^0.3.
    basis = np.linalg.qr(np.polynomial.chebyshev.chebvander(np.linspace(-1, 1, n), n - 1))[0]
    weighted = (np.arange(n)[:, None] / n) ** 0.3 * (basis.T @ X)
    X = X / np.sqrt((weighted**2).mean(axis=0))
    slabs = np.exp(np.linspace(-6, 16, 200))
    slab_weights = slabs**-0.5 * np.exp(-0.5 / slabs)
    rates = (np.arange(2000) + 0.5) / 2000
    subsets = np.array(list(product([False, True], repeat=p)))
    evidence = []
    for subset in subsets:
        directions, lengths, _ = np.linalg.svd(X[:, subset], full_matrices=False)
        growth = 1 + slabs[:, None] * lengths**2
        squares = y @ y - ((1 - 1 / growth) * (directions.T @ y) ** 2).sum(axis=1)
        likelihood = growth.prod(axis=1) ** -0.5 * squares ** (-(n - 1) / 2)
        size = subset.sum()
        prior = np.mean(rates**size * (1 - rates) ** (p - size + 16 * p / n - 1))
        evidence.append(prior * slab_weights @ likelihood)
    return evidence @ subsets / np.sum(evidence)


def test_inclusion_matches_enumeration():
    rng = np.random.default_rng(3)
    X = rng.standard_normal((22, 6))
    X[:, 1] = X[:, 0] + 0.3 * X[:, 1]
    y = X @ [1, 0, 0.6, 0, 0.4, 0] + rng.standard_normal(22)
    exact = enumerated_inclusion(y, X)
    assert ((exact > 0.2) & (exact < 0.8)).sum() >= 2
    fit = lw.fit(y, X, trend="constant", noise="white", select=True, draws=10_000, seed=1)
    np.testing.assert_allclose(fit.inclusion(), exact, atol=0.015)
