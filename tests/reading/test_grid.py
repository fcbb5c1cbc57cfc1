"""Times as `fit` receives them, placed on a grid."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from longwave._data.time import TimeGrid, regularize
from longwave._support.limits import MAX_POINTS

N = 240
MONTHS = pd.date_range("1990-01-01", periods=N + 3, freq="MS")
COUNT = np.arange(N + 3)
DAY, HOUR = 1 / 365.25, 1 / 365.25 / 24

# Times, with three to spare for the forecast; the unit; the step.
KINDS = {
    "row numbers": (pd.RangeIndex(N + 3), "step", 1),
    "whole numbers": (5 * COUNT + 3, "unit", 5),
    "tenths": (COUNT / 10, "unit", 0.1),
    "years": (1750 + COUNT, "year", 1),
    "early years by name": (pd.Index(622 + COUNT, name="Year"), "year", 1),
    "decimal years": (1990 + COUNT / 12, "year", 1 / 12),
    "rounded decimal years": (np.round(1990 + (COUNT + 0.5) / 12, 2), "year", 1 / 12),
    "ISO text": (np.array(MONTHS.strftime("%Y-%m-%d")), "year", 1 / 12),
    "year-month text": (np.array(MONTHS.strftime("%Y-%m")), "year", 1 / 12),
    "datetime64 months": (MONTHS.to_numpy().astype("M8[M]"), "year", 1 / 12),
    "datetime64 days": (MONTHS.to_numpy().astype("M8[D]"), "year", 1 / 12),
    "datetime64 nanoseconds": (MONTHS.to_numpy().astype("M8[ns]"), "year", 1 / 12),
    "date objects": (MONTHS.date, "year", 1 / 12),
    "month ends": (pd.date_range("1990", periods=N + 3, freq="ME"), "year", 1 / 12),
    "quarters": (pd.period_range("1990Q2", periods=N + 3, freq="Q"), "year", 1 / 4),
    "early periods": (pd.period_range("0622", periods=N + 3, freq="Y"), "year", 1),
    "weeks": (pd.period_range("1990-01-01", periods=N + 3, freq="W"), "year", 7 * DAY),
    "four weeks": (pd.date_range("1990", periods=N + 3, freq="28D"), "year", 28 * DAY),
    "weekdays": (pd.bdate_range("1990", periods=N + 3), "year", 1.4 * DAY),
    "local days": (pd.date_range("2001", periods=N + 3, tz="Europe/Berlin"), "year", DAY),
    "local hours": (
        pd.date_range("2001-03-20", periods=N + 3, freq="h", tz="Europe/Berlin"),
        "year",
        HOUR,
    ),
    "fixed offset": (
        pd.date_range("2001", periods=N + 3, freq="6h", tz="-03:30"),
        "year",
        6 * HOUR,
    ),
    "durations": (pd.timedelta_range("0s", periods=N + 3, freq="2s"), "second", 2),
}


@pytest.mark.parametrize("kind", KINDS)
def test_unit_step_labels_and_forecast_times(kind):
    times, unit, step = KINDS[kind]
    grid, positions = regularize(times[:N])
    whole = regularize(times)[0]
    assert (grid.unit, grid.step, grid.notes) == (unit, pytest.approx(step, rel=1e-12), ())
    np.testing.assert_array_equal(positions, np.arange(N))
    if isinstance(times, pd.Index) or times.dtype.kind in "if":
        assert grid.index.equals(pd.Index(times[:N]))
    future = grid.extend(3)
    np.testing.assert_allclose(future.elapsed(), whole.elapsed()[N:])
    assert [whole.locate(label) for label in future.index] == pytest.approx(
        [N, N + 1, N + 2], abs=0.1
    )
    assert [grid.locate(time) for time in times[[0, 7, N - 1]]] == pytest.approx([0, 7, N - 1])


@given(st.sampled_from(list(KINDS)), st.integers(0, 2**32), st.floats(0, 0.4))
def test_any_order_with_rows_absent_and_saved_exactly(kind, seed, absent):
    rng = np.random.default_rng(seed)
    rows = rng.permutation(np.r_[0, N - 1, 1 + np.flatnonzero(rng.random(N - 2) >= absent)])
    grid, positions = regularize(KINDS[kind][0][rows])
    np.testing.assert_array_equal(positions, rows)
    loaded = TimeGrid.from_json(json.loads(json.dumps(grid.to_json())))
    assert loaded == grid
    assert loaded.index.equals(grid.index)
    assert loaded.extend(5).index.equals(grid.extend(5).index)


def test_the_saved_form_of_a_grid_keeps_its_meaning():
    record = {
        "size": 3,
        "first": 1,
        "unit": "year",
        "spacing": {"kind": "months", "month": 360, "stride": 1, "day": 31, "time_of_day": 0},
        "labels": {
            "kind": "date",
            "name": None,
            "resolution": "s",
            "zone": None,
            "wall_clock": False,
            "frequency": None,
        },
    }
    grid = TimeGrid.from_json(record)
    assert list(grid.index.date) == [date(2000, 2, 29), date(2000, 3, 31), date(2000, 4, 30)]
    assert grid.to_json() == record


def test_weekends_count_in_elapsed_time():
    days = pd.bdate_range("2020-01-01", periods=30)
    np.testing.assert_allclose(regularize(days)[0].elapsed(), (days - days[0]).days * DAY)


@pytest.mark.parametrize("convention", ["own length", "from 2000", "366"])
def test_daily_decimal_years_over_a_long_gap(convention):
    days = pd.date_range("1996-01-01", "2013-01-01")
    years = {
        "own length": days.year + (days.day_of_year - 0.5) / (365 + days.is_leap_year),
        "from 2000": 2000 + (days - pd.Timestamp("2000")).days * DAY,
        "366": days.year + (days.day_of_year - 1) / 366,
    }[convention]
    rows = np.r_[0:500, 1700 : len(days)]
    grid, positions = regularize(np.round(np.array(years)[rows], 4))
    np.testing.assert_array_equal(positions, rows)
    assert grid.step == pytest.approx(DAY)


@pytest.mark.parametrize("freq", ["BME", "BMS", "WOM-2FRI"])
def test_months_with_a_wandering_day(freq):
    times = pd.date_range("1990", periods=N, freq=freq)
    grid, _ = regularize(times)
    assert grid.index.equals(times)
    assert grid.step == 1 / 12


def test_a_step_that_is_no_whole_number_of_days():
    times = (pd.Timestamp("1993") + pd.to_timedelta(COUNT * 9.9156, unit="D")).floor("D")
    grid, positions = regularize(times)
    np.testing.assert_array_equal(positions, COUNT)
    assert grid.step == pytest.approx(9.9156 * DAY, rel=1e-4)


def test_periods_in_the_unit_of_the_grid():
    dated, decimal, counted = (regularize(times)[0] for times in (MONTHS, COUNT / 12, COUNT))
    assert [
        dated.period(spec) for spec in ("1y", "0.5y", "6mo", "7d", "12h", 2, "2")
    ] == pytest.approx([1, 0.5, 0.5, 7 * DAY, 12 * HOUR, 2, 2])
    assert (decimal.period("1y"), counted.period(12)) == (1, 12)
    with pytest.raises(ValueError, match="plain numbers"):
        counted.period("1y")
    for spec in ("1m", "0y", -1, "soon", np.nan, True):
        with pytest.raises(ValueError, match="cycle"):
            dated.period(spec)


@pytest.mark.parametrize(
    "time", ["2000-07", "2000-07-01", "20000701", "1 July 2000", date(2000, 7, 1), 2000.5, "2000.5"]
)
def test_a_time_is_located_however_it_is_written(time):
    assert regularize(MONTHS)[0].locate(time) == 126
    assert regularize(1990 + COUNT / 12)[0].locate(time) == 126


def test_a_window_keeps_its_own_labels_only():
    times = KINDS["rounded decimal years"][0]
    assert list(regularize(times)[0].window(5, 20).index) == list(times[5:20])


@pytest.mark.parametrize(
    ("times", "said"),
    [
        ([1.0, np.nan, 3.0], "missing at row 2"),
        ([1.0, 2.0, np.inf], "not finite at row 3"),
        (pd.to_datetime(["2001-01-01", None]), "missing at row 2"),
        ([3, 1, 2, 1], "row 2.*repeated at row 4"),
        (["2001-01-01", "soon"], "'soon'.*row 2"),
        (["01/02/2001", "01/03/2001"], "ambiguous"),
        ([True, False], "dates, durations or numbers"),
        (np.zeros((3, 2)), "one column"),
        ([], "empty"),
        (np.sort(np.r_[0:50, 20.5]), "not evenly spaced.*row 22"),
        (np.cumsum(np.random.default_rng(0).exponential(size=99)), "not evenly spaced"),
        (np.r_[0:20, 10**9 : 10**9 + 2], "row 21.*past the limit"),
        (pd.RangeIndex(MAX_POINTS + 1), "past the limit"),
    ],
)
def test_bad_times_are_refused_by_row(times, said):
    with pytest.raises(ValueError, match=said):
        regularize(times)


def test_centuries_of_nanoseconds():
    days = pd.date_range("1700-01-01", "2020-01-01", freq="5D").as_unit("ns")
    grid, positions = regularize(days)
    np.testing.assert_array_equal(positions, np.arange(len(days)))
    assert grid.index.equals(days)


def test_calendars_of_climate_models():
    cftime = pytest.importorskip("cftime")
    days = cftime.num2date(np.arange(800), "days since 2000-01-01", "360_day")
    assert regularize(days)[0].step == pytest.approx(1 / 360)
    assert regularize(days[15::30])[0].describe() == "monthly, 2000-01 to 2002-03"
