"""Times in files: gaps, ambiguity, repeats and bins."""

import io

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._data.time import regularize

DAYS = list(pd.date_range("2001-01-01", periods=40).strftime("%Y-%m-%d"))


def read(times, values=None, head="date,y", **options):
    values = np.arange(len(times)) % 7 + 0.5 if values is None else values
    lines = [f"{time},{value}" for time, value in zip(times, values, strict=True)]
    return lw.read_series(io.StringIO("\n".join([head, *lines])), **options)


def test_absent_years_are_gaps():
    years = np.r_[1950:1980, 2000:2030]
    series = read(years, 0.5 * years, head="year,y")
    assert series.isna().sum() == 20
    np.testing.assert_array_equal(series.dropna(), 0.5 * series.dropna().index)


def test_weekends_are_not_gaps_but_a_holiday_is():
    days = pd.bdate_range("2020-06-22", periods=20).strftime("%Y-%m-%d")
    series = read(days, ["." if day == "2020-07-03" else 1 + at / 8 for at, day in enumerate(days)])
    assert (len(series), series.isna().sum()) == (20, 1)
    assert "weekdays" in series.attrs["description"]


def test_day_or_month_first_is_asked_for():
    dates = ["01/02/2001", "01/03/2001", "01/04/2001"]
    with pytest.raises(ValueError, match=r"ambiguous.*`date_format="):
        read(dates)
    assert list(read(dates, date_format="dmy").index.month) == [2, 3, 4]
    assert list(read(dates, date_format="%m/%d/%Y").index.day) == [2, 3, 4]


def test_one_row_settles_day_or_month_first():
    assert read([f"01/{day:02}/2001" for day in range(2, 14)]).index[0] == pd.Timestamp(
        "2001-01-02"
    )
    assert read([f"{day:02}/02/2001" for day in range(1, 14)]).index[0] == pd.Timestamp(
        "2001-02-01"
    )


def test_rows_in_both_orders_are_refused():
    with pytest.raises(ValueError, match=r"'01/14/2001'.*line 4.*not day first"):
        read(["12/01/2001", "13/01/2001", "01/14/2001"])


def test_two_digit_years_cross_the_century_and_are_noted():
    series = read([f"Jan-{year % 100:02}" for year in range(1890 + 60, 2020)])
    assert (series.index[0].year, series.index[-1].year) == (1950, 2019)
    assert "1950 to 2019" in series.attrs["notes"][0]


def test_dates_before_1677():
    series = read([f"{year:04}-06-15" for year in range(622, 660)])
    assert regularize(series.index)[0].describe() == "yearly, 0622-06 to 0659-06"


def test_offsets_that_change_with_the_season():
    hours = pd.date_range("2021-10-30", periods=72, freq="h", tz="Europe/Paris")
    assert list(read([hour.isoformat() for hour in hours]).index) == list(hours)
    days = pd.date_range("2021-10-20", periods=30, tz="Europe/Paris")
    assert list(read([day.isoformat() for day in days]).index) == list(days.tz_localize(None))


@pytest.mark.parametrize("row", [0, 17, 39])
@pytest.mark.parametrize(
    "slip", ["2001-02-30", "2001-13-01", "2OO1-01-05", "20001-01-05", "2101-01-05"]
)
def test_a_mistyped_date_is_refused_by_line(slip, row):
    with pytest.raises(ValueError, match=f"line {row + 2}"):
        read([*DAYS[:row], slip, *DAYS[row + 1 :]])


@pytest.mark.parametrize("row", [0, 9, 19])
def test_a_mistyped_year_is_refused_by_line(row):
    years = [str(year) for year in range(1980, 2000)]
    for slip in ("199O", "19900"):
        with pytest.raises(ValueError, match=f"line {row + 2}"):
            read([*years[:row], slip, *years[row + 1 :]], head="year,y")


def test_a_billion_gaps_are_refused_by_line():
    times = [f"2001-01-01 00:00:{second:02}" for second in range(8)]
    with pytest.raises(ValueError, match=r"2041-01-01.*line 10.*past the limit"):
        read([*times, "2041-01-01 00:00:08"])


def test_repeated_times_need_a_rule():
    dates, values = [*DAYS[:3], DAYS[1]], [1, 2, 3, 6]
    with pytest.raises(ValueError, match=r"line 3.*line 5.*`repeats="):
        read(dates, values)
    for rule, kept in {"mean": 4, "first": 2, "last": 6}.items():
        assert list(read(dates, values, repeats=rule)) == [1, kept, 3]


def test_one_series_of_a_long_table():
    rows = [f"{site},{year}" for site in ("Aa", "Bb") for year in (1990, 1991, 1992)]
    for where in ({"site": "bb"}, "SITE=Bb"):
        assert list(read(rows, range(6), head="site,year,y", where=where)) == [3, 4, 5]
    with pytest.raises(ValueError, match="'Aa', 'Bb'"):
        read(rows, head="site,year,y", where="site=Cc")


def test_times_near_a_grid_snap_to_it():
    hours = pd.date_range("2001-01-01", periods=200, freq="h")
    jitter = pd.to_timedelta(np.random.default_rng(1).integers(-600, 600, 200), unit="s")
    series = read(hours + jitter)
    assert list(series.index) == list(hours)
    assert "moved" in series.attrs["notes"][0]


@pytest.mark.parametrize(
    ("every", "rule"), [("1mo", "MS"), ("1y", "YS"), ("1w", "W-MON"), ("quarterly", "QS")]
)
def test_uneven_times_are_binned_on_request(every, rule):
    rng = np.random.default_rng(2)
    times = pd.Timestamp("1965-03-01") + pd.to_timedelta(
        np.cumsum(rng.integers(1, 40, 200)), unit="D"
    )
    values = rng.normal(size=200)
    assert list(read(times, values).index) == list(times)
    expected = pd.Series(values, times).resample(rule, label="left", closed="left").mean()
    series = read(times, values, every=every)
    assert list(series.index) == list(expected.index)
    np.testing.assert_allclose(series, expected)


def test_uneven_numbers_are_binned_in_their_own_unit():
    ages = np.cumsum(np.random.default_rng(3).uniform(1, 30, 50)).round(1)
    assert list(read(ages, head="depth,y").index) == list(ages)
    series = read(ages, ages % 100, head="depth,y", every=100)
    assert series.loc[100] == pytest.approx(ages[ages // 100 == 1].mean() - 100)


def test_the_time_can_be_named_or_switched_off():
    text = "v,b,a\n" + "\n".join(f"{m / 4},{m % 12 + 1},{1990 + m // 12}" for m in range(30))
    for time in ("a,b", ["a", "b"], [3, 2]):
        assert lw.read_series(io.StringIO(text), time=time).index[-1] == pd.Timestamp("1992-06-01")
    assert list(lw.read_series(io.StringIO(text), time="none").index) == list(range(30))


def test_year_and_month_under_foreign_names():
    rows = [f"{1990 + month // 12},{month % 12 + 1}" for month in range(30)]
    assert read(rows, head="Rok,Měsíc,Hodnota").index[-1] == pd.Timestamp("1992-06-01")


def test_a_time_named_in_days_keeps_its_unit():
    grid, _ = regularize(read(range(30), head="days,y").index)
    assert (grid.unit, grid.period("1w")) == ("day", 7)


def test_a_totals_row_is_skipped_and_noted():
    series = read([*DAYS, "Total"])
    assert len(series) == 40
    assert "Line 42" in series.attrs["notes"][0]


def test_lines_choose_one_of_two_tables():
    table = "year,y\n1990,{}\n1991,2.5\n1992,3.5\n"
    text = table.format(1.5) + "\nStandardised\n" + table.format(0.5)
    with pytest.raises(ValueError, match="repeated"):
        lw.read_series(io.StringIO(text))
    assert lw.read_series(io.StringIO(text), lines="1-4").iloc[0] == 1.5
    assert lw.read_series(io.StringIO(text), lines=(6, None)).iloc[0] == 0.5


def test_the_hour_of_a_daily_reading_is_not_part_of_its_time():
    rows = [f"{day},{7 * place % 24:02}:30" for place, day in enumerate(DAYS)]
    assert list(read(rows, head="date,time of peak,y").index) == list(pd.to_datetime(DAYS))


@pytest.mark.parametrize("head", ["year,y", "x,y", ""])
def test_the_time_never_stands_in_for_an_empty_series(head):
    with pytest.raises(ValueError, match="Every value"):
        read(range(1990, 2010), ["NA"] * 20, head=head)


def test_a_year_out_of_sequence_is_refused_and_a_late_last_row_is_noted():
    days = list(pd.date_range("2001-01-01", periods=900).strftime("%Y-%m-%d"))
    with pytest.raises(ValueError, match=r"2010-03-02.*line 62"):
        read([*days[:60], "2010-03-02", *days[61:]])
    assert "line 902" in read([*days, "2010-03-02"]).attrs["notes"][0]


def test_the_day_of_a_yearly_event_is_a_value():
    days = 90 + np.arange(40) * 7 % 23
    assert read(range(1950, 1990), days, head="year,doy").to_dict() == dict(enumerate(days, 1950))


def test_seasons_that_span_two_years():
    seasons = [f"{year}-{(year + 1) % 100:02}" for year in range(1990, 2015)]
    assert list(read(seasons, head="winter,y").index) == list(range(1990, 2015))


def test_thirds_of_a_month_keep_their_dates():
    dates = [
        f"{year}-{month:02}-{day:02}"
        for year in (1990, 1991)
        for month in range(1, 13)
        for day in (1, 11, 21)
    ]
    assert list(read(dates).index) == list(pd.to_datetime(dates))
