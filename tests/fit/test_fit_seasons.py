"""Cycles that change, and strict periods without dates."""

import pickle

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

YEARS = np.arange(360) / 12
WAVE = np.cos(2 * np.pi * YEARS)
NOISE = np.random.default_rng(22).normal(size=360)
SHORT = {"seed": 1, "draws": 150}


def monthly(values):
    return pd.Series(values, pd.date_range("1990", periods=len(values), freq="MS"))


def test_winters_warm_and_summers_cool():
    fit = lw.fit(monthly(10 - (10 - 0.1 * YEARS) * WAVE + NOISE), seed=1)
    slopes = fit.seasonal_slopes()
    own = np.polyfit(np.arange(30), NOISE.reshape(30, 12), 1)[0]
    assert np.std(slopes["mean"] - 0.1 * WAVE[:12]) < np.std(own)
    assert slopes.loc["January", "lower"] > 0 > slopes.loc["July", "upper"]
    assert "the seasons differ" in fit.finding
    assert fit.choices["changing_cycles"][0] == "1y"
    assert fit.draws["amplitude[1y]"].mean() == pytest.approx(8.5, abs=0.2)
    assert len(fit.plot_cycle().axes) == 2
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(fit)).cycle(), fit.cycle())


@pytest.mark.parametrize("size", [4 + 4 * YEARS / 30, 6 + 2 * np.cos(2 * np.pi * YEARS / 30)])
def test_the_fit_and_the_forecast_agree_on_a_changed_cycle(size):
    fit = lw.fit(monthly(size * WAVE + NOISE), **SHORT)
    assert np.abs(fit.cycle("1y")["mean"] - size).mean() < 0.25
    for year in (fit.fitted().iloc[-12:], fit.forecast(12)):
        assert np.ptp(year["mean"]) / 2 == pytest.approx(8, abs=0.5)


def test_a_cycle_can_be_held_fixed_and_brings_its_harmonics():
    y = monthly((4 + 4 * YEARS / 30) * WAVE + np.sin(4 * np.pi * YEARS) + NOISE)
    fit = lw.fit(y, cycles={"1y": "fixed"}, family="gaussian", **SHORT)
    assert fit.choices["cycles"] == ["1y", "0.5y"]
    assert np.ptp(fit.cycle()["mean"]) < 1e-9


def test_a_named_model_changes_its_cycle_only_if_asked():
    y, plain = monthly((4 + 4 * YEARS / 30) * WAVE + NOISE), {"trend": "linear", "noise": "white"}
    assert lw.fit(y, **plain).choices["changing_cycles"] == []
    changing = lw.fit(y, cycles={"1y": "changing"}, **plain, **SHORT)
    assert changing.cycle()["mean"].iloc[-1] == pytest.approx(8, abs=0.4)


def test_a_steady_cycle_is_not_said_to_change():
    y = monthly(5 * WAVE + NOISE)
    assert lw.fit(y, **SHORT).choices["changing_cycles"] == []
    assert "showed no clear change" in lw.fit(y, cycles={"1y": "changing"}, seed=1).finding


def test_the_seasons_of_counts_are_those_of_their_mean():
    means = np.exp(0.04 * YEARS + 0.8 * WAVE)
    fit = lw.fit(monthly(np.random.default_rng(1).poisson(means)), **SHORT)
    truth = np.polyfit(YEARS[::12], means.reshape(-1, 12), 1)[0]
    np.testing.assert_allclose(fit.seasonal_slopes()["mean"], truth, atol=0.05)


@pytest.mark.parametrize("period", [12, 7, 2, 17.3])
def test_a_strict_period_without_dates_is_fitted_and_named(period):
    wave = 3 * np.cos(2 * np.pi * np.arange(240 + 60) / period)
    fit = lw.fit(wave[:240] + NOISE[:240], **SHORT)
    assert float(fit.choices["cycles"][0]) == pytest.approx(period, rel=0.003 * (period % 1 > 0))
    assert any("period of" in note for note in fit.notes)
    assert np.abs(fit.forecast(60)["mean"] - wave[240:]).max() < 0.8


def test_swings_and_slow_waves_are_not_strict_periods():
    swings = lfilter([1], [1, -1.35, 0.7], NOISE)
    for y in (swings, NOISE.cumsum(), 5 * np.sin(2 * np.pi * YEARS / 10) + NOISE):
        assert lw.fit(y, seed=1, draws=8, warmup=8).choices["cycles"] == []
