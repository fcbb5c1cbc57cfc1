import dense_noise
import longwave as lw
import numpy as np
import pytest
from forecast.known import exact_kriging, known_noise, record_with
from longwave._core.conditioning import mixture_quantiles
from longwave._core.forecast import Past
from longwave._posterior.forecast.predictive import forecast
from scipy.optimize import brentq
from scipy.stats import norm

Z = norm.ppf(0.975)


def without_covariates(values, horizon, fitted, sigma=None):
    return forecast(record_with(values, *fitted, sigma=sigma), np.empty((horizon, 0)), 0.95).T[:3]


MODELS = [
    {"d": 0.0},
    {"d": -0.45},
    {"d": 0.4},
    {"d": 0.5 + 1e-3},
    {"d": 1.0},
    {"d": 1.45},
    {"d": 0.3, "ar": [0.8], "ma": [-0.3]},
    {"d": 0.0, "ar": [1.6, -0.9]},
    {"d": 0.9, "white": 25.0},
    {"d": 0.35, "family": "fgn"},
]


@pytest.mark.parametrize("model", MODELS, ids=str)
@pytest.mark.parametrize("record", ["whole", "gaps", "gap at the end", "known errors"])
def test_agrees_with_dense_conditioning(model, record):
    n, horizon = 500, 300
    rng = np.random.default_rng(1)
    matrix = dense_noise.covariance(n + horizon, **model)
    sigma = None
    if record == "known errors":
        sigma = rng.uniform(0.2, 3, n)
        matrix += np.diag(np.append(sigma, np.full(horizon, np.median(sigma[-128:]))) ** 2)
    values = 100 + dense_noise.draw(matrix, rng)[:n]
    if record == "gaps":
        values[rng.random(n) < 0.3] = values[200:280] = np.nan
    if record == "gap at the end":
        values[400:-2] = np.nan
    mean, lower, upper = without_covariates(values, horizon, known_noise(**model), sigma=sigma)
    exact_mean, covariance = exact_kriging(matrix, values)
    exact_sd = np.sqrt(np.diag(covariance))
    assert np.abs((mean - exact_mean) / exact_sd).max() < 0.1
    np.testing.assert_allclose([mean - lower, upper - mean], [Z * exact_sd] * 2, rtol=0.005)


@pytest.mark.parametrize("d", [-0.4, 0.0, 0.3, 0.5, 1.0, 1.45])
def test_the_power_law_continues_the_tabled_variogram(d):
    """From one point, the error's variance is that of a difference. The table ends at 4,096."""
    lag, (noise, values) = 12_000, dense_noise.model_and_values(d=d, ar=[0.5], white=1)
    past = Past(noise, np.zeros(1), None, noise_variance=1, singles=1, widening=1)
    own = lw.autocovariance(lag + 1, d=d - (d >= 0.5), ar=[0.5])
    summed = 2 * own @ np.arange(lag, -1, -1) - lag * own[0]
    expected = 2 + (summed if d >= 0.5 else 2 * (own[0] - own[lag]))
    found = past.predict(np.array([values]), np.zeros((1, 1)), [lag])[1]
    assert found == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("d", [0.2, 1.0, 1.49])
def test_a_very_long_record_gives_the_error_of_an_infinite_past(d):
    horizon = 50_000
    _, lower, upper = without_covariates(np.zeros(2**22), horizon, known_noise(d=d))
    lags = np.arange(1, horizon)
    infinite_past = np.sqrt(np.cumsum(np.cumprod(np.append(1, (lags - 1 + d) / lags)) ** 2))
    ratio = (upper - lower) / (2 * Z) / infinite_past
    np.testing.assert_allclose(ratio[:500], 1, atol=0.002)
    assert 0.999 < ratio.min() <= ratio.max() < 1.03


def test_slopes_and_coefficients_bring_their_uncertainty():
    """With white noise of known variance the answer is that of least squares."""
    rng = np.random.default_rng(3)
    n, horizon, count = 40, 400, 4000
    design = np.column_stack([np.ones(n + horizon), np.arange(n + horizon), np.zeros(n + horizon)])
    design[:, 2] = rng.standard_normal(n + horizon) * np.where(design[:, 1] < n, 1, 20)
    values = design[:n] @ [5, 0.3, 2] + rng.standard_normal(n)
    spread = np.linalg.inv(design[:n].T @ design[:n])
    estimate = spread @ design[:n].T @ values
    draws = rng.multivariate_normal(estimate, spread, count)
    fitted = known_noise(d=0.0, draws=count, slope=draws[:, 1], coefficients=draws[:, 2:])
    record = record_with(values, *fitted, columns=design[:n, 2:])
    mean, lower, upper = forecast(record, design[n:, 2:], 0.8).T[:3]
    sd = np.sqrt(1 + np.sum(design[n:] @ spread * design[n:], axis=1))
    assert np.abs((mean - design[n:] @ estimate) / sd).max() < 0.05
    np.testing.assert_allclose((upper - lower) / 2, norm.ppf(0.9) * sd, rtol=0.05)


def test_straight_trend_draws_give_the_forecast_of_a_linear_trend():
    rng = np.random.default_rng(4)
    values = 0.1 * np.arange(300) + rng.standard_normal(300)
    slopes = rng.normal(0.1, 0.01, 50)
    index = rng.permutation(50)
    trends = (7 + np.outer(slopes[index], np.arange(300))).astype(np.float32)
    np.testing.assert_allclose(
        without_covariates(values, 400, known_noise(d=0.3, draws=50, trends=trends, kept=index)),
        without_covariates(values, 400, known_noise(d=0.3, draws=50, slope=slopes)),
        atol=1e-3,
    )


@pytest.mark.parametrize("shape", [lambda t: 80 * t**2, lambda t: 20 * np.sin(7 * t)])
def test_intervals_allow_for_a_trend_that_goes_on_bending(shape):
    truth = shape(np.arange(800) / 400)
    _, lower, upper = without_covariates(
        truth[:400], 400, known_noise(d=0.0, trends=truth[:400], kept=[0])
    )
    assert np.all((lower < truth[400:]) & (truth[400:] < upper))
    assert upper[0] - lower[0] < 1.1 * 2 * Z


@pytest.mark.parametrize("probability", [1e-9, 0.025, 0.5])
def test_mixture_quantiles_survive_a_bad_guess(probability):
    means, sds = np.array([-50.0, 0, 1, 400]), np.array([0.01, 1, 30, 2])
    expected = brentq(lambda x: norm.cdf(x, means, sds).mean() - probability, -1e3, 1e3)
    found = mixture_quantiles(means[None], sds[None], probability, np.array([1e6]))
    assert found[0] == pytest.approx(expected, abs=1e-5)
