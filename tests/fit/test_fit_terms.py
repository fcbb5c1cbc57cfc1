"""Cycles, steps, categories, known errors, gaps at the ends, and selection."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest


def white(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def linear_fit(y, X=None, **options):
    return lw.fit(y, X, trend="linear", seed=1, **options)


@pytest.mark.parametrize("phase", [0.0, 1.0, np.pi, 5.5])
def test_a_cycle_has_its_amplitude_and_phase_anywhere_on_the_circle(phase):
    time = 7 + 0.5 * np.arange(400)
    y = 2 * np.cos(2 * np.pi * time / 9 - phase) + 0.5 * white(400)
    summary = linear_fit(y, time=time, cycles=9).summary()
    assert summary["mean"]["amplitude[9]"] == pytest.approx(2, abs=0.12)
    assert np.cos(summary["mean"]["phase[9]"] - phase) > np.cos(0.06)
    assert summary["sd"]["phase[9]"] < 0.03


@pytest.mark.parametrize("step", ["MS", "D", "B", "W"])
def test_an_annual_phase_counts_from_new_year(step):
    dates = pd.date_range("2001-05-01", "2006-01-01", freq=step)
    y = np.cos(2 * np.pi * (dates.day_of_year - 1) / 365.25 - 2.0) + 0.02 * white(len(dates))
    fit = linear_fit(pd.Series(y, dates), cycles="1y", draws=100)
    assert fit.draws["phase[1y]"].mean() == pytest.approx(2.0, abs=0.03)
    assert "first peaks near 2002-0" in str(fit) or "first peaks near 2001-05" in str(fit)


def test_a_daily_cycle_keeps_time_across_a_leap_year():
    hours = pd.date_range("2023-12-01 05:00", periods=1500, freq="h")
    y = np.cos(2 * np.pi * (hours.hour - 15) / 24) + 0.1 * white(1500)
    fit = linear_fit(pd.Series(y, hours), cycles="1d", draws=100)
    assert fit.draws["amplitude[1d]"].mean() == pytest.approx(1, abs=0.02)
    assert fit.draws["phase[1d]"].mean() == pytest.approx(2 * np.pi * 15 / 24, abs=0.02)


def test_quarterly_data_can_have_a_half_yearly_cycle():
    quarters = pd.date_range("1980-01-01", periods=120, freq="QS")
    y = pd.Series(np.tile([-1.5, 1.5], 60) + 0.2 * white(120), quarters)
    fit = linear_fit(y, cycles=["1y", "0.5y"])
    assert fit.draws["amplitude[0.5y]"].mean() == pytest.approx(1.5, abs=0.1)
    assert fit.draws["phase[0.5y]"].mean() == pytest.approx(np.pi)
    np.testing.assert_allclose(fit.forecast(3)["mean"], [-1.5, 1.5, -1.5], atol=0.25)
    assert np.isfinite(fit.summary()).all(axis=None)


@pytest.mark.parametrize("when", ["2005-01-01", "2004-12-20", 2005, np.datetime64("2005-01-01")])
def test_a_step_starts_at_the_first_point_not_before_it(when):
    months = pd.date_range("2000-01-01", periods=120, freq="MS")
    fit = linear_fit(pd.Series(4.0 * (months.year >= 2005) + 0.1 * white(120), months), steps=when)
    assert fit.draws[f"step[{when}]"].mean() == pytest.approx(4, abs=0.15)
    assert fit.residuals().abs().max() < 0.4
    assert fit.forecast(1)["mean"].iloc[0] == pytest.approx(4, abs=0.15)


def test_categories_are_compared_with_the_first_and_can_be_forecast():
    group = np.random.default_rng(1).choice(["rest", "left", "right"], 300)
    y = 2.0 * (group == "left") - (group == "right") + 0.2 * white(300)
    fit = linear_fit(y, {"task": pd.Categorical(group, ["rest", "left", "right", "unused"])})
    found = fit.summary()["mean"].filter(like="beta")
    assert list(found.index) == ["beta[task=left]", "beta[task=right]"]
    np.testing.assert_allclose(found, [2, -1], atol=0.1)
    future = fit.forecast(2, {"task": ["right", "left"]})
    np.testing.assert_allclose(future["mean"], [-1, 2], atol=0.15)
    with pytest.raises(ValueError, match="'up', which the fit never saw"):
        fit.forecast(1, {"task": ["up"]})


def test_known_errors_are_in_the_units_of_y_and_follow_their_rows():
    sigma = np.tile([10.0, 10.0, 3000.0, 3000.0], 100)
    x = white(400, seed=1)
    y = 500 * x + 100 * white(400, seed=2) + sigma * white(400)
    order = np.random.default_rng(3).permutation(400)
    fit = linear_fit(y[order], x[order], time=order, sigma=sigma[order], noise="white")
    assert np.sqrt(fit.draws["sigma2"].mean()) == pytest.approx(100, rel=0.2)
    assert fit.draws["beta[x1]"].mean() == pytest.approx(500, abs=30)
    assert fit.draws["beta[x1]"].std() < 15


def test_a_covariate_may_be_unknown_where_y_is():
    x = white(100, seed=1)
    y = x + 0.3 * white(100)
    y[40:45] = np.nan
    known = linear_fit(y, x)
    x[42:45] = np.nan
    fit = linear_fit(y, x)
    assert list(np.flatnonzero(fit.fitted()["mean"].isna())) == [42, 43, 44]
    assert np.isfinite(fit.trend()).all(axis=None)
    np.testing.assert_allclose(fit.fitted()["mean"][:42], known.fitted()["mean"][:42], atol=0.02)


@pytest.mark.parametrize("trend", ["wavelet", "linear"])
def test_empty_rows_at_the_ends_change_nothing_and_keep_their_place(trend):
    y = 0.1 * np.arange(100) + white(100)
    bare = lw.fit(y, trend=trend, seed=1)
    padded = lw.fit(np.r_[np.full(30, np.nan), y, np.nan, np.nan], trend=trend, seed=1)
    np.testing.assert_array_equal(padded.draws["slope"], bare.draws["slope"])
    np.testing.assert_allclose(padded.trend()[30:130], bare.trend(), atol=1e-5)
    np.testing.assert_allclose(padded.forecast(3), bare.forecast(5)[2:])
    assert (padded.n_missing, len(padded.residuals()), padded.forecast(1).index[0]) == (0, 132, 132)
    assert padded.trend()["mean"].isna().sum() == (22 if trend == "wavelet" else 0)


def test_a_fixed_d_is_not_a_parameter():
    assert list(linear_fit(white(100), noise="arfima(1,0.2,0)").draws) == ["ar1", "sigma2", "slope"]
    assert list(lw.fit(white(100), trend="constant", noise="white").draws) == ["sigma2"]


def test_time_may_be_a_covariate_of_a_constant_trend():
    fit = lw.fit(0.05 * np.arange(200) + white(200), np.arange(200), trend="constant", seed=1)
    assert fit.draws["beta[x1]"].mean() == pytest.approx(0.05, abs=0.006)


def test_wild_points_are_named_and_can_be_left_out():
    y = lw.simulate(500, d=0.4, seed=1)
    clean = linear_fit(y)
    y[[100, 333]] += [25, -30]
    assert any("100, 333" in text and "robust=True" in text for text in linear_fit(y).notes)
    assert any("100, 333" in text for text in linear_fit(y, noise="white").warnings)
    robust = linear_fit(y, robust=True)
    assert any("100, 333" in text and "left out" in text for text in robust.notes)
    assert not set(robust.notes) & set(robust.warnings)
    assert robust.draws["d"].mean() == pytest.approx(clean.draws["d"].mean(), abs=0.02)
    assert robust.residuals()[100] > 20


def test_a_series_without_noise_is_pointed_out():
    step, cubic = (lw.fit(y, seed=1, draws=100) for y in (np.arange(100) > 50, np.arange(100) ** 3))
    np.testing.assert_allclose(step.trend()["mean"].iloc[[20, 80]], [0, 1], atol=0.05)
    assert any("no noise" in text for text in cubic.warnings)
    assert "cannot be relied on, because the model leaves next to no noise" in cubic.finding


def test_a_gap_of_over_half_the_record_is_pointed_out():
    options = {"time": np.r_[0:20, 70:90], "seed": 1, "draws": 50}
    assert any("gap after 19" in text for text in lw.fit(white(40), **options).warnings)
    assert not any("gap" in text for text in lw.fit(white(40), trend="linear", **options).warnings)


def test_a_left_out_annual_cycle_is_pointed_out():
    series = lw.datasets.pacific_sst()
    assert any("annual" in text for text in linear_fit(series, cycles=[], draws=300).warnings)
    assert not any("annual" in text for text in linear_fit(series, cycles="1y").warnings)


def test_the_chosen_noise_is_shown_with_its_rivals():
    fit = linear_fit(lw.simulate(1000, d=0.1, ar=[0.7], seed=1), noise="auto")
    assert fit.noise == fit.noise_comparison.index[0] and "ar1" in fit.draws
    assert all(name in str(fit) for name in fit.noise_comparison.index)


@pytest.mark.parametrize("method", ["adaptive", "remenyi"])
def test_selection_finds_what_matters_and_keeps_what_is_forced(method):
    X = pd.DataFrame(white(256, 6, seed=1), columns=list("abcdef"))
    fit = lw.fit(X["b"] - X["e"] + white(256), X, select=True, force_in="a", method=method, seed=1)
    inclusion = fit.inclusion()
    assert list(inclusion.index[inclusion > 0.5]) == ["a", "b", "e"] and inclusion["a"] == 1
    assert inclusion["c"] == np.mean(fit.draws["beta[c]"] != 0)
    models = fit.top_models(1000)
    assert models["covariates"][1] == ("a", "b", "e")
    assert models["probability"].sum() == pytest.approx(1)
    assert models["probability"] @ models["size"] == pytest.approx(inclusion.sum())
    assert np.isfinite(fit.summary()).all(axis=None)
    assert "b and e" in fit.finding


def test_selection_takes_more_covariates_than_points():
    X = white(80, 200, seed=1)
    fit = lw.fit(3 * X[:, 150] + 0.5 * white(80), X, select=True, seed=1, draws=200)
    assert fit.top_models(1)["covariates"][1] == ("x151",)
    assert "beta[x151]" in str(fit) and len(str(fit).splitlines()) < 70


def test_the_published_methods_need_no_other_options():
    x = white(256, seed=1)
    assert list(lw.fit(x + white(256), x, method="remenyi", seed=1).inclusion()) == [1]
    flat = lw.fit(np.sin(np.arange(256) ** 2), method="ko", seed=1, draws=50)
    assert any("flat by assumption" in text for text in flat.warnings)
    fit = lw.fit(0.02 * np.arange(256) + white(256), np.arange(256), method="ko", seed=1)
    assert "ko method" in str(fit) and np.isfinite(fit.fitted()).all(axis=None)
