"""Default forecasts start from the state in which the record ends."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest

SHORT = {"seed": 1, "threads": 1, "draws": 100}
TRENDS = pytest.mark.parametrize("trend", ["wavelet", "linear"])


def half_widths(fit, horizon):
    table = fit.forecast(horizon)
    return ((table["upper"] - table["lower"]) / 2).to_numpy()


def monthly(values):
    return pd.Series(values, pd.date_range("1970-01-01", periods=len(values), freq="MS"))


@TRENDS
@pytest.mark.parametrize("seed", range(3))
def test_a_wild_last_point_barely_moves_the_forecast(trend, seed):
    y = lw.simulate(600, d=0.3, seed=seed)
    wild = lw.fit(y + 25 * (np.arange(600) == 599), trend=trend, **SHORT).forecast(1)
    np.testing.assert_allclose(wild, lw.fit(y[:-1], trend=trend, **SHORT).forecast(2)[1:], atol=0.3)


@TRENDS
@pytest.mark.parametrize(("spreads", "expected"), [([1, 1, 3], 5.9), ([3, 3, 1], 2.0)])
def test_the_interval_has_the_noise_s_present_size(trend, spreads, expected):
    noises = np.random.default_rng(1).standard_normal((3, 600))
    fits = [lw.fit(np.repeat(spreads, 200) * e, trend=trend, **SHORT) for e in noises]
    assert np.mean([half_widths(fit, 1) for fit in fits]) == pytest.approx(expected, rel=0.2)


def test_the_interval_follows_the_season_at_every_horizon():
    spreads = 1 + 0.6 * np.sin(np.arange(1200) * np.pi / 6)
    y = monthly(spreads[:600] * np.random.default_rng(2).standard_normal(600))
    widths = half_widths(lw.fit(y, trend="linear", **SHORT), 600)
    np.testing.assert_allclose(widths, 1.96 * spreads[600:], atol=0.5)


@pytest.mark.parametrize("gaps", [0, 0.2])
def test_a_cycle_that_has_grown_is_forecast_at_its_present_size(gaps):
    i = np.arange(492)
    cycle = (4 + i / 240) * np.cos(i * np.pi / 6)

    def error(seed, **options):
        missing = np.random.default_rng(seed).random(492) < gaps
        y = np.where(missing, np.nan, cycle + 0.5 * lw.simulate(492, d=0.2, seed=seed))
        fit = lw.fit(monthly(y[:480]), cycles="1y", **SHORT, **options)
        return np.std(fit.forecast(12)["mean"] - cycle[480:])

    assert np.mean([error(seed) for seed in (3, 4, 5)]) < 0.3
    assert error(3, trend="linear", noise="arfima(0,d,0)") > 0.5


@pytest.mark.parametrize(
    ("options", "shape"),
    [
        ({"trend": "quadratic"}, lambda t: (t / 40) ** 2),
        ({"trend": "linear", "bends": 150}, lambda t: 0.3 * np.maximum(t - 150, 0)),
        ({"trend": "linear", "decays": 100}, lambda t: 9 * np.log1p(np.maximum(t - 100, 0) / 20)),
        ({"trend": "piecewise"}, lambda t: 0.3 * np.maximum(t - 150, 0) + 5 * (t > 60)),
    ],
    ids=["quadratic", "bend", "decay", "piecewise"],
)
def test_shapes_of_the_trend_go_on(options, shape):
    truth = shape(np.arange(260))
    fit = lw.fit(truth[:200] + 0.2 * lw.simulate(200, seed=4), **SHORT, **options)
    np.testing.assert_allclose(fit.forecast(60)["mean"], truth[200:], atol=0.6)
    paths = fit.forecast_draws(60, noise=False)
    np.testing.assert_allclose(paths.median(axis=1), truth[200:], atol=0.8)
