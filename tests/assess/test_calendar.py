"""Calendar cycles are fitted where they are evident, and only there."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._data.series import checked_series
from longwave._model.design import design_for
from longwave._model.spec import Spec
from longwave._posterior.checks.calendar import cycles_in


def wave(n, period, phase=1):
    return np.sin(2 * np.pi * np.arange(n) / period + phase)


def found(values, frequency):
    series = checked_series(values, pd.date_range("1950", periods=len(values), freq=frequency))
    _, design = design_for(series, None, Spec.of({}))
    return [cycle.label for cycle in cycles_in(series, design)]


@pytest.mark.parametrize(
    ("frequency", "period", "n"),
    [("QS", 4, 120), ("MS", 12, 48), ("MS", 12, 1000), ("W", 52.18, 400), ("D", 365.25, 1500)],
)
@pytest.mark.parametrize("missing", [0, 0.3])
def test_finds_an_obvious_annual_cycle(frequency, period, n, missing):
    values = 1e6 + 0.5 * np.arange(n) + 5 * wave(n, period) + lw.simulate(n, d=0.3, seed=1)
    values[np.random.default_rng(1).random(n) < missing] = np.nan
    assert found(values, frequency)[0] == "1y"


def test_takes_the_harmonics_that_a_cycle_needs():
    values = 5 * wave(600, 12) + wave(600, 4) + lw.simulate(600, d=0.3, seed=2)
    assert found(values, "MS") == ["1y", "4mo"]


def test_finds_the_day_and_the_week_in_hours():
    values = 2 * wave(2000, 24) + 3 * wave(2000, 168) + lw.simulate(2000, d=0.3, seed=3)
    assert {"1d", "7d"} <= set(found(values, "h"))


@pytest.mark.parametrize("d", [-0.3, 0.0, 0.45, 1.0, 1.4])
@pytest.mark.parametrize(
    ("frequency", "period", "n"), [("MS", 12, 30), ("MS", 12, 600), ("D", 365.25, 2000)]
)
def test_finds_none_in_noise_trends_and_seasonal_gaps(d, frequency, period, n):
    time = np.arange(n)
    for seed in range(10):
        values = lw.simulate(n, d=d, seed=seed) + 30 * (time / n) ** 2 + 10 * (time > n / 3)
        if seed % 2:
            values[wave(n, period) > 0.5] = np.nan
        assert found(values, frequency) == []


def test_a_cycle_is_fitted_and_named_unless_none_is_wanted():
    years = np.arange(1200) / 12
    noise = 1.5 * np.random.default_rng(4).standard_normal(1200)
    y = pd.Series(
        0.02 * years + 8 * np.cos(2 * np.pi * years) + noise,
        pd.date_range("1900", periods=1200, freq="MS"),
    )
    fit = lw.fit(y, seed=1)
    assert fit.draws["slope"].mean() == pytest.approx(0.02, abs=0.004)
    assert fit.draws["slope"].std() < 0.004
    assert fit.draws["amplitude[1y]"].mean() == pytest.approx(8, abs=0.2)
    assert any("annual cycle" in note for note in fit.notes)
    assert not fit.warnings
    for none in ([], "none"):
        bare = lw.fit(y, cycles=none, trend="linear", noise="power-law", seed=1)
        assert "amplitude[1y]" not in bare.draws
        assert any('`cycles=["1y"' in warning for warning in bare.warnings)
        assert "cannot be relied on" in bare.finding
