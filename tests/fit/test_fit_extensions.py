"""A component of the noise, or a kind of term, is defined once and works everywhere."""

import longwave as lw
import numpy as np
import pytest
from longwave._fit.result import record_of
from matplotlib import pyplot


def everywhere(y, tmp_path, **options):
    """Fit y, and check that many series, a saved file and the figures agree with the fit."""
    fit = lw.fit(y, seed=1, **options)
    draws = fit.draws["sigma2"].shape[1]
    row = lw.fit_many(y[:, None], seed=1, draws=draws, **options).iloc[0]
    for name, mean, sd in fit.summary()[["mean", "sd"]].itertuples():
        assert row[name] == pytest.approx(mean, abs=0.1 * sd)
    fit.save(tmp_path / "fit.lw")
    again = lw.load(tmp_path / "fit.lw")
    assert str(again) == str(fit) and again.forecast(5).equals(fit.forecast(5))
    assert fit.plot().axes and fit.plot_diagnostics().axes
    pyplot.close("all")
    return fit


def test_random_walk_noise(tmp_path):
    steps = 0.1 + 2 * np.random.default_rng(1).standard_normal(400)
    fit = everywhere(steps.cumsum(), tmp_path, trend="linear", noise="random-walk")
    slope = fit.summary().loc["slope"]
    assert slope["mean"] == pytest.approx(steps[1:].mean(), abs=0.02)
    assert slope["sd"] == pytest.approx(steps.std() / 20, rel=0.1)
    ahead = fit.forecast(16)
    half_widths = ((ahead["upper"] - ahead["lower"]) / 2).iloc[[0, 15]]
    np.testing.assert_allclose(half_widths, 1.96 * steps.std() * np.array([1, 4]), rtol=0.05)
    assert "random-walk noise" in str(fit)


@pytest.mark.parametrize("trend", ["linear", "wavelet"])
def test_a_known_bend_is_part_of_the_trend(tmp_path, trend):
    time = np.arange(310)
    truth = 0.01 * time + 0.1 * np.maximum(time - 200, 0)
    y = truth[:300] + 0.3 * np.random.default_rng(1).standard_normal(300)
    fit = everywhere(y, tmp_path, trend=trend, bends=200)
    means = fit.summary()["mean"]
    assert means["bend[200]"] == pytest.approx(0.1, abs=0.01)
    assert means["slope"] == pytest.approx(np.polyfit(time[:300], truth[:300], 1)[0], abs=0.001)
    assert fit.slope(200).mean() == pytest.approx(0.11, abs=0.003)
    assert fit.slope().mean() == pytest.approx(means["slope"], abs=1e-4)
    np.testing.assert_allclose(fit.trend()["mean"], truth[:300], atol=0.2)
    np.testing.assert_allclose(fit.forecast(10)["mean"], truth[300:], atol=0.3)
    assert "trend with 1 bend" in str(fit) and "on average" in fit.finding


@pytest.mark.parametrize("trend", ["piecewise", "wavelet"])
def test_a_given_step_or_bend_is_not_found_again(trend):
    time = np.arange(300)
    y = 2 * (time >= 100) + 0.1 * np.maximum(time - 200, 0) + 0.3 * lw.simulate(300, seed=1)
    y[70:130] = np.nan
    posterior = record_of(lw.fit(y, trend=trend, steps=100, bends=200, seed=1)).posterior
    jumps, bends = posterior.jumps.positions, posterior.bends.positions
    assert jumps.size > 20 and bends.size > 20
    assert not np.any((jumps >= 70) & (jumps <= 130))
    assert np.abs(bends - 200).min() > 0.05 * 240


@pytest.mark.parametrize("seed", range(4))
def test_the_trend_s_mean_follows_its_draws_when_a_known_bend_mixes_slowly(seed):
    time = np.arange(300)
    noise = np.random.default_rng(1).standard_normal(300)
    fit = lw.fit(0.1 * np.maximum(time - 200, 0) + 0.3 * noise, bends=200, seed=seed)
    np.testing.assert_allclose(fit.trend()["mean"], fit.trend_draws().mean(axis=1), atol=0.02)
