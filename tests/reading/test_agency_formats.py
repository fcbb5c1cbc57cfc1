"""Spellings and layouts that are particular to a producer."""

import io

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._data.series import checked_series

N = 60
DAYS = pd.date_range("2001-02-01", periods=N)
VALUES = np.random.default_rng(0).normal(10, 2, N).round(1)


def rows(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def read(content, **options):
    return lw.read_series(io.StringIO(content), **options)


def assert_reads(content, times, **options):
    series = read(content, **options)
    assert series.to_dict() == dict(zip(times, VALUES, strict=True)), series.attrs["description"]
    return series


def dly(element, month, values, failed=None):
    cells = [f"{value:5} {'I' if day == failed else ' '}7" for day, value in enumerate(values, 1)]
    return f"XX000000001{month}{element}" + "".join(cells) + "-9999   " * (31 - len(cells)) + "\n"


def test_ghcn_daily():
    highs, rain = np.arange(59) * 7 - 100, np.arange(59) % 5
    highs[40] = -9999
    content = dly("TMAX", 200101, highs[:31], failed=3) + dly("PRCP", 200101, rain[:31])
    content += dly("TMAX", 200102, highs[31:]).rstrip() + "\n" + dly("PRCP", 200102, rain[31:])
    series = read(content, column="TMAX")
    assert list(series.index) == list(pd.date_range("2001-01-01", "2001-02-28"))
    np.testing.assert_array_equal(series, np.where(np.isin(range(59), [2, 40]), np.nan, highs))
    assert series.attrs["units"] == "\u00b0C/10"
    assert any("failed a quality check" in note for note in series.attrs["notes"])
    assert read(content, column="tmax", missing="none").iloc[2] == highs[2]
    np.testing.assert_array_equal(read(content, column="PRCP"), rain)


@pytest.mark.parametrize("heading", ["Date(dd:mm:yyyy)", "Date(mm:dd:yyyy)"])
def test_a_heading_may_give_the_order_of_its_dates(heading):
    times = pd.date_range("2001-02-01", periods=N, freq="3h")
    form = "{:%d:%m:%Y,%H:%M:%S},{}" if "(dd" in heading else "{:%m:%d:%Y,%H:%M:%S},{}"
    assert_reads(f"Version 3\n{heading},Time(hh:mm:ss),AOD\n" + rows(form, times, VALUES), times)


@pytest.mark.parametrize("count", [1, 8])
@pytest.mark.parametrize("late", ["0s", "437s"])
def test_a_logger_s_messages_are_not_readings(late, count):
    times = pd.date_range("2001-02-01", periods=N, freq="h")
    lines = [f"{time},{value}," for time, value in zip(times, VALUES, strict=True)]
    lines += [f"{time + pd.Timedelta(late)},,Logged" for time in times[::-7][:count]]
    content = "n,Date Time,Temp,Host Connected\n" + rows("{},{}", range(len(lines)), sorted(lines))
    assert any("no value" in note for note in assert_reads(content, times).attrs["notes"])


@pytest.mark.parametrize("between", ["", "\n", ",,,,,,\n"])
@pytest.mark.parametrize("second", ["lat", "date"])
def test_the_header_under_a_table_of_metadata_may_end_in_commas(second, between):
    head = f"well,{second},lon,top,base,aquifer,owner\n"
    head += f"W1,{51.2 if second == 'lat' else '1990-01-01'},3.4,12.0,30,chalk,EA\n{between}"
    body = "well,sampled,depth,head,,,\n" + rows("W1,{:%F},{},{},,,", DAYS, 30 - VALUES, VALUES)
    assert_reads(head + body, DAYS, column="head")


@pytest.mark.parametrize(
    ("origin", "first"),
    [
        ("19500101", "1950-01-01"),
        ("1-Jan-1950", "1950-01-01"),
        ("2 March 1950", "1950-03-02"),
        ("Mar 2 1950", "1950-03-02"),
        ("15-03-1950", "1950-03-15"),
        ("1950/03/02", "1950-03-02"),
        ("12000-01-01", "12000-01-01"),
    ],
)
def test_an_origin_is_read_in_any_spelling(origin, first):
    series = read(f"days since {origin},y\n" + rows("{},{}", range(N), VALUES))
    np.testing.assert_array_equal(series.index, np.datetime64(first) + np.arange(N).astype("m8[D]"))


def test_an_ambiguous_origin_is_refused():
    with pytest.raises(ValueError, match=r"origin.*ambiguous"):
        read("days since 01/02/1950,y\n" + rows("{},{}", range(N), VALUES))


@pytest.mark.parametrize("event", ["1st dose", "2 doses", "2000 mg dose", "planting"])
def test_days_after_an_event_are_durations(event):
    series = assert_reads(f"days after {event},y\n" + rows("{},{}", range(N), VALUES), range(N))
    assert checked_series(series, None).grid.unit == "day"


@pytest.mark.parametrize(
    ("head", "form", "options"),
    [
        ("date,y", "{:%d/%m/%y},{}", {"date_format": "%d/%m/%y"}),
        ("Year,Month,Day,y", "{0:%y},{0.month},{0.day},{1}", {}),
    ],
)
@pytest.mark.parametrize("start", ["1930", "1948", "1985"])
def test_short_years_lie_in_the_past(start, head, form, options):
    times = pd.date_range(start, periods=N, freq="6MS")
    series = assert_reads(f"{head}\n" + rows(form, times, VALUES), times, **options)
    assert any(f"read as {start} to" in note for note in series.attrs["notes"])


def test_a_model_s_first_years_can_be_kept():
    content = "year,month,y\n" + rows(
        "{},{},{}", 1 + np.arange(N) // 12, 1 + np.arange(N) % 12, VALUES
    )
    assert any("to year" in note for note in read(content).attrs["notes"])
    assert read(content, date_format="year").index[0].year == 1


@pytest.mark.parametrize("whole", [np.floor, np.rint])
@pytest.mark.parametrize("start", [51544, 51544.5, 51558])
def test_months_timed_in_whole_days_are_months(start, whole):
    days = whole(start + 365.25 / 12 * np.arange(N)).astype(int)
    months = pd.date_range("2000", periods=N, freq="MS")
    series = read("mjd,y\n" + rows("{},{}", days, VALUES))
    assert checked_series(series, None).grid.describe() == "monthly, 2000-01 to 2004-12"
    assert list(series.index.to_period("M")) == list(months.to_period("M"))
    for time in (days, days.astype(float)):
        placed = checked_series(VALUES, time)
        np.testing.assert_array_equal(placed.y, VALUES)
        assert placed.grid.step == pytest.approx(365.25 / 12, abs=0.02)
