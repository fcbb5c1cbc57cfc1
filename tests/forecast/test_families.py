"""Forecasts through a family, a logarithm and a stride."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from scipy.stats import genextreme

SHORT = {"seed": 1, "threads": 1, "draws": 60}


def daily(values):
    return pd.Series(values, pd.date_range("2018-01-01", periods=len(values)))


def forecasts(fit, horizon):
    """Return the table and the paths, once they are seen to agree."""
    table, paths = fit.forecast(horizon, level=0.8), fit.forecast_draws(horizon)
    assert paths.gt(table["upper"], axis=0).mean(axis=None) < 0.125
    assert paths.ge(table["upper"], axis=0).mean(axis=None) > 0.075
    assert paths.lt(table["lower"], axis=0).mean(axis=None) < 0.125
    assert abs(paths.mean(axis=None) - table["mean"].mean()) < 0.08 * paths.stack().std()
    return table, paths


def test_counts_are_whole_and_never_negative():
    y = np.random.default_rng(1).poisson(2, 300)
    table, paths = forecasts(lw.fit(y, **SHORT), 20)
    assert paths.min(axis=None) == 0 == table["lower"].min() and (paths % 1 == 0).all(axis=None)
    np.testing.assert_allclose(table["mean"], y.mean(), atol=0.25)


def test_rain_has_its_dry_days():
    rng = np.random.default_rng(2)
    y = daily((rng.random(600) < 0.4) * rng.gamma(0.8, 8, 600))
    table, paths = forecasts(lw.fit(y, **SHORT), 30)
    assert paths.min(axis=None) == 0 == table["lower"].max()
    assert (paths == 0).mean(axis=None) == pytest.approx(0.6, abs=0.07)
    assert table["mean"].mean() == pytest.approx(y.mean(), rel=0.25)


def test_a_shop_stays_shut_at_weekends():
    y = daily(100 + 15 * np.random.default_rng(3).standard_normal(280))
    fit = lw.fit(y.where(y.index.day_of_week < 5, 0), **SHORT)
    table, paths = fit.forecast(14), fit.forecast_draws(14)
    assert min(table.min(axis=None), paths.min(axis=None)) == 0
    np.testing.assert_allclose(table["mean"], 100 * (table.index.day_of_week < 5), atol=8)


def test_maxima_keep_their_long_tail():
    records = genextreme(-0.2, 100, 40).rvs((25, 100), random_state=4)
    highs = [lw.fit(y, **SHORT).forecast(1, level=0.98)["upper"].iloc[0] for y in records]
    assert np.median(highs) == pytest.approx(402, rel=0.15)


def test_the_mean_under_a_logarithm_is_the_mean():
    e = np.random.default_rng(5).standard_normal(600)
    table, _ = forecasts(lw.fit(np.exp((e - e.mean()) / e.std()), transform="log", **SHORT), 24)
    np.testing.assert_allclose(table[["mean", "median"]].mean(), [1.65, 1], rtol=0.05)


@pytest.mark.parametrize("is_skewed", [False, True])
def test_occasional_visits_are_forecast_day_by_day(is_skewed):
    rng = np.random.default_rng(6)
    seen = np.exp if is_skewed else np.asarray
    y = daily(seen(rng.standard_normal(3000))).iloc[np.sort(rng.choice(3000, 250, replace=False))]
    fit = lw.fit(y, **SHORT)
    assert fit.choices["noise_step"] > 1
    table, _ = forecasts(fit, 300)
    ends = table[["lower", "upper"]].to_numpy()
    np.testing.assert_allclose(np.log(ends) if is_skewed else ends, [[-1.28, 1.28]] * 300, atol=0.4)


def test_limits_are_not_forecast_as_values():
    values = np.exp(np.random.default_rng(7).standard_normal(300))
    fit = lw.fit(np.maximum(values, 1), censored=values < 1, transform="log", **SHORT)
    table, _ = forecasts(fit, 12)
    np.testing.assert_allclose(np.log(table["lower"]), -1.28, atol=0.35)
