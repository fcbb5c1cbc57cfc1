import longwave as lw
import numpy as np
import pandas as pd
import pytest
import pywt
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

METHODS = ["backfit", "backfit-gcv", "legend", "dpplm"]
HAAR = {"wavelet": "haar", "boundary": "periodic"}


def example(n=256, beta=(0.5, 1.0), seed=0):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, len(beta)))
    trend = 3 * lw.datasets.signal("blocks", n)
    return X @ beta + trend + rng.normal(size=n), X, trend


def details(values):
    return np.concatenate(pywt.wavedec(values, "haar", "periodization", level=5, axis=0)[1:])


@pytest.mark.parametrize("method", METHODS[:3])
def test_beta_is_hubers_estimate_and_the_trend_is_thresholded(method):
    y, X, _ = example()
    fit = lw.fit_penalized(y, X, method, **HAAR)
    w, u = details(y), details(X)
    tight = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14}
    huber = least_squares(lambda b: w - u @ b, [0, 0], loss="huber", f_scale=fit.threshold, **tight)
    assert_allclose(fit.beta, huber.x, atol=1e-6)
    assert_allclose(details(fit.trend), pywt.threshold(w - u @ huber.x, fit.threshold), atol=1e-5)
    assert_allclose(fit.fitted, X @ fit.beta + fit.trend, atol=1e-10)
    assert_allclose(fit.residuals, y - fit.fitted, atol=1e-10)


def test_the_threshold_minimises_cross_validation():
    y, X, _ = example()
    residuals = details(y - X @ lw.fit_penalized(y, X, "backfit", **HAAR).beta)
    candidates = np.sort(np.abs(residuals))[len(residuals) // 2 :]
    scores = [
        np.sum(np.clip(residuals, -t, t) ** 2) / (np.sum(np.abs(residuals) <= t) - 2) ** 2
        for t in candidates
    ]
    best = candidates[np.argmin(scores)]
    assert lw.fit_penalized(y, X, **HAAR).threshold == pytest.approx(best)


def test_dpplm_satisfies_the_adaptive_lassos_conditions():
    y, X, _ = example(beta=(1.5, 2, 2.5, 3, *[0] * 16))
    fit = lw.fit_penalized(y, X, "dpplm", **HAAR)
    w, u = details(y), details(X)
    first = least_squares(
        lambda b: w - u @ b, fit.beta, loss="huber", f_scale=fit.threshold, ftol=1e-15, xtol=1e-15
    )
    pull = u.T @ details(fit.residuals) * np.abs(first.x)
    kept = fit.beta.to_numpy() != 0
    assert kept[:4].all()
    assert kept[4:].sum() <= 8
    assert_allclose(pull[kept], pull[0] * np.sign(fit.beta[kept]), rtol=1e-3)
    assert np.all(np.abs(pull[~kept]) <= pull[0])


@pytest.mark.parametrize(("method", "published"), [("backfit", 1.2914), ("backfit-gcv", 0.3247)])
def test_remenyis_table_for_blocks(method, published):
    errors = []
    for seed in range(40):
        y, X, trend = example(512, seed=seed)
        # The paper's figures fit a sigma taken once, from the residuals of least squares.
        finest = details(y - X @ np.linalg.lstsq(X, y)[0])[-256:]
        fit = lw.fit_penalized(y, X, method, sigma=np.median(np.abs(finest)) / 0.6745, **HAAR)
        errors.append((fit.fitted - X @ (0.5, 1) - trend) ** 2)
    assert np.mean(errors) == pytest.approx(published, rel=0.15)


@pytest.mark.parametrize("method", METHODS)
def test_labels_and_units(method):
    y, X, _ = example(203)
    plain = lw.fit_penalized(y, X, method)
    dates = pd.date_range("2001", periods=203, freq="MS")
    table = pd.DataFrame({"sun": 1366 + 0.3 * X[:, 0], "rain": 1e9 * X[:, 1]}, dates)
    fit = lw.fit_penalized(pd.Series(1e-12 * y, dates)[::-1], table, method)
    assert list(plain.beta.index) == ["x1", "x2"]
    assert_allclose(fit.beta[["sun", "rain"]] * [0.3e12, 1e21], plain.beta, rtol=1e-6)
    assert_allclose(1e12 * fit.fitted[dates], plain.fitted, atol=1e-6)
    assert "sun" in repr(fit)
    pyplot.close(fit.plot())


def test_missing_ends_are_left_out_and_gaps_are_refused():
    y, X, _ = example()
    y[:5] = X[:2] = np.nan
    assert_allclose(lw.fit_penalized(y, X).trend[5:], lw.fit_penalized(y[5:], X[5:]).trend)
    dated = pd.Series(y, pd.date_range("2001", periods=256)).drop(pd.Timestamp("2001-02-03"))
    with pytest.raises(ValueError, match="first at time 2001-02-03"):
        lw.fit_penalized(dated, X[1:])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda X: None, "no columns"),
        (lambda X: X[1:], "255 rows"),
        (lambda X: X[:, [0, 1, 0]], "'x1' and 'x3' are collinear"),
        (lambda X: {"a": X[:, 0], "year": np.arange(256)}, "'year' is so smooth"),
        (lambda X: {"a": X[:, 0], "b": X[:, 0] + np.arange(256)}, "'a' and 'b' are collinear"),
        (lambda X: np.where(X > 2, np.nan, X), "is missing in row"),
        (lambda X: np.tile(X, 100), "allow at most"),
    ],
)
def test_bad_covariates_are_named(change, message):
    y, X, _ = example()
    with pytest.raises(ValueError, match=message):
        lw.fit_penalized(y, change(X))


@pytest.mark.parametrize("method", METHODS)
def test_an_exact_fit_is_flagged(method):
    X = example()[1]
    fit = lw.fit_penalized(X[:, 0], X, method)
    assert_allclose(fit.beta, [1, 0], atol=1e-9)
    assert "no noise" in fit.warnings[0]
