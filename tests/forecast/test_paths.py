import json
from dataclasses import replace

import dense_noise
import longwave as lw
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from forecast.known import exact_kriging, known_noise
from longwave._cli.forecast import command
from longwave._core.forecast import moving_weights
from longwave._fit.result import record_of
from longwave._posterior.forecast.paths import forecast_draws, simulated
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from scipy.stats import spearmanr

SHORT = {"seed": 1, "threads": 1, "draws": 200}
MODELS = [
    {"d": 0.0},
    {"d": 0.4},
    {"d": 1.4},
    {"d": 0.0, "ar": [1.6, -0.9]},
    {"d": 0.9, "white": 25.0},
]


def record_of_known_noise(values, draws, **model):
    record = record_of(lw.fit(values, trend="constant", noise="white", seed=1, draws=8))
    noise, posterior = known_noise(draws=draws, kept=range(draws), **model)
    posterior.noise[:, noise.shape_count :] /= record.data.scale**2
    return replace(record, spec=replace(record.spec, noise=noise), posterior=posterior)


@pytest.mark.parametrize("d", [-0.45, 0.0, 0.3, 1.0, 1.49])
def test_moving_weights_are_the_filter_s_own(d):
    lags = np.arange(1, 700)
    expected = lfilter([1, 0.4], [1, -0.8], np.cumprod(np.append(1, (lags - 1 + d) / lags)))
    noise, values = dense_noise.model_and_values(d=d, ar=[0.8], ma=[0.4])
    found = moving_weights(noise, np.array([values]), 700)[0]
    np.testing.assert_allclose(found, expected, rtol=1e-3, atol=1e-5)


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_paths_have_the_covariance_of_dense_conditioning(model):
    n, horizon = 120, 30
    matrix = dense_noise.covariance(n + horizon, **model)
    values = dense_noise.draw(matrix, np.random.default_rng(1))[:n]
    values[100:115] = np.nan
    paths = forecast_draws(record_of_known_noise(values, 1000, **model), horizon).to_numpy()
    mean, covariance = exact_kriging(matrix, values)
    whitened = np.linalg.solve(np.linalg.cholesky(covariance), paths - mean[:, None])
    assert np.abs(whitened @ whitened.T / 1000 - np.eye(horizon)).max() < 0.16
    assert np.abs(whitened.mean(axis=1)).max() < 0.12


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_simulated_noise_has_the_model_s_covariance(model):
    n = 24
    series = simulated(record_of_known_noise(np.arange(n) % 5.0, 1, **model), 1000, 1).to_numpy()
    differences = -toeplitz(np.eye(n - 1)[0], np.eye(n)[0] - np.eye(n)[1])
    covariance = differences @ dense_noise.covariance(n, **model) @ differences.T
    whitened = np.linalg.solve(np.linalg.cholesky(covariance), differences @ series)
    assert np.abs(whitened @ whitened.T / 1000 - np.eye(n - 1)).max() < 0.16


@pytest.fixture(scope="module")
def table():
    """A bend, a jump, a covariate and a season in the noise, and two empty rows at the end."""
    rng, i = np.random.default_rng(2), np.arange(302)
    x = rng.standard_normal(i.size)
    y = 0.1 * np.maximum(i - 180, 0) + 9 * (i > 90) + 2 * x + 3 * np.cos(i * np.pi / 6)
    y += (1 + 0.6 * np.sin(i * np.pi / 6)) * rng.standard_normal(i.size)
    months = pd.date_range("1990-01-01", periods=i.size, freq="MS", name="month")
    return pd.DataFrame({"y": np.where(i < 300, 40 + y, np.nan), "x": x}, months)


@pytest.mark.parametrize(
    "options", [{}, {"trend": "linear", "bends": "2005-01"}, {"transform": "log"}], ids=str
)
def test_paths_agree_with_the_forecast_and_join_the_trend(table, options):
    fit = lw.fit(table["y"], table[["x"]], **SHORT, **options)
    future = np.random.default_rng(3).standard_normal(40)
    paths, interval = fit.forecast_draws(40, future), fit.forecast(40, future, 0.8)
    assert paths.index.equals(interval.index)
    for shares in (paths.lt(interval["lower"], axis=0), paths.gt(interval["upper"], axis=0)):
        assert shares.mean(axis=1).between(0.05, 0.15).all()
    trends, last = fit.forecast_draws(1, noise=False).iloc[0], fit.trend().iloc[-1]
    assert last["lower"] < trends.median() < last["upper"] + 0.2
    assert np.ptp(trends.quantile([0.1, 0.9])) < last["upper"] - last["lower"]


def test_each_path_goes_on_from_its_own_draw_and_is_repeatable(table):
    record = record_of(lw.fit(table["y"][:300], **SHORT))
    paths = forecast_draws(record, 3, noise=False)
    assert spearmanr(paths.iloc[0], record.posterior.trend_draws[:, -1]).statistic > 0.9
    pd.testing.assert_frame_equal(forecast_draws(record, 9)[:3], forecast_draws(record, 3))
    with pytest.raises(ValueError, match="shorten the horizon"):
        forecast_draws(record, 10**6)


def test_simulated_series_scatter_about_the_fit_as_the_data_do(table):
    fit = lw.fit(table["y"], table[["x"]], **SHORT)
    noise = simulated(record_of(fit), 200, 5).sub(fit.fitted()["mean"], axis=0)
    assert noise.isna().all(axis=1).equals(table["y"].isna())
    by_month = noise.stack().groupby(lambda key: key[0].month).std()
    np.testing.assert_allclose(by_month[[4, 10]], [1.6, 0.45], rtol=0.25)


def test_the_shell_prints_paths(table, tmp_path):
    fit = lw.fit(table["y"], table[["x"]], **SHORT | {"draws": 10})
    fit.save(saved := tmp_path / "fit.lw")
    table[["x"]][:2].to_csv(future := tmp_path / "future.csv", index=False)

    def run(*flags):
        return CliRunner().invoke(command, [str(saved), "--horizon", "2", *flags]).stdout

    rows = [line.split(",")[1:] for line in run("--paths", "trend").splitlines()[1:]]
    np.testing.assert_allclose(np.array(rows, float), fit.forecast_draws(2, noise=False))
    printed = json.loads(run("--paths", "series", "--future", str(future), "--json"))["paths"]
    expected = fit.forecast_draws(2, table["x"][:2].to_numpy())
    np.testing.assert_allclose(printed["draws"], expected.T)
