"""Yearly sums, extremes, percentiles and counts."""

import io

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from longwave._cli import denoise
from longwave._cli.reading import FileOptions, read_input
from longwave._data.series import checked_series

DAYS = pd.date_range("1990", "2009-12-31", name="date")
SEASON = 10 - 8 * np.cos(2 * np.pi * DAYS.day_of_year.to_numpy() / 365.25)
Y = pd.Series(SEASON * np.random.default_rng(0).exponential(size=DAYS.size), DAYS, name="y").round(
    1
)
STATS = {
    "sum": ("sum", np.sum),
    "max": ("max", np.max),
    "min": ("min", np.min),
    "p95": ("percentile", lambda values: np.quantile(values, 0.95)),
    "median": ("percentile", np.median),
    "count>=25": ("count", lambda values: np.sum(values >= 25)),
    "< 1": ("count", lambda values: np.sum(values < 1)),
    "mean": ("mean", np.mean),
}


def read(series, every="1y", **options):
    return lw.read_series(io.StringIO(series.to_csv()), every=every, **options)


@pytest.mark.parametrize("stat", STATS)
def test_each_index_and_its_name_reach_the_model(stat):
    (kind, function), series = STATS[stat], read(Y, stat=stat)
    np.testing.assert_allclose(series, Y.resample("YS").apply(function))
    assert list(series.index) == list(Y.resample("YS").sum().index)
    assert checked_series(series[1:], None).stat == kind


@pytest.mark.parametrize("start", [10, "oct", "October"])
def test_water_years_leave_out_the_broken_ones_at_the_ends(start):
    series = read(Y, stat="max", year_start=start)
    assert series.to_dict() == Y.resample("YS-OCT").max()[1:-1].to_dict()
    assert any("left out (1989-10 and 2009-10)" in note for note in series.attrs["notes"])
    plain = read(Y, stat="max", year_start=start, repeats="plain")
    assert plain.to_dict() == Y.resample("YS-OCT").max().to_dict()


def test_seasons_start_with_the_year():
    series = read(Y, "3mo", stat="sum", year_start=12)
    np.testing.assert_allclose(series, Y.resample("QS-DEC").sum()[1:-1])


@pytest.mark.parametrize("stat", ["sum", "max", "p95", "count>=25"])
def test_a_year_that_lacks_half_of_july_gives_no_index(stat):
    series = read(Y.drop(Y["1995-07-01":"1995-07-15"].index), stat=stat)
    assert list(series.index[series.isna()].year) == [1995]


@pytest.mark.parametrize("stat", ["sum", "count>=5"])
def test_a_few_absent_days_do_not_lower_a_total(stat):
    series = read(Y[(DAYS.year >= 2000) | (DAYS.day % 7 > 0)], stat=stat)
    ratios = series / read(Y, stat=stat)
    assert ratios[:"1999"].mean() == pytest.approx(1, abs=0.02)
    assert stat == "sum" or np.all(series % 1 == 0)


def test_a_record_of_summers_gives_the_summers_index():
    summers = Y[DAYS.month.isin([6, 7, 8])]
    series = read(pd.concat([summers, Y["1999-01-05":"1999-01-07"]]).sort_index(), stat="sum")
    np.testing.assert_allclose(series, summers.resample("YS").sum())
    assert any("covers month 1" in note for note in series.attrs["notes"])


@pytest.mark.parametrize("start", [None, 10])
def test_months_in_decimal_years(start):
    months = Y.resample("MS").sum()[3:-2]
    years = pd.Index((months.index.year + (months.index.month - 1) / 12).round(3), name="year")
    series = read(months.set_axis(years), stat="sum", year_start=start)
    np.testing.assert_allclose(series, months.resample("YS-OCT" if start else "YS").sum()[1:-1])


def test_a_list_of_events_is_counted_on_request():
    events = Y[Y > 40]
    with pytest.raises(ValueError, match=r"list every event, set `repeats=` to plain"):
        read(events, stat="count>40")
    counts = read(events, stat="count>40", repeats="plain")
    np.testing.assert_array_equal(counts, events.resample("YS").count())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"stat": "mode"}, "must be mean, sum"),
        ({"stat": "max", "every": None}, "needs bins"),
        ({"year_start": 13}, "must be a month"),
        ({"year_start": 10, "every": "7d"}, "in months or years"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        read(Y, **options)


def test_the_shell_takes_the_index_of_the_series_and_the_means_of_covariates(tmp_path):
    Y.to_frame().assign(x=SEASON).to_csv(path := tmp_path / "a.csv")
    series, others = read_input(FileOptions(str(path), "y", {"every": "1y", "stat": "max"}), ["x"])
    np.testing.assert_array_equal(series, Y.resample("YS").max())
    np.testing.assert_allclose(others["x"], 10, atol=0.05)
    words = [str(path), "--every", "1y", "--stat", "count>25", "--year-start", "10"]
    said = CliRunner().invoke(denoise.command, words, catch_exceptions=False).output
    assert "1990-10 to 2008-10, the count of values > 25" in said
