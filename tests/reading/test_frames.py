"""Frames of other libraries, Parquet files, and labels that must be matched."""

import io

import longwave as lw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

N = 72
QUICK = {"trend": "linear", "noise": "white", "seed": 1, "chains": 2, "draws": 200, "threads": 1}
MONTHS = pd.date_range("2000-01-01", periods=N + 3, freq="MS", unit="us", name="date")
A, B, E = np.random.default_rng(0).normal(size=(3, N + 3))
TABLE = pd.DataFrame({"y": 2 * A - 3 * B + 0.1 * E, "a": A, "b": B}, MONTHS)
PAST, FUTURE = TABLE[:N], TABLE[N:]


def as_lists(frame):
    return {"date": list(frame.index.date), **frame.to_dict("list")}


LIBRARIES = {
    "polars": lambda frame: pl.DataFrame(as_lists(frame)),
    "lazy polars": lambda frame: pl.LazyFrame(as_lists(frame)),
    "Arrow": lambda frame: pa.table(as_lists(frame)),
    "an Arrow batch": lambda frame: pa.record_batch(as_lists(frame)),
}


@pytest.mark.parametrize("make", LIBRARIES.values(), ids=LIBRARIES)
def test_a_frame_keeps_its_names_and_dates(make):
    expected = lw.fit(PAST["y"], PAST[["a", "b"]], **QUICK)
    fit = lw.fit(make(PAST[["y"]]), make(PAST[["a", "b"]]), **QUICK)
    pd.testing.assert_frame_equal(fit.summary(), expected.summary())
    ahead = fit.forecast(3, X=make(FUTURE[["b", "a"]][::-1]))
    np.testing.assert_allclose(ahead["mean"], FUTURE["y"], atol=0.5)
    pd.testing.assert_frame_equal(lw.fit_many(make(PAST), **QUICK), lw.fit_many(PAST, **QUICK))


@pytest.mark.parametrize("make", [LIBRARIES["polars"], LIBRARIES["Arrow"]])
def test_columns_serve_as_the_series_and_its_time(make):
    frame = make(PAST.assign(y=[None, *PAST["y"][1:]], g=np.resize(["p", "q"], N)).astype(object))
    fit = lw.fit(frame["y"], {"a": frame["a"], "g": frame["g"]}, time=frame["date"], **QUICK)
    assert (fit.n_observed, fit.time_unit) == (N - 1, "year")
    assert {"beta[a]", "beta[g=q]"} <= set(fit.draws)


def test_a_zone_survives():
    times = pd.date_range("2021-10-30", periods=N, freq="h", tz="Europe/Paris", unit="us")
    frame = pl.from_arrow(pa.table({"time": times, "y": E[:N]}))
    assert list(lw.fit(frame, **QUICK).trend().index) == list(times)


@pytest.mark.parametrize(
    "frame", [TABLE, TABLE.reset_index(), TABLE.to_period(), pd.DataFrame(as_lists(TABLE))]
)
def test_parquet_is_read_as_its_table(frame):
    table = lw.read_table(io.BytesIO(frame.to_parquet()))
    assert list(table.index) == list(MONTHS)
    assert table.to_dict("list") == TABLE.to_dict("list")


def test_a_damaged_parquet_file_is_refused():
    with pytest.raises(ValueError, match="damaged Parquet"):
        lw.read_series(io.BytesIO(TABLE.to_parquet()[:-20]))


STAMPS = [MONTHS + pd.Timedelta(days=14), MONTHS + pd.offsets.MonthEnd(), MONTHS.to_period()]


@pytest.mark.parametrize("stamps", STAMPS)
def test_months_are_matched_whatever_day_stamps_them(stamps):
    X = TABLE[["a", "b"]].set_axis(stamps)
    fit = lw.fit(PAST["y"][5:], X, **QUICK)
    assert fit.draws["beta[b]"].mean() == pytest.approx(-3, abs=0.05)
    np.testing.assert_allclose(fit.forecast(3, X=X)["mean"], FUTURE["y"], atol=0.5)


def test_days_are_not_matched_by_month():
    X = TABLE[["a"]].set_axis(pd.date_range("2000-01-02", periods=N + 3, freq="7D"))
    with pytest.raises(ValueError, match=r"missing|does not match"):
        lw.fit(PAST["y"], X, **QUICK)


def parquet(frame, **options):
    pq.write_table(pa.table(frame), stream := io.BytesIO(), **options)
    return io.BytesIO(stream.getvalue())


@pytest.mark.parametrize(
    "years", [pd.RangeIndex(1950, 1950 + N), pd.Index(1900 + 2 * np.arange(N))]
)
def test_an_unnamed_index_of_years_is_kept(years):
    frame = pd.DataFrame({"y": E[:N]}, years)
    assert list(lw.read_series(parquet(frame)).index) == list(years)
    expected = lw.fit(frame, **QUICK).trend()
    pd.testing.assert_frame_equal(lw.fit(pa.table(frame), **QUICK).trend(), expected)


def test_categories_keep_their_order():
    levels = pd.Categorical(np.resize(["mid", "high", "low"], N), ["low", "mid", "high"], True)
    frame = PAST[["y"]].assign(g=levels)
    table = pa.table(frame.reset_index(drop=True))
    for X in (lw.read_table(parquet(frame))[["g"]], table.select(["g"]), {"g": table["g"]}):
        assert {"beta[g=mid]", "beta[g=high]"} <= set(lw.fit(PAST["y"], X, **QUICK).draws)


def test_a_code_is_found_in_single_precision():
    frame = PAST[["y"]].astype(np.float32)
    frame.iloc[5] = -99.99
    series = lw.read_series(parquet(frame), missing=-99.99)
    assert (np.flatnonzero(series.isna()).tolist(), series.attrs["notes"]) == ([5], [])


def test_old_dates_survive_the_old_type_of_timestamp():
    dates = pd.date_range("1600", periods=N, freq="MS", unit="us")
    file = parquet({"date": dates, "y": E[:N]}, use_deprecated_int96_timestamps=True)
    assert list(lw.read_series(file).index) == list(dates)


@pytest.mark.parametrize("make", LIBRARIES.values(), ids=LIBRARIES)
def test_the_dates_of_the_covariates_are_the_time_if_there_is_no_other(make):
    y, X = (np.arange(N) / 12 + 0.1 * E[:N])[::-1], make(PAST[["a"]][::-1])
    assert lw.fit(y, X, **QUICK).draws["slope"].mean() == pytest.approx(1, abs=0.05)
    assert lw.fit_many({"y": y}, X, **QUICK).loc["y", "slope"] == pytest.approx(1, abs=0.05)


def test_durations_among_the_covariates_are_not_dropped():
    X = pl.DataFrame({"age": np.arange(N)[::-1].astype("m8[D]").astype("m8[ms]"), "a": A[:N]})
    y = np.arange(N)[::-1] + E[:N]
    with pytest.raises(ValueError, match="'age' holds durations; give it as time"):
        lw.fit(y, X, **QUICK)
    assert lw.fit(y, X, time=X["age"], **QUICK).draws["slope"].mean() == pytest.approx(1, abs=0.05)
