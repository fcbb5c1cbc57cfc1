import dense_noise
import longwave as lw
import numpy as np
import pytest
from longwave._core.conditioning import ChunkedLikelihood, Variogram
from longwave._posterior.noise_choice import compare_models


def exact_log_likelihood(matrix, values):
    seen = np.flatnonzero(~np.isnan(values))
    covariance = np.diff(np.diff(matrix[np.ix_(seen, seen)], axis=0), axis=1)
    changes = np.diff(values[seen])
    return -(np.linalg.slogdet(covariance)[1] + changes @ np.linalg.solve(covariance, changes)) / 2


@pytest.mark.parametrize(
    "model",
    [
        {"d": 0.4},
        {"d": 1.3},
        {"d": 0.0, "ar": [0.7]},
        {"d": 0.6, "ma": [-0.6]},
        {"d": 0.45, "white": 4.0},
    ],
    ids=str,
)
@pytest.mark.parametrize("record", ["whole", "gaps", "known errors"])
def test_likelihood_agrees_with_the_dense_one(model, record):
    n, rng = 600, np.random.default_rng(1)
    sigma = rng.uniform(0.1, 2, n) if record == "known errors" else None
    matrix = dense_noise.covariance(n, **model) + np.diag(
        np.zeros(n) if sigma is None else sigma**2
    )
    series = np.array([9 + dense_noise.draw(matrix, rng) for _ in range(3)])
    if record == "gaps":
        series[:, rng.random(n) < 0.3] = series[:, 200:300] = np.nan
    likelihood = ChunkedLikelihood(series[0], sigma, series, noise_variance=1, most_points=n)
    variogram = Variogram(*dense_noise.model_and_values(**model), n)
    log_determinant, squares = likelihood.evaluate(variogram)
    assert likelihood.count == np.isfinite(series[0]).sum() - 1
    exact = [exact_log_likelihood(matrix, values) for values in series]
    np.testing.assert_allclose(-(log_determinant + squares) / 2, exact, atol=1.5)


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("arfima(0,d,0)", {"d": 0.3}),
        ("arfima(1,d,0)", {"d": 0.0, "ar": [0.7]}),
        ("arfima(0,d,1)", {"d": 0.9, "ma": [0.6]}),
        ("arfima(1,d,1)", {"d": 0.1, "ar": [0.7], "ma": [0.6]}),
        ("arfima(2,d,0)", {"d": 0.2, "ar": [0.9, -0.6]}),
    ],
)
def test_the_true_model_comes_first(name, model):
    table = compare_models(lw.simulate(2000, **model, seed=1)[None, None], None)
    assert table.index[0] == name
    assert table["d"].iloc[0] == pytest.approx(model["d"], abs=0.15)
    assert table["weight"].sum() == pytest.approx(1)
    assert table["log_likelihood"].min() > -0.01


def test_known_errors_are_not_taken_for_added_white_noise():
    rng = np.random.default_rng(1)
    sigma = rng.uniform(1, 4, 800)
    values = lw.simulate(800, d=0.9, seed=1) + sigma * rng.standard_normal(800)
    assert compare_models(values[None, None], sigma).index[0] == "arfima(0,d,0)"
    assert compare_models(values[None, None], None).index[0] != "arfima(0,d,0)"
