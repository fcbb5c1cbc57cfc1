"""Where a table comes from: paths, archives, workbooks and the shell."""

import bz2
import gzip
import io
import lzma
import zipfile

import click
import longwave as lw
import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from longwave._cli.reading import file_options, read_input, read_wide_input

TEXT = (
    "date,y,x,kind\n2001-01-01,1.5,7,a\n2001-01-02,-999,8,b\n2001-01-04,2.5,6,a\n2001-01-05,,5,b\n"
)
Y = [1.5, np.nan, np.nan, 2.5]


def zipped(content, names=("data.csv",)):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in names:
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress, zipped])
def test_packed_files(tmp_path, pack):
    path = tmp_path / "record"
    path.write_bytes(pack(TEXT.encode()))
    np.testing.assert_array_equal(lw.read_series(path), Y)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("name", ["Δ", "δ18O (‰)", "µg/m³", "Průtok", "水位", "€"])
def test_names_survive_any_unicode_encoding(encoding, name):
    rows = "".join(f"{1950 + row},{row % 7}.5\n" for row in range(20))
    assert lw.read_series(io.BytesIO(f"year,{name}\n{rows}".encode(encoding))).name == name


def test_a_named_encoding():
    content = TEXT.replace("y", "сток").encode("cp1251")
    assert lw.read_series(io.BytesIO(content), encoding="cp1251").name == "сток"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "no rows of numbers"),
        (b"date,y\n", "no rows of numbers"),
        (b"<!DOCTYPE html><p>404</p>", "web page"),
        (b'{"y": [1, 2]}', "JSON"),
        (b"\x89HDF\r\n", "NetCDF"),
        (bytes(range(256)), "not a text file"),
        (gzip.compress(TEXT.encode())[:30], "damaged"),
        (zipped(TEXT, ["a", "b"]), "2 files"),
        (zipped(TEXT, ["[Content_Types].xml"]), "not a readable workbook"),
        (b"year,y\n1990,1\n1991,1,234\n1992,3\n1993,4\n", "Line 3 has more cells"),
        (b"year,y\n1990,NA\n1991,NA\n", "Every value in column 'y'"),
    ],
)
def test_what_is_not_a_table_is_refused(content, said):
    with pytest.raises(ValueError, match=said):
        lw.read_series(io.BytesIO(content))


@pytest.mark.parametrize(
    "option",
    [
        {"column": "z"},
        {"column": 0},
        {"column": "kind"},
        {"column": "date"},
        {"time": "z"},
        {"every": "1m"},
        {"every": 3},
        {"repeats": "sum"},
        {"decimal": ";"},
        {"separator": "ab"},
        {"encoding": "nope"},
        {"sheet": 1},
        {"lines": "9-2"},
        {"where": "kind"},
        {"date_format": "%d/%m/%Y"},
        {"date_format": "soon"},
        {"date_format": "mjd"},
    ],
)
def test_a_bad_option_is_refused_by_name(option):
    ((name, value),) = option.items()
    with pytest.raises(ValueError, match=f"{name}|{value!r}"):
        lw.read_series(io.BytesIO(TEXT.encode()), **option)


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(ValueError, match="Cannot read"):
            lw.read_series(path)


def test_a_workbook(tmp_path):
    hours = pd.date_range("2001-01-01", periods=30, freq="h")
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for title, scale in (("North", 1), ("South", 2)):
        sheet = book.create_sheet(title)
        for row in (["Levels"], [], [None, "Time", "Level"]):
            sheet.append(row)
        for place, hour in enumerate(hours):
            sheet.append(
                [None, hour.to_pydatetime(), "#N/A" if place == 3 else scale * (place + 0.125)]
            )
    path = tmp_path / "levels.xlsx"
    book.save(path)
    series = lw.read_series(path)
    assert list(series.index) == list(hours)
    assert (series.name, series.iloc[1], series.count()) == ("Level", 1.125, 29)
    assert "'South'" in series.attrs["notes"][0]
    assert (
        lw.read_series(path, sheet="south").iloc[1] == lw.read_series(path, sheet=3).iloc[1] == 2.25
    )
    with pytest.raises(ValueError, match="its sheets are"):
        lw.read_series(path, sheet="East")


def run(read, *arguments):
    results = []

    @click.command()
    @file_options()
    def command(file):
        results.append(read(file))

    outcome = CliRunner().invoke(command, ["-", *arguments], input=TEXT, catch_exceptions=False)
    assert outcome.stdout == ""
    return *results[0], outcome.stderr


def test_the_shell_reads_standard_input_and_says_so_in_one_line():
    series, others, said = run(lambda file: read_input(file, ["KIND", "3"]))
    np.testing.assert_array_equal(series, Y)
    assert list(others.columns) == ["kind", "x"]
    assert others.index.equals(series.index)
    assert said == (
        "Read standard input: column 'y', time from column 'date'; daily, 2001-01-01 to "
        "2001-01-04; 2 observed, 2 missing; read as missing: '-999' (1).\n"
    )


def test_the_shell_can_keep_later_rows_and_take_all_columns():
    series, others, _ = run(
        lambda file: read_input(file, rest=True, trim=False), "--missing", "none"
    )
    assert (series.iloc[1], others["x"].iloc[-1]) == (-999, 5)
    values, _, _ = run(read_wide_input)
    assert list(values.columns) == ["y", "x"]
