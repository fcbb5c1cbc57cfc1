"""Layouts, options and kinds of time that few users bring."""

import io

import longwave as lw
import numpy as np
import pandas as pd
import pytest

N = 36
VALUES = np.round(12 + 3 * np.sin(np.arange(N) * 1.7), 2)
DAYS = pd.date_range("2000-02-10", periods=N)
HOURS = pd.date_range("2000-02-28", periods=N, freq="h")
MONTHS = pd.date_range("1998-01-01", periods=N, freq="MS")
WEEKS = pd.date_range("2020-09-07", periods=N, freq="7D")
YEARS = pd.date_range("1950", periods=N, freq="YS")


def text(head, times, form):
    return head + "".join(
        time.strftime(form).format(v) + "\n" for time, v in zip(times, VALUES, strict=True)
    )


def read(content, **options):
    return lw.read_series(io.StringIO(content), **options)


@pytest.mark.parametrize(
    ("head", "times", "form", "options"),
    [
        ("year,month,day,time,v\n", HOURS, "%Y,%m,%d,%H:%M,{}", {}),
        ("YY MM DD hh v\n", HOURS, "%y %m %d %H {}", {}),
        ("year,week,v\n", WEEKS, "%G,%V,{}", {}),
        ("date,v\n", DAYS, "%Y-%j,{}", {}),
        ("date,v\n", DAYS, "%Y-%m-%d,{}\n,", {}),
        ("date,v\n", DAYS, "%y%m%d,{}", {"date_format": "%y%m%d"}),
        ("sep=|\ndate|v\n", DAYS, "%Y-%m-%d|{}", {}),
        ("date!v\n", DAYS, "%Y-%m-%d!{}", {"separator": "!"}),
        ("a,b,v\n", MONTHS, "%Y,%m,{}", {"time": "a"}),
        ("a,b,c,v\n", DAYS, "%d,%m,%Y,{}", {"time": "c,b,a"}),
        ("a,b,v\n", HOURS, "%Y%m%d,%H,{}", {"time": ["a", "b"]}),
        ("site,date,v\n", DAYS, "7.0,%Y-%m-%d,{}\n8.0,%Y-%m-%d,0", {"where": "site=7"}),
        ("0,1,2,3\n", DAYS, "%Y,%m,%d,{}", {}),
    ],
)
def test_layout_gives_the_series(head, times, form, options):
    series = read(text(head, times, form), **options)
    assert list(series.index) == list(times), series.attrs["description"]
    np.testing.assert_array_equal(series, VALUES)


def test_a_clock_alone_gives_durations():
    series = read(text("time,v\n", pd.date_range("2000", periods=N, freq="90s"), "%H:%M:%S,{}"))
    assert list(series.index.total_seconds()) == list(range(0, 90 * N, 90))


def test_a_visit_each_summer_is_a_yearly_series():
    visits = YEARS + pd.to_timedelta(170 + np.arange(N) ** 2 % 70, "D")
    series = read(text("date,v\n", visits, "%Y-%m-%d,{}"))
    assert (list(series.index.year), list(series)) == (list(YEARS.year), list(VALUES))


def test_decimal_years_are_binned_by_the_calendar():
    content = "year,v\n" + "".join(f"{2000 + row / 50},{row}\n" for row in range(100))
    assert list(read(content, every="6mo")) == [12, 37, 62, 87]


@pytest.mark.parametrize(
    ("content", "options", "said"),
    [
        (text("year,month,day,v\n", DAYS, "%Y,%m,%d,{}") + "2000,4,31,1\n", {}, "2000-4-31"),
        (text("date,v\n", DAYS, "%Y%m%d,{}") + "20000431,1\n", {}, "20000431"),
        (text("date,v\n", DAYS, "%Y-%m-%d,{}") + ",1\n2000-05-01,2\n", {}, "no time"),
        (text("date,v\n", HOURS, "%Y-%m-%dT%H:%MZ,{}") + "2000-03-05T00:00,1\n", {}, "zone"),
        (text("date,v\n", DAYS, "%Y-%m-%d,{}"), {"every": "1.5mo"}, "whole months"),
        (text("date,v\n", DAYS, "%Y-%m-%d,{}"), {"every": "1ms"}, "past the limit"),
    ],
    ids=range(6),
)
def test_a_flaw_is_named(content, options, said):
    with pytest.raises(ValueError, match=said):
        read(content, **options)


@pytest.mark.parametrize(
    ("time", "step"),
    [
        (list(HOURS - HOURS[0]), "20h"),
        (list(MONTHS.to_period()), "1999-09"),
        (list(HOURS.tz_localize("Asia/Tokyo").to_pydatetime()), "2000-02-28 20:00"),
        (HOURS.tz_localize("dateutil/Europe/Paris"), "2000-02-28T19:00Z"),
        (pd.DataFrame({"date": DAYS}), "2000-03-01"),
        (range(1950, 1950 + N), "1970-01-01"),
    ],
)
def test_any_container_of_times_places_a_step(time, step):
    y = VALUES / 100 + (np.arange(N) >= 20)
    found = lw.estimate_d(y, time=time, steps=step, method="exact").summary()
    assert found.loc[f"step[{step}]", "estimate"] == pytest.approx(1, abs=0.02)
