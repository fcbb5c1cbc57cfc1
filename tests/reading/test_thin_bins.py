"""Bins that hold only part of a cycle."""

import io

import longwave as lw
import numpy as np
import pandas as pd
import pytest

DAYS = pd.date_range("1990", "2019-12-31", name="date")
NOISE = np.random.default_rng(0).normal(size=DAYS.size)
SEASONAL = pd.Series(
    10 - 10 * np.cos(2 * np.pi * DAYS.day_of_year / 365.25) + NOISE, DAYS, name="y"
)
EARLY, SUMMER = DAYS.year < 2002, (DAYS.day_of_year > 135) & (DAYS.day_of_year < 258)


def binned(series, every="1y", **options):
    return lw.read_series(io.StringIO(series.to_csv()), every=every, **options)


@pytest.mark.parametrize("kept", [~EARLY | SUMMER, DAYS < "2019-05-01"], ids=["summers", "end"])
@pytest.mark.parametrize("slope", [0, 0.05])
def test_thin_years_are_completed(kept, slope):
    whole = SEASONAL + slope * np.arange(DAYS.size) / 365.25
    series, truth = binned(whole[kept]), whole.resample("YS").mean()
    np.testing.assert_allclose(series, truth, atol=0.25)
    np.testing.assert_allclose(series["2002":"2018"], truth["2002":"2018"])
    fit = lw.fit(series, trend="linear", noise="white", seed=1, threads=1)
    assert fit.draws["slope"].mean() == pytest.approx(slope, abs=0.004)
    assert any("completed" in note and "plain" in note for note in fit.notes)
    np.testing.assert_allclose(
        binned(whole[kept], repeats="plain"), whole[kept].resample("YS").mean()
    )


def test_monthly_visits_are_completed():
    visits = SEASONAL[(DAYS.day == 15) & (~EARLY | SUMMER)]
    series = binned(visits)
    assert series[:"2001"].mean() == pytest.approx(series["2002":].mean(), abs=0.5)


def test_a_quarter_is_completed_to_its_own_season():
    series = binned(SEASONAL[(DAYS.year < 2010) | (DAYS.month % 3 == 1)], "3mo")
    np.testing.assert_allclose(series, SEASONAL.resample("QS").mean(), atol=0.6)


def test_days_with_only_daytime_readings_are_completed():
    hours = pd.date_range("2001", periods=24 * 60, freq="h", name="time")
    y = pd.Series(-5 * np.cos(2 * np.pi * hours.hour / 24) + 0.2 * NOISE[: hours.size], hours)
    series = binned(y[(hours.month > 1) | hours.hour.isin(range(9, 17))].rename("y"), "1d")
    np.testing.assert_allclose(series, 0, atol=0.3)


def test_years_that_share_no_season_with_the_rest_are_left_out():
    series = binned(SEASONAL[np.where(EARLY, DAYS.month == 1, SUMMER)])
    assert series.index[0].year == 2002
    assert any("left out" in note and "1990" in note for note in series.attrs["notes"])


def test_with_no_season_the_means_are_plain():
    y = pd.Series(NOISE, DAYS, name="y")[~EARLY | SUMMER]
    np.testing.assert_allclose(binned(y), y.resample("YS").mean())
