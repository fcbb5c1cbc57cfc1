"""Kinds of file that could pass for something else, each with its right reading."""

import io
import re
import zipfile
from datetime import datetime

import cftime
import longwave as lw
import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from longwave._cli import fit as fit_command

N = 60
QUICK = {"trend": "linear", "noise": "white", "seed": 1, "chains": 2, "draws": 200, "threads": 1}
VALUES = np.round(np.random.default_rng(0).normal(size=N), 2)
DAYS = pd.date_range("1994-01-02", periods=N)
MJD = (DAYS - pd.Timestamp("1858-11-17")).days
AGES = np.cumsum(np.random.default_rng(1).uniform(5, 90, N)).round(1)


def text(head, *columns, between=",", foot=""):
    rows = [between.join(map(str, row)) for row in zip(*columns, strict=True)]
    return head + "\n".join(rows) + "\n" + foot


def read(content, **options):
    return lw.read_series(io.StringIO(content), **options)


def assert_reads(content, times, values=VALUES, **options):
    series = read(content, **options)
    assert list(series.index) == list(times), series.attrs["description"]
    np.testing.assert_array_equal(series, values, series.attrs["description"])
    return series


@pytest.mark.parametrize("head", ["t,y\n", "x,y\n", "time,level\n", "day,v\n", "T,flow\n", ""])
@pytest.mark.parametrize(
    "times", [np.arange(N) // 2, np.arange(N) // 3 / 4, 1950 + np.arange(N) // 2]
)
def test_repeated_times_are_not_the_series(head, times):
    with pytest.raises(ValueError, match="is repeated"):
        read(text(head, times, VALUES))
    assert read(text(head, times, VALUES), repeats="first").iloc[0] == VALUES[0]


@pytest.mark.parametrize("between", ["\n\n", "\n", ",,,\n", ""])
@pytest.mark.parametrize("site", ["W1,north,5123.5,1990-01-01", "W1,north,5123,unknown"])
def test_the_nearest_header_names_the_columns(site, between):
    head = f"well,alias,easting,start date\n{site}\n{between}well,sampled,level,remark\n"
    series = assert_reads(text(head, ["W1"] * N, DAYS.date, VALUES, ["ok"] * N), DAYS)
    assert series.name == "level"


def test_a_table_of_sites_above_does_not_name_the_columns():
    head = "id;name;start date;end date\n1;A;1990-01-01;2000-01-01\n2;B;1991-01-01;2000-01-01\n\n"
    columns = [1] * N, DAYS.date, VALUES, [""] * N
    content = text(head + "id;sampled;level;remark\n", *columns, between=";")
    assert assert_reads(content, DAYS).name == "level"


@pytest.mark.parametrize("counter", ["Bag", "Sample", "No", "Section", "Depth"])
@pytest.mark.parametrize("age", ["Age", "Age(yrBP)", "age_calBP", "Gas_age"])
def test_a_count_of_samples_is_not_their_time(counter, age):
    series = read(text(f"{counter} {age} Temp\n", range(1, N + 1), AGES, VALUES, between=" "))
    assert series.name == "Temp"
    assert dict(zip(abs(series.index), series, strict=True)) == dict(zip(AGES, VALUES, strict=True))
    assert any("ages" in note.lower() for note in series.attrs["notes"])


@pytest.mark.parametrize(
    ("heading", "years"),
    [
        ("Year (BP)", 1),
        ("yr BP", 1),
        ("years before present", 1),
        ("Age (cal. yr B.P.)", 1),
        ("Years ago", 1),
        ("age_b2k", 1),
        ("Age [ka BP]", 1000),
        ("Age (kyr)", 1000),
        ("Time (kyr BP)", 1000),
        ("Age (Ma)", 10**6),
    ],
)
def test_ages_run_backwards(heading, years):
    ages = 10 * np.arange(N)
    series = read(text(f"{heading},temp\n", ages, VALUES - ages / 10))
    assert list(series.index) == list(-years * ages[::-1])
    for y in (series, pd.Series(VALUES - ages / 10, pd.Index(ages, name=heading))):
        fit = lw.fit(y, **QUICK)
        assert fit.draws["slope"].mean() * years == pytest.approx(0.1, abs=0.005)
        assert fit.forecast(1).index[0] == 10 * years


@pytest.mark.parametrize("values", [VALUES - 19, VALUES / 3 - 5, VALUES * 9, VALUES + 7])
@pytest.mark.parametrize("head", ["", "time level\n"])
@pytest.mark.parametrize("clock", ["T00:00:00", " 00:00"])
def test_a_number_after_a_clock_is_not_a_zone(values, head, clock):
    cells = [f"{value:+.2f}".replace(".", ",") for value in values]
    content = text(head, DAYS.strftime(f"%Y-%m-%d{clock}"), cells, between=" ")
    assert_reads(content, DAYS, values.round(2))


def test_a_value_after_a_month_is_not_its_day():
    months, values = pd.date_range("1990", periods=N, freq="MS"), (VALUES + 20).round(2)
    cells = [f"{value:.2f}".replace(".", ",") for value in values]
    assert_reads(text("", months.strftime("%Y-%m"), cells, between="  "), months, values)


@pytest.mark.parametrize("zone", [" -0500", " -05:00", "-05"])
def test_a_zone_before_a_comma_is_still_a_zone(zone):
    content = text("time,n\n", DAYS.strftime(f"%Y-%m-%d 00:00:00{zone}"), np.arange(N) ** 2 % 17)
    assert_reads(content, DAYS.tz_localize("-05:00"), np.arange(N) ** 2 % 17)


@pytest.mark.parametrize("mark", ["HDR", "REM", "C", "*", ";"])
def test_lines_under_a_repeated_mark_are_comments(mark):
    lines = ["Mass of an ice sheet", "", "column description", "1 TIME (year.decimal)", "2 mass"]
    head = "".join(f"{mark} {line}\n" for line in lines)
    content = text(head, range(1950, 1950 + N), VALUES, VALUES + 9, between=" ")
    assert assert_reads(content, range(1950, 1950 + N)).name == "column 2"


RESTATED = {
    "a logger's file": text(
        '"TOA5","site","CR1000","123","OS32","CPU:a.CR1","4567","Daily"\n'
        '"TIMESTAMP","RECORD","AirT"\n"TS","RN","Deg C"\n"","","Avg"\n',
        DAYS.strftime('"%Y-%m-%d %H:%M:%S"'),
        range(1234, 1234 + N),
        VALUES,
    ),
    "a counter that restarts": text("TIMESTAMP,RECORD,AirT\n", DAYS, np.arange(N) % 37, VALUES),
    "a counter under any name": text("date,scan,v\n", DAYS.date, range(70, 70 + N), VALUES),
    "a satellite station's file": text(
        "",
        ["ABCD"] * N,
        DAYS.strftime("%y%b%d").str.upper(),
        (2000 + (MJD - 51544) / 365.25).to_numpy().round(4),
        MJD,
        (MJD - 44244) // 7,
        (MJD - 44244) % 7,
        VALUES,
        VALUES + 1,
        between=" ",
    ),
    "a sample's number": text("SampleID,date,v\n", 3 * np.arange(N) ** 2 % 997, DAYS.date, VALUES),
    "seconds since 1970": text("date,stamp,v\n", DAYS.date, (MJD - 40587) * 86400, VALUES),
    "the date's parts": text(
        "date,Y,M,D,doy,v\n", DAYS.date, DAYS.year, DAYS.month, DAYS.day, DAYS.day_of_year, VALUES
    ),
    "the date as digits": text("date,key,v\n", DAYS.date, DAYS.strftime("%Y%m%d"), VALUES),
}


@pytest.mark.parametrize("name", RESTATED)
def test_a_column_that_restates_the_time_is_not_the_series(name):
    assert_reads(RESTATED[name], DAYS)


def test_a_total_that_only_grows_is_still_a_series():
    total = np.cumsum(1 + np.arange(N) ** 2 % 5)
    assert_reads(text("date,cases,deaths\n", DAYS.date, total, total // 7), DAYS, total)


@pytest.mark.parametrize("code", ["-9.9", "-9.90", "9.9", "-9", "-99"])
def test_a_lone_number_under_a_table_is_its_missing_code(code):
    cells = (2 * VALUES).astype(object)
    cells[[7, -2, -1]] = code
    columns = cells.reshape(-1, 12).T
    content = text(
        " 1950 1954\n", range(1950, 1955), *columns, between=" ", foot=f"  {code}\nSOI\n"
    )
    expected = np.where(np.arange(N) == 7, np.nan, 2 * VALUES)[:-2]
    assert_reads(content, pd.date_range("1950", periods=N - 2, freq="MS"), expected)


@pytest.mark.parametrize("kind", [int, float, str])
@pytest.mark.parametrize(("form", "pace"), [("%Y%m", "MS"), ("%Y%m%d", "D"), ("%Y%m%d%H", "h")])
def test_compact_dates_mean_the_same_to_fit_as_in_a_file(form, pace, kind):
    times = pd.date_range("1999-12-30", periods=N, freq=pace)
    fit = lw.fit(VALUES, time=list(map(kind, times.strftime(form))), **QUICK)
    assert list(fit.trend().index) == list(times)


@pytest.mark.parametrize(
    ("units", "start", "stride"),
    [
        ("milliseconds since 2020-01-01", 0, 250),
        ("microseconds since 2020-01-01", 0, 500_000),
        ("days since 0001-01-01", 730_000, 1),
        ("hours since 1-1-1 00:00:0.0", 17_522_904, 6),
        ("hours since 1800-01-01 00:00:0.0", 1_753_152, 24),
        ("seconds since 1992-10-8 15:15:42.5 -06:00", 0, 60),
        ("minutes since 2000-01-01T06:00:00Z", 0, 10),
        ("hours since 2000-01-01 00:00:00 +05:30", 0, 1),
    ],
)
def test_units_since_a_date_are_read_as_cftime_reads_them(units, start, stride):
    counts = start + stride * np.arange(N)
    times = pd.to_datetime(
        [t.isoformat() for t in cftime.num2date(counts, units)], format="ISO8601"
    )
    assert_reads(text("time,v\n", counts, VALUES), times, date_format=units)
    assert_reads(text(f"time,v\n{units},m\n", counts, VALUES), times)
    assert_reads(text(f"time ({units}),v\n", counts, VALUES), times)


@pytest.mark.parametrize(
    ("units", "stride"), [("secs since 2000/06/15", 1), ("nanoseconds since 2000-06-15", 10**9)]
)
def test_units_that_cftime_would_cut_short_or_refuse(units, stride):
    content = text(f"time,v\n{units},m\n", stride * np.arange(N), VALUES)
    assert_reads(content, pd.date_range("2000-06-15", periods=N, freq="s"))


@pytest.mark.parametrize(("form", "pace"), [("%m.%Y", "M"), ("%Y.%q", "Q")])
def test_months_and_quarters_that_look_like_decimals(form, pace):
    periods = pd.period_range("1990", periods=N, freq=pace)
    assert_reads(text("date;v\n", periods.strftime(form), VALUES, between=";"), periods.start_time)


@pytest.mark.parametrize("between", ",;")
@pytest.mark.parametrize("form", ["%a %b %d %H:%M:%S %Y", "%d.%m.%Y %H.%M", "%Y-%m-%d %Hh%M"])
def test_blanks_in_an_odd_date_do_not_part_cells(form, between):
    content = text(f"date{between}v\n", DAYS.strftime(form), VALUES, between=between)
    assert_reads(content, DAYS, date_format=form)


def test_a_legend_above_the_header_says_what_the_ages_are():
    head = "Column 3: EDC3 age scale (years before year 1950)\n\nBag  ztop  Age  Deuterium  Temp\n"
    columns = range(1, N + 1), (0.55 * np.arange(N)).round(2), AGES, VALUES, VALUES + 400
    assert_reads(text(head, *columns, between="  "), -AGES[::-1], VALUES[::-1])


def test_a_zone_of_one_digit_in_a_reference_time():
    content = text("time,v\nhours since 2000-01-01 00:00:00 -6:00,m\n", range(N), VALUES)
    assert_reads(content, pd.date_range("2000-01-01 06:00", periods=N, freq="h"))


@pytest.mark.parametrize(
    ("labels", "levels"),
    [
        (["1.1", "1.10", "2.0"], ["1.10", "2.0"]),
        (["1", "1A", "2"], ["1A", "2"]),
        (["EU", "NA", "AS"], ["EU", "NA"]),
        (["01", "1", "2"], ["1", "2"]),
        (["1", "2", "1e3"], ["1e3", "2"]),
        (["East", "New York", "New\u00a0York", " New  York"], ["New York"]),
    ],
)
def test_categories_are_the_labels_as_typed(tmp_path, labels, levels):
    path = tmp_path / "a.csv"
    path.write_text(text("date,y,g\n", DAYS.date, VALUES, np.resize(labels, N)), encoding="utf-8")
    flags = "--category g --trend linear --noise white --chains 2 --draws 100 --seed 1 --json"
    result = CliRunner().invoke(fit_command.command, [str(path), *flags.split()])
    assert result.exit_code == 0, result.exception
    assert {level for level in labels if f"beta[g={level}]" in result.stdout} == set(levels)


def workbook(rows, epoch=None):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    return io.BytesIO(buffer.getvalue())


@pytest.mark.parametrize("first", [0, N - 3])
def test_formulas_that_were_never_calculated_are_refused(first):
    cells = [value if row < first else f"=C{row + 2}*2" for row, value in enumerate(VALUES)]
    rows = [("date", "double", "raw"), *zip(DAYS, cells, VALUES, strict=True)]
    with pytest.raises(ValueError, match="recalculate"):
        lw.read_series(workbook(rows))
    np.testing.assert_array_equal(lw.read_series(workbook(rows), "raw"), VALUES)


def test_calculated_formulas_give_their_results():
    rows = [("date", "y"), *((day, f"={value}") for day, value in zip(DAYS, VALUES, strict=True))]
    source, saved = zipfile.ZipFile(workbook(rows)), io.BytesIO()
    with zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            xml = re.sub(rb"<f>(.*?)</f><v ?/?>(</v>)?", rb"<f>\1</f><v>\1</v>", source.read(name))
            target.writestr(name, xml)
    np.testing.assert_array_equal(lw.read_series(io.BytesIO(saved.getvalue())), VALUES)


@pytest.mark.parametrize("options", [{}, {"date_format": "excel"}])
def test_serial_dates_count_from_the_workbook_s_own_start(options):
    serials = (DAYS - pd.Timestamp("1904-01-01")).days
    book = workbook([("Date", "y"), *zip(serials, VALUES, strict=True)], datetime(1904, 1, 1))
    assert list(lw.read_series(book, **options).index) == list(DAYS)


@pytest.mark.parametrize("where", ["heading", "top", "time", "value", "month"])
@pytest.mark.parametrize("odd", ["200²05", "①", "²", "½"])
def test_odd_digits_are_read_or_refused_in_a_sentence(where, odd):
    months = list(pd.date_range("2001", periods=N, freq="MS").strftime("%Y%m"))
    spoilt = [*months[:5], odd, *months[6:]]
    years = [1948, 1949, odd, *range(1951, 1948 + N)]
    content = {
        "heading": text(f"{odd},y\n", months, VALUES),
        "top": text("", *zip(["name", *years], ["a", *VALUES], strict=True)),
        "time": text("date,y\n", spoilt, VALUES),
        "value": text("date,y\n", months, [*VALUES[:5], odd, *VALUES[6:]]),
        "month": text(
            "year,month,y\n", 2001 + np.arange(N) // 12, [odd, *np.arange(1, N) % 12 + 1], VALUES
        ),
    }[where]
    try:
        series = read(content)
        assert len(series) == N and set(series.dropna()) <= set(VALUES)
    except ValueError as error:
        assert str(error).endswith(".") and "; " in str(error)


EVENING = pd.date_range("2019-06-30 20:00", periods=N, freq="10min")
MONTHS = pd.date_range("1997-01-01", periods=N, freq="MS")


@pytest.mark.parametrize(
    ("head", "form", "times"),
    [
        ("date,time,v\n", "%Y%m%d,%H%M%S", EVENING),
        ("date,time,v\n", "%Y-%m-%d,%H%M", EVENING),
        ("", "%Y,%m,%d,%H:%M", EVENING),
        ("year,month,day,time,v\n", "%Y,%m,%d,%I:%M %p", EVENING),
        ("date,time,half,v\n", "%m/%d/%Y,%I:%M,%p", EVENING),
        ("date,time,half,v\n", "%m/%d/%Y,%I:%M,%p", EVENING - pd.Timedelta("8h")),
    ],
)
def test_a_time_of_day_beside_the_date(head, form, times):
    assert_reads(text(head, times.strftime(form), VALUES), times)


@pytest.mark.parametrize("pace", ["90s", "250ms"])
def test_a_clock_keeps_its_seconds(pace):
    lengths = pd.timedelta_range("1s", periods=N, freq=pace)
    assert_reads(text("time,v\n", lengths.to_pytimedelta(), VALUES), lengths)


def test_second_sixty_is_the_next_minute():
    clocks = (EVENING - pd.Timedelta("1min")).strftime("%Y-%m-%d %H:%M:60")
    assert_reads(text("time,v\n", clocks, VALUES), EVENING)


def test_seconds_of_the_day_do_not_stand_in_for_the_date():
    seconds = 3600 * EVENING.hour + 60 * EVENING.minute
    with pytest.raises(ValueError, match="is repeated"):
        read(text("date,time,v\n", EVENING.date, seconds, VALUES))


@pytest.mark.parametrize(
    ("heading", "form", "pace"),
    [
        ("quarter", "%Y%q", "Q"),
        ("quarter", "%Y0%q", "Q"),
        ("qtr", "%Y-%q", "Q"),
        ("Periodo", "%YT%q", "Q"),
        ("kvartal", "%YK%q", "Q"),
        ("quarter", "%Y-%m", "M"),
        ("zaman", "%m.%Y", "M"),
    ],
)
def test_quarters_and_months_are_told_apart(heading, form, pace):
    periods = pd.period_range("1990", periods=N, freq=pace)
    content = text(f"site;{heading};v\n", ["A"] * N, periods.strftime(form), VALUES, between=";")
    assert_reads(content, periods.start_time)


@pytest.mark.parametrize("form", ["%G%V", "%G-%V"])
def test_weeks_written_after_their_year(form):
    weeks = pd.date_range("2020-01-06", periods=N, freq="7D")
    assert_reads(text("year_week,v\n", weeks.strftime(form), VALUES), weeks)


@pytest.mark.parametrize(
    ("head", "columns", "said"),
    [
        ("time", [EVENING.strftime("%H:%M")], "turn back at .* line 26"),
        ("year", [np.arange(70, 70 + N) % 100], "turn back at .* line 32"),
        ("year,month", [MONTHS.year + (MONTHS.month > 9), MONTHS.month], "turn back"),
        ("when", [MONTHS.strftime("%YMM%m")], "No dates were read from column 'when'"),
        ("month", [MONTHS.strftime("%m%Y")], "No dates were read from column 'month'"),
        ("year,pentad", [[2001] * N, range(1, N + 1)], "'pentad' were read as the day"),
        ("date,plot", [DAYS.date[np.arange(N) // 3], np.arange(N) % 3], "'plot' were read as"),
        ("year,plot", [1990 + np.arange(N) // 4, 1 + np.arange(N) % 4], "'plot' were read as"),
        ("date", [DAYS.date, np.arange(N) ** 2 % 17], "no name for column 3"),
    ],
)
def test_a_doubtful_reading_is_warned_of(head, columns, said):
    series = read(text(f"{head},v\n", *columns, np.arange(N) ** 2 % 97))
    assert re.search(said, " ".join(series.attrs["notes"]))


@pytest.mark.parametrize(
    "head",
    [
        "Region:;SE\nLatitude:;south\nwhen;level;quality\n",
        "from;height;datum\n1863-01-01;25.0;RH\n\nwhen;level;quality;;Remarks:\n",
    ],
)
def test_metadata_does_not_name_the_columns(head):
    assert assert_reads(text(head, DAYS.date, VALUES, "G" * N, between=";"), DAYS).name == "level"
