"""Small files of our own making, each in a kind of layout that some producer uses."""

import io

import longwave as lw
import numpy as np
import pandas as pd
import pytest

N = 36
VALUES = np.round(12 + 3 * np.sin(np.arange(N) * 1.7) + np.arange(N) / 50, 2)
MONTHS = pd.date_range("1998-01-01", periods=N, freq="MS")
DAYS = pd.date_range("2000-02-10", periods=N)
HOURS = pd.date_range("2000-02-28", periods=N, freq="h")
QUARTERS = pd.date_range("1990-01-01", periods=N, freq="QS")
WEEKS = pd.date_range("2020-09-07", periods=N, freq="7D")
YEARS = pd.Index(range(1950, 1950 + N))
MONTH_NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
SEASONS = ["DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ"]
GERMAN = ["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]


def mjd(time):
    return (time - pd.Timestamp("1858-11-17")) / pd.Timedelta(days=1)


def mid_month(time):
    return time.year + (time.month - 0.5) / 12


def comma(value):
    return str(value).replace(".", ",")


def rows(times, row, head="", foot=""):
    lines = [row(time, value) for time, value in zip(times, VALUES, strict=True)]
    return head + "\n".join(lines) + "\n" + foot, times


def by_month(head, separator, tail="", foot=""):
    lines = [
        separator.join([str(1998 + place), *(f"{value:.2f}" for value in year)]) + tail
        for place, year in enumerate(VALUES.reshape(-1, 12))
    ]
    return head + "\n".join(lines) + "\n" + foot, MONTHS


LAYOUTS = {
    "percent comments, with a header that does not match": rows(
        MONTHS,
        lambda t, v: f"  {t.year}  {t.month:3}  {v:7.3f}  0.{t.month:02}1   NaN   NaN",
        "% Estimated mean: 14.1 +/- 0.02\n%\n%        Monthly   Annual\n"
        "% Year, Month,  Anomaly, Unc.,   Anomaly, Unc.\n \n",
    ),
    "semicolons, with year, month and decimal year": rows(
        MONTHS, lambda t, v: f"{t.year};{t.month:02};{mid_month(t):.3f}; {v:6}; -1.0;   -1;1"
    ),
    "year, month, day and hour with no header": rows(
        HOURS, lambda t, v: f"{t.year},{t.month},{t.day},{t.hour},{v}"
    ),
    "a station number before the date's parts": rows(
        DAYS, lambda t, v: f"40123 {t.year} {t.month} {t.day} {v}"
    ),
    "day, month and year in that order": rows(DAYS, lambda t, v: f"{t.day} {t.month} {t.year} {v}"),
    "a month's name between blanks": rows(DAYS, lambda t, v: f"{t.day} {t:%b} {t.year} {v}"),
    "the time four times over": rows(
        DAYS,
        lambda t, v: (
            f"ABCD {t:%y%b%d} {2000 + (mjd(t) - 51544) / 365.25:.4f} {mjd(t):.0f} "
            f"{(mjd(t) - 44244) // 7:.0f} {(mjd(t) - 44244) % 7:.0f} -116.9 -3815 {v}"
        ).upper(),
        "site YYMMMDD yyyy.yyyy __MJD week d reflon _e0(m) __east(m)\n",
    ),
    "Modified Julian Dates with no header": rows(
        DAYS, lambda t, v: f"{mjd(t):.6f} {v}", "# sampling period 1.0\n# offset 51590.0\n"
    ),
    "Julian Dates": rows(DAYS, lambda t, v: f"{mjd(t) + 2400000.5} {v}"),
    "spreadsheet serial dates": rows(DAYS, lambda t, v: f"{mjd(t) - 15018:.0f},{v}", "Date,v\n"),
    "seconds since 1970": rows(HOURS, lambda t, v: f"{t.timestamp():.0f},{v}", "timestamp,v\n"),
    "days since a date": rows(
        DAYS, lambda t, v: f"{t.day_of_year - 1},{v}", "time,sst\ndays since 2000-01-01,degC\n"
    ),
    "a date and a constant clock": rows(
        DAYS,
        lambda t, v: f"{t:%Y-%m-%d};--:--;  {v:9.3f}",
        "# Discharge\n# missing values are -999.000\n# DATA\nYYYY-MM-DD;hh:mm; Value\n",
    ),
    "a date and a clock": rows(
        HOURS, lambda t, v: f"{t:%d.%m.%Y};{t:%H:%M};{comma(v)}", "Datum;Zeit;Pegel\n"
    ),
    "a date and a clock between blanks": rows(HOURS, lambda t, v: f"{t} {v}", "time level\n"),
    "a twelve-hour clock": rows(HOURS, lambda t, v: f"{t:%m/%d/%Y %I:%M %p},{v}", "when,v\n"),
    "metadata as wide as the table": rows(
        MONTHS,
        lambda t, v: f"{t:%Y-%m};{comma(v)};",
        ";SERIES.M.X;SERIES.M.X_FLAGS\n;Yield, 10 years;\nDezimalstellen;2;\nEinheit;Prozent;\n"
        "Stand vom;03.02.2021 10:11:12 Uhr;\n",
        ';"Bemerkung: Methodik ab 1997";\n',
    ),
    "newest first, with a label for each period": rows(
        MONTHS,
        lambda t, v: f'"{t:%Y-%m-%d}","{t:%Y%b}","{v}"',
        '"DATE","TIME PERIOD","Rate (X.M)"\n',
    ),
    "an identifier and a quality level before the value": rows(
        DAYS,
        lambda t, v: f"        433;{t:%Y%m%d};   {3 + 7 * (t.month > 2)};{v:8};eor",
        "STATIONS_ID;MESS_DATUM;QN_3;  TMK;eor\n",
    ),
    "a compact date with its hour": rows(
        HOURS, lambda t, v: f"{t:%Y%m%d%H};{v}", "MESS_DATUM;TT\n"
    ),
    "a commented header, and hours in a column": rows(
        HOURS,
        lambda t, v: f"  260,{t:%Y%m%d},{t.hour:5},{v:6}",
        "An institute\n\nT = temperature (in 0.1 degrees)\n\n# STN,YYYYMMDD,   HH,    T\n\n",
    ),
    "codes before year, month and day": rows(
        DAYS,
        lambda t, v: f"IDX0010,066062,{t:%Y,%m,%d},{v},1,Y",
        "Product code,Bureau station number,Year,Month,Day,Maximum (Degree C),Days,Quality\n",
    ),
    "a row of units, and lists in the last column": rows(
        DAYS,
        lambda t, v: f"{t:%Y,    %m,  %d},  {v},  0.000, ['a/{t:%Y%m%d}.bin', 'b.bin']",
        "Year, Month, Day,     Extent,    Missing, Source Data\n"
        "YYYY,    MM,  DD, 10^6 sq km, 10^6 sq km, Source data product web sites: a, b\n",
    ),
    "quoted prose, and a header of three lines": rows(
        MONTHS,
        lambda t, v: (
            f"{t.year}, {t:%m}, {mjd(t) - 15004:.0f}, {mid_month(t):.4f}, {v}, {v + 1:.2f}"
        ),
        '"------"\n" Monthly values, 1998 to 2000, at 19.5 N "\n" Missing values are -99.99 "\n\n'
        "  Yr, Mn,    Date,      Date,     CO2,seasonally\n"
        "    ,   ,        ,          ,        ,  adjusted\n"
        "    ,   ,   Excel,          ,   [ppm],    [ppm] \n",
    ),
    "estimated values, and remarks at the ends of lines": rows(
        MONTHS,
        lambda t, v: (
            f"   {t.year}  {t.month:2}  {v:6.2f}{' *'[t.month == 5]}   ---   {t.month * 7.5:5}"
            + "  Provisional" * (t.year == 2000)
        ),
        "A town\nLocation: 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres amsl\n"
        "   yyyy  mm   tmax    af    rain\n              degC  days      mm\n",
    ),
    "running seasons": rows(
        MONTHS,
        lambda t, v: f"  {SEASONS[t.month - 1]} {t.year}  {v}  0.5",
        " SEAS  YR   TOTAL  ANOM\n",
    ),
    "negative numbers that touch": rows(
        WEEKS,
        lambda t, v: f" {t:%d%b%Y}     {v:.2f}-0.{t.month}     25.1 0.3".upper(),
        " Weekly data start in 2020\n\n   North   South\n Week   SST SSTA   SST SSTA\n",
    ),
    "year and month as six digits": rows(
        MONTHS,
        lambda t, v: f"{t:%Y%m},{v}",
        "Global anomalies\nUnits: C\nMissing: -999\nDate,Value\n",
    ),
    "year and month with a slash": rows(MONTHS, lambda t, v: f"{t:%Y/%m}  {v}  {v - 1:.2f}"),
    "the month after a point": rows(
        MONTHS, lambda t, v: f"{t.year + t.month / 100:g},{v}", "Date,P\n"
    ),
    "months as M01": rows(
        MONTHS,
        lambda t, v: f"CU0000\t{t.year}\tM{t:%m}\t{v}\t",
        "series_id\tyear\tperiod\tvalue\tnotes\n",
    ),
    "German months": rows(
        MONTHS, lambda t, v: f"{GERMAN[t.month - 1]} {t.year};{comma(v)}", "Monat;Wert\n"
    ),
    "months as a spreadsheet shows them": rows(
        MONTHS, lambda t, v: f"{t:%b-%y},{v}", "Month,Sales\n"
    ),
    "a year written once": rows(
        MONTHS, lambda t, v: f"{t.year if t.month == 1 else ''},{t:%B},{v}", "Year,Month,Rain\n"
    ),
    "quarters": rows(QUARTERS, lambda t, v: f"{t.year} Q{t.quarter},{v}", "Title,Output\n"),
    "a column of quarters": rows(
        QUARTERS, lambda t, v: f"{t.year},{t.quarter},{v}", "year,quarter,gdp\n"
    ),
    "ISO weeks": rows(WEEKS, lambda t, v: f"{t:%G-W%V},{v}", "week,cases\n"),
    "day of the year": rows(DAYS, lambda t, v: f"{t.year} {t.day_of_year} {v}", "YEAR DOY T2M\n"),
    "dates in words": rows(DAYS, lambda t, v: f'"{t:%A, %B %d, %Y}",{v}', "day,v\n"),
    "two-digit years": rows(DAYS, lambda t, v: f"{t.month}/{t.day}/{t:%y},{v}", "day,v\n"),
    "R's row names": rows(YEARS, lambda t, v: f'"{t - 1949}",{t},{v}', '"","year","level"\n'),
    "R's row names with no heading": rows(
        YEARS, lambda t, v: f'"{t - 1949}" {t} {v}', '"year" "level"\n'
    ),
    "an unnamed index": rows(DAYS, lambda t, v: f"{t:%Y-%m-%d},{v}", ",0\n"),
    "years under any name": rows(YEARS, lambda t, v: f"{t}\t{v}", "Rok\tPrůtok\n"),
    "a position above the header": rows(YEARS, lambda t, v: f"{t},{v}", "45.5,7.25\nyear,level\n"),
    "a title and a footer that begin with years": rows(
        YEARS, lambda t, v: f"{t} {v}", "1950 to 1985 means\n", "1985 is still provisional\n"
    ),
    "rules and pipes": rows(YEARS, lambda t, v: f"| {t} | {v} |", "| year | level |\n|---|---|\n"),
    "a cell of two lines": rows(
        YEARS, lambda t, v: f'{t},{v},"moved\n{t}, by hand"', "year,level,remark\n"
    ),
    "inches in a remark": rows(YEARS, lambda t, v: f'{t},{v},8" gauge', "year,level,remark\n"),
    "a decimal comma between blanks": rows(YEARS, lambda t, v: f"{t} {comma(v)}"),
    "currency": rows(YEARS, lambda t, v: f"{t};{comma(v)} €", "Jahr;Preis\n"),
    "year by month under a title": by_month(
        f"Mean temperature\n1659-1973 one source, 1974 on another\n\n Year {MONTH_NAMES} Annual\n",
        "  ",
        "  9.99",
    ),
    "year by month with no name for the year": by_month(
        f"     {MONTH_NAMES}  YEAR\n", "  ", "  9.5"
    ),
    "year by month with numbered months": by_month("year,1,2,3,4,5,6,7,8,9,10,11,12\n", ","),
    "year by month with the year again": by_month(
        f"Year {MONTH_NAMES} J-D Year\n",
        " ",
        " 3 1999",
        f"Year {MONTH_NAMES} J-D Year\nDivide by 100\n",
    ),
    "year by month between a span and a code": by_month(
        " 1998 2000\n", " ", "", " -99.9\n An index\n"
    ),
    "years across the top": (
        f'"Source","Indicators",\n\n"Country","Code",{",".join(map(str, YEARS))},\n'
        f'"Aruba","ABW",{",".join(map(str, VALUES))},\n',
        YEARS,
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout_gives_the_series(name):
    text, times = LAYOUTS[name]
    series = lw.read_series(io.StringIO(text))
    assert list(series.index) == list(times), series.attrs["description"]
    np.testing.assert_array_equal(series, VALUES)


def test_a_column_for_each_day_of_the_month():
    lines = [
        f"2001 {month} "
        + " ".join(f"{month}.{day:02}" if day <= length else "-99.99" for day in range(1, 32))
        for month, length in enumerate([31, 28, 31, 30], 1)
    ]
    series = lw.read_series(io.StringIO("\n".join(lines)))
    assert list(series.index) == list(pd.date_range("2001-01-01", "2001-04-30"))
    np.testing.assert_allclose(series, series.index.month + series.index.day / 100)


def test_a_row_for_each_day_and_a_column_for_each_month():
    lines = [
        f"{year} {day} " + " ".join(str(100 * month + day) for month in range(1, 13))
        for year in (1772, 1773)
        for day in range(1, 32)
    ]
    series = lw.read_series(io.StringIO("\n".join(lines)))
    assert len(series) == 366 + 365
    np.testing.assert_array_equal(series, 100 * series.index.month + series.index.day)


def test_a_short_last_year():
    text = by_month(f"Year {MONTH_NAMES}\n", " ", foot="2001 1.5 2.5\n")[0]
    np.testing.assert_array_equal(lw.read_series(io.StringIO(text)), [*VALUES, 1.5, 2.5])


def test_one_column_of_a_year_by_month_table_is_a_yearly_series():
    text = by_month(f"Year {MONTH_NAMES}\n", " ")[0]
    series = lw.read_series(io.StringIO(text), column="feb")
    assert series.to_dict() == dict(zip([1998, 1999, 2000], VALUES[1::12], strict=True))


def test_an_empty_cell_in_aligned_columns_does_not_shift_the_rest():
    text = "year   a     b\n1990  1.5   7.5\n1991        8.5\n1992  3.5   9.5\n1993  4.5   6.5\n"
    table = lw.read_table(io.StringIO(text))
    np.testing.assert_array_equal(table, [[1.5, 7.5], [np.nan, 8.5], [3.5, 9.5], [4.5, 6.5]])


def test_an_empty_cell_in_unaligned_columns_is_refused():
    text = "year a b\n1990 1.5 7.5\n1991 8.5\n1992 13.25 9.5\n1993 4 6.5\n"
    with pytest.raises(ValueError, match="Line 3 has 2 cells"):
        lw.read_table(io.StringIO(text))


def test_a_zone_column_settles_the_repeated_autumn_hour():
    times = pd.date_range("2020-10-31 20:00", periods=N, freq="h", tz="America/New_York")
    text, _ = rows(
        times, lambda t, v: f"{t:%Y-%m-%d %H:%M}\t{t:%Z}\t{v}", "datetime\ttz_cd\tflow\n"
    )
    series = lw.read_series(io.StringIO(text))
    assert list(series.index) == list(times)
    np.testing.assert_array_equal(series, VALUES)


def test_months_in_alphabetical_order():
    table = pd.DataFrame(VALUES.reshape(-1, 12), [1998, 1999, 2000], MONTH_NAMES.split())
    text = table.sort_index(axis="columns").to_csv(index_label="Year")
    np.testing.assert_array_equal(lw.read_series(io.StringIO(text)), VALUES)


@pytest.mark.parametrize("head", ["Year\tLevel\n", ""])
def test_years_with_a_thousands_mark(head):
    text, _ = rows(YEARS, lambda t, v: f"{t:,}\t{v}", head)
    assert list(lw.read_series(io.StringIO(text)).index) == list(YEARS)


def test_hours_as_spreadsheet_serial_numbers():
    text, _ = rows(HOURS, lambda t, v: f"{mjd(t) - 15018:.5f},{v}", "time,v\n")
    assert list(lw.read_series(io.StringIO(text)).index) == list(HOURS)
