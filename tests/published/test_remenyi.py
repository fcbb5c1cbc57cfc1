import itertools

import longwave as lw
import numpy as np
import pytest
import pywt
from scipy import special, stats


def enumerated_posterior(y, X):
    """Each subset's probability with a constant trend. beta and the share of covariates are
    integrated exactly, and the eight variance parameters on Sobol points."""
    n, p = X.shape
    y, X = y - y.mean(), (X - X.mean(axis=0)) / X.std(axis=0)
    b, (rss,), *_ = np.linalg.lstsq(X, y)
    finest = pywt.dwt(y - X @ b, "db4", "periodization")[1]
    b1, b2 = (np.median(np.abs(finest)) / 0.6745) ** 2, 9 * np.max(b**2)

    points = stats.qmc.Sobol(p + 2, seed=1).random_base2(13)
    # The posterior of sigma2 is near this, and the weights below make up the difference.
    sigma2 = stats.invgamma.ppf(points[:, 0], 2 + (n - 1) / 2, scale=b1 + rss / 2)
    slabs = stats.invgamma.ppf(points[:, [1]], 2, scale=b2) * -np.log(points[:, 2:])
    subsets = np.array(list(itertools.product([False, True], repeat=p)))
    logs = []
    for subset in subsets:
        size, ratios = subset.sum(), slabs[:, subset] / sigma2[:, None]
        precision = X[:, subset].T @ X[:, subset] + np.eye(size) / ratios[:, None]
        products = X[:, subset].T @ y
        explained = np.linalg.inv(precision) @ products @ products
        volume = np.linalg.slogdet(precision)[1] + np.log(ratios).sum(axis=1)
        evidence = special.logsumexp(-(volume + (y @ y - explained - rss) / sigma2) / 2)
        logs.append(evidence + special.betaln(1 + size, 1 + p - size))
    return subsets, special.softmax(logs)


def test_inclusion_probabilities_match_enumeration_on_six_covariates():
    rng = np.random.default_rng(1)
    X = rng.normal(size=(64, 6)) + 0.8 * rng.normal(size=(64, 1))
    y = X @ [0.5, 0.3, -0.2, 0.1, 0, 0] + rng.normal(size=64)
    subsets, exact = enumerated_posterior(y, X)
    assert np.ptp(exact @ subsets) > 0.5

    fit = lw.fit(y, X, method="remenyi", trend="constant", draws=25_000, seed=1)
    np.testing.assert_allclose(fit.inclusion(), exact @ subsets, atol=0.01)
    np.testing.assert_allclose(fit.top_models(5)["probability"], np.sort(exact)[:-6:-1], atol=0.01)


def test_coefficients_thousands_of_deviations_out_are_recovered():
    rng = np.random.default_rng(2)
    X = rng.normal(size=(512, 3))
    trend = np.zeros(512)
    trend[100:] = 3000
    trend[300] = -5000
    y = X @ [4000, 0, -9000] + trend + rng.normal(size=512)
    fit = lw.fit(y, X, method="remenyi", wavelet="haar", seed=2)
    summary = fit.summary()
    np.testing.assert_allclose(
        summary.loc[["beta[x1]", "beta[x2]", "beta[x3]"], "mean"], [4000, 0, -9000], atol=0.2
    )
    np.testing.assert_array_equal(fit.inclusion().round(1), [1, 0, 1])
    assert np.abs(fit.fitted()["mean"] - X @ [4000, 0, -9000] - trend).max() < 4
    assert summary.loc["sigma2", "lower"] < 1 < summary.loc["sigma2", "upper"]
    assert summary["r_hat"].max() < 1.02


def test_more_covariates_than_points():
    rng = np.random.default_rng(3)
    X = rng.normal(size=(128, 300))
    y = X[:, :3] @ [2, -2, 1.5] + np.sin(np.arange(128) / 20) + rng.normal(size=128)
    inclusion = lw.fit(y, X, method="remenyi", draws=300, seed=3).inclusion()
    assert list(inclusion.index[inclusion > 0.5]) == ["x1", "x2", "x3"]


def test_selection_ignores_the_units_of_covariates_and_keeps_forced_terms():
    rng = np.random.default_rng(4)
    X = rng.normal(size=(200, 3))
    y = X @ [1, 0.2, 0] + rng.normal(size=200)
    fits = [
        lw.fit(y, X * units, method="remenyi", force_in="x3", cycles=7, draws=2000, seed=4)
        for units in (1, [1e-6, 1e6, 3])
    ]
    np.testing.assert_allclose(fits[0].inclusion(), fits[1].inclusion(), atol=0.04)
    assert fits[0].inclusion()["x3"] == 1


def test_a_step_that_the_scaling_coefficients_absorb_is_refused():
    y, x = np.random.default_rng(5).normal(size=(2, 64))
    with pytest.raises(ValueError, match="cannot tell"):
        lw.fit(y, x, method="remenyi", wavelet="haar", steps=[32])
