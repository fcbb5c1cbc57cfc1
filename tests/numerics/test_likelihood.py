"""Each route of the core's likelihood, against dense algebra."""

import dense_noise
import numpy as np
import pytest
from longwave._core.likelihood import Likelihood
from longwave._core.noise import NoiseModel

MODELS = [
    {"d": -0.3},
    {"d": 0.4},
    {"d": 1.3},
    {"d": 0.0, "ar": [0.7]},
    {"d": 0.6, "ma": [-0.6]},
    {"d": 0.45, "white": 4.0},
]


def record(n, model, missing=0.0, errors=False):
    rng = np.random.default_rng(1)
    sigma = rng.uniform(0.1, 2, n) if errors else None
    matrix = dense_noise.covariance(n, **model) + np.diag(sigma**2 if errors else np.zeros(n))
    columns = np.column_stack([np.linspace(0, 1, n), rng.standard_normal(n)])
    series = np.array([9 + columns @ [3, 1] + dense_noise.draw(matrix, rng) for _ in range(3)]).T
    if missing:
        series[1:-1][rng.random(n - 2) < missing] = series[n // 3 : n // 2] = np.nan
    return series, sigma, columns, matrix


def dense(series, sigma, columns, matrix):
    """Return the restricted log likelihoods, the columns' coefficients and their covariance."""
    seen = ~np.isnan(series[:, 0])
    y, X = np.diff(series[seen], axis=0), np.diff(columns[seen], axis=0)
    covariance = np.diff(np.diff(matrix[np.ix_(seen, seen)], axis=0), axis=1)
    precision = np.linalg.inv(covariance)
    spread = np.linalg.inv(X.T @ precision @ X)
    beta = spread @ X.T @ precision @ y
    squares = np.einsum("tk,tk->k", y - X @ beta, precision @ (y - X @ beta))
    freedom = len(y) - len(beta)
    misfit = freedom * (1 + np.log(squares / freedom)) if sigma is None else squares
    volume = np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(spread)[1]
    return -(misfit + volume + freedom * np.log(2 * np.pi)) / 2, beta, spread


@pytest.mark.parametrize("model", MODELS, ids=str)
@pytest.mark.parametrize(
    ("route", "n", "missing", "errors", "tolerance"),
    [
        ("toeplitz", 200, 0, False, 1e-6),
        ("toeplitz", 200, 0.3, False, 1e-6),
        ("dense", 200, 0.3, False, 1e-6),
        ("dense", 200, 0.3, True, 1e-6),
        ("cosine", 600, 0, False, 0.4),
        ("cosine", 600, 0.3, False, 0.4),
    ],
)
def test_each_route_agrees_with_dense_algebra(model, route, n, missing, errors, tolerance):
    series, sigma, columns, matrix = record(n, model, missing, errors)
    noise, values = dense_noise.model_and_values(**model)
    if "white" not in model:
        noise, values = NoiseModel(str(noise).removesuffix("+white")), values[:-1]
    elif route == "toeplitz":
        route = "dense"
    likelihood = Likelihood(noise, series, sigma=sigma, columns=columns, exact=route == "toeplitz")
    fit = likelihood.at(values)
    restricted, beta, spread = dense(series, sigma, columns, matrix)
    errors = np.sqrt(np.diag(spread))
    assert likelihood.route == route
    assert fit.freedom == np.isfinite(series[:, 0]).sum() - 3
    np.testing.assert_allclose(fit.restricted, restricted, atol=tolerance, rtol=0)
    assert np.abs((fit.coefficients[-2:] - beta).T / errors).max() < tolerance / 10
    found = np.sqrt(np.diag(np.linalg.inv(fit.gram)))[-2:]
    np.testing.assert_allclose(found, errors, rtol=max(tolerance / 100, 1e-7))


@pytest.mark.parametrize("model", MODELS[1:], ids=str)
@pytest.mark.parametrize("kind", ["whole", "gaps", "known errors"])
def test_the_chunked_likelihood_is_near_the_dense_one(model, kind):
    n, rng = 600, np.random.default_rng(1)
    # Errors of zero keep the other records on this route too.
    sigma = rng.uniform(0.1, 2, n) if kind == "known errors" else np.zeros(n)
    matrix = dense_noise.covariance(n, **model) + np.diag(sigma**2)
    series = np.array([9 + dense_noise.draw(matrix, rng) for _ in range(3)]).T
    if kind == "gaps":
        series[rng.random(n) < 0.3] = series[200:300] = np.nan
    noise, values = dense_noise.model_and_values(**model)
    likelihood = Likelihood(noise, series, sigma=sigma)
    fit = likelihood.at(values)
    assert likelihood.route == "chunked"
    assert fit.count == np.isfinite(series[:, 0]).sum() - 1
    expected = dense(series, sigma, np.empty((n, 0)), matrix)[0]
    np.testing.assert_allclose(fit.restricted, expected, atol=1.5, rtol=0)


@pytest.mark.parametrize("model", MODELS, ids=str)
@pytest.mark.parametrize(("n", "missing", "errors"), [(400, 0, True), (800, 0.3, False)])
def test_chunked_coefficients_are_unbiased_and_nearly_efficient(model, n, missing, errors):
    series, sigma, columns, matrix = record(n, model, missing, errors)
    noise, values = dense_noise.model_and_values(**model)
    best = np.sqrt(np.diag(dense(series, sigma, columns, matrix)[2]))
    # The estimates are linear, so over a square root of the covariance their squares add up to
    # their true variance.
    roots = np.linalg.cholesky(matrix) @ np.linalg.qr(np.random.default_rng(2).random((n, n)))[0]
    roots[np.isnan(series[:, 0])] = np.nan
    likelihood = Likelihood(noise, roots + 9 + columns @ [[3], [1]], sigma=sigma, columns=columns)
    fit = likelihood.at(values)
    actual = np.linalg.norm(fit.coefficients - [[3], [1]], axis=1)
    stated = np.sqrt(np.diag(np.linalg.inv(fit.gram)))
    assert likelihood.route == "chunked"
    assert np.all(actual / best < [1.3, 1.01])
    assert np.all(np.abs(np.log(stated / actual)) < [0.25, 0.01])


@pytest.mark.parametrize("d", [-0.3, 0.3, 1.4])
def test_long_gaps_are_drawn_from_their_law_given_the_rest(d):
    n, count = 150, 600
    series, _, columns, matrix = record(n, {"d": d, "ar": [0.5]}, missing=0.1)
    gaps = np.isnan(series[:, 0])
    likelihood = Likelihood(NoiseModel("arfima(1,d,0)"), series, columns=columns)
    draws = np.array([likelihood.draw_gaps([d, 0.5, 1], seed) for seed in range(count)])
    flat = np.column_stack([np.ones(n), columns])
    precision = np.linalg.inv(matrix)
    loads = precision @ flat
    precision -= loads @ np.linalg.solve(flat.T @ loads, loads.T)
    own = precision[np.ix_(gaps, gaps)]
    mean = -np.linalg.solve(own, precision[np.ix_(gaps, ~gaps)] @ series[~gaps, 0])
    white = (draws - mean) @ np.linalg.cholesky(own)
    assert np.abs(white.mean(axis=0)).max() < 4.3 / np.sqrt(count)
    assert np.abs(np.cov(white.T) - np.eye(gaps.sum())).max() < 5.4 / np.sqrt(count)


def test_a_series_that_the_columns_fit_exactly_is_refused():
    with pytest.raises(ValueError, match="singular"):
        Likelihood(NoiseModel("white"), np.ones(50)).at([1])
