"""Numbers, and what stands in for them."""

import io

import longwave as lw
import numpy as np
import pytest

FLOWS = [f"{40 + 3 * np.sin(day):.1f}" for day in range(30)]


def read(cells, separator=",", head="", **options):
    lines = [f'{1950 + place}{separator}"{cell}"' for place, cell in enumerate(cells)]
    text = f"{head}year{separator}flow\n" + "\n".join(lines)
    return lw.read_series(io.StringIO(text), **options)


def among(cells, *inserted):
    return [*cells[:5], *inserted, *cells[5:]]


def test_codes_and_words_are_missing_and_a_true_negative_stays():
    series = read(among(FLOWS, "-999999", "Ice", "-3.2"))
    np.testing.assert_array_equal(series.iloc[5:8], [np.nan, np.nan, -3.2])
    for said in (series.attrs["description"], " ".join(series.attrs["notes"])):
        assert "'-999999' (1)" in said
        assert "'Ice' (1)" in said


@pytest.mark.parametrize(
    "code",
    [
        "-99",
        "-99.9",
        "-99.99",
        "-999",
        "-9999",
        "9999",
        "999.9",
        "-8888",
        "-32768",
        "1e20",
        "9.96921e36",
        "-99.98999786",
    ],
)
def test_customary_codes_are_missing(code):
    assert read(among(FLOWS, code)).isna().sum() == 1


@pytest.mark.parametrize("marker", ["NA", "n/a", "NaN", "***", ".", "--", "#DIV/0!", "null", "M"])
def test_markers_are_missing_and_named_without_a_warning(marker):
    series = read(among(FLOWS, marker))
    assert series.isna().sum() == 1
    assert f"'{marker}' (1)" in series.attrs["description"]
    assert series.attrs["notes"] == []


@pytest.mark.parametrize(
    ("value", "spread"), [(-99, 80), (999, 900), (-9.99, 8), (-1, 1), (-999, 2000)]
)
def test_a_code_like_value_among_its_neighbours_stays(value, spread):
    cells = [f"{spread * 1.5 * np.sin(day):.2f}" for day in range(30)]
    assert read(among(cells, str(value))).iloc[5] == value


def test_a_code_inside_the_range_is_missing_if_the_file_declares_it():
    cells = among([f"{3000 * np.sin(day):.1f}" for day in range(30)], "-999")
    assert read(cells, head="# Missing values are -999\n").isna().sum() == 1


def test_minus_one_is_a_code_among_counts():
    counts = [str(round(100 + 100 * np.sin(day))) for day in range(80)]
    assert read(among(counts, "-1", "-1", "-1")).isna().sum() == 3


def test_given_codes_replace_the_detected_ones():
    cells = among(FLOWS, "-9999", "0", "<0.5")
    series = read(cells, missing=[0, "<0.5"])
    np.testing.assert_array_equal(series.iloc[5:8], [-9999, np.nan, np.nan])
    assert "-9999 in column 'flow' was kept" in series.attrs["notes"][0]
    assert read(among(FLOWS, "-9999"), missing="none").min() == -9999


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (["1,234.5", "987", "12,000"], ",", [1234.5, 987, 12000]),
        (["1,234", "987", "1,100"], ",", [1234, 987, 1100]),
        (["1.234,5", "987", "1.100"], ";", [1234.5, 987, 1100]),
        (["1,5", "2,125", "-0,5"], ",", [1.5, 2.125, -0.5]),
        (["1\u00a0234", "987", "1'100"], ";", [1234, 987, 1100]),
        (["\u22121.5", "(2.5)", "3.5-"], ",", [-1.5, -2.5, -3.5]),
        (["1.5D+02", "1e-12", "+.5"], ",", [150, 1e-12, 0.5]),
        (["$1.50", "-$2.25", "$1,000.00"], ",", [1.5, -2.25, 1000]),
        (["1.5%", "2%", "-3.25%"], ",", [1.5, 2, -3.25]),
        (["1.5*", "2.5 e", "3.5"], ",", [1.5, 2.5, 3.5]),
    ],
)
def test_spellings_of_numbers(cells, separator, expected):
    assert list(read(cells, separator)) == expected


def test_a_mark_before_three_digits_needs_the_option():
    cells = ["1,234", "2,345", "1,100"]
    with pytest.raises(ValueError, match=r"'1,234'.*line 2.*`decimal="):
        read(cells, ";")
    assert read(cells, ";", decimal=",").iloc[0] == 1.234
    assert read(cells, ";", decimal=".").iloc[0] == 1234


@pytest.mark.parametrize(
    "cell", ["4O.2", "40..2", "40,2", "inf", "1e999", "<O.5", "40.2 kg", "1.2k"]
)
def test_a_cell_that_is_almost_a_number_is_refused_by_line(cell):
    with pytest.raises(ValueError, match=r"column 'flow', line 7"):
        read(among(FLOWS, cell))


def test_a_lone_column_with_decimal_commas():
    assert list(lw.read_series(io.StringIO("Wert\n3,5\n2,25\n4\n1,5\n"))) == [3.5, 2.25, 4, 1.5]
    bare = "3,5\n2,25\n3,1\n2,5\n"
    with pytest.raises(ValueError, match="`decimal="):
        lw.read_series(io.StringIO(bare))
    assert lw.read_series(io.StringIO(bare), decimal=",").iloc[1] == 2.25


def test_an_empty_line_in_a_lone_column_is_a_gap_and_is_noted():
    series = lw.read_series(io.StringIO("y\n1.5\n2.5\n\n4.5\n3.5\n"))
    np.testing.assert_array_equal(series, [1.5, 2.5, np.nan, 4.5, 3.5])
    assert "line 4" in series.attrs["notes"][0]


def test_text_columns_stay_text_and_a_gap_in_a_first_row_stays_numeric():
    text = "year,y,x,sex,dose\n1990,1.5,n/a,M,1 daily\n1991,2.5,3,F,2-5 daily\n1993,2,4,M,1 daily\n"
    table = lw.read_table(io.StringIO(text))
    np.testing.assert_array_equal(table["x"], [np.nan, 3, np.nan, 4])
    assert list(table["sex"].dropna()) == ["M", "F", "M"]
    assert table["dose"].iloc[1] == "2-5 daily"


def test_the_first_of_several_columns_is_taken_and_the_others_named():
    text = "year,station,low (mm),high\n1990,7,1.5,3\n1991,7,2.5,4\n1992,7,0.5,9\n"
    series = lw.read_series(io.StringIO(text))
    assert (series.name, series.attrs["units"]) == ("low (mm)", "mm")
    assert "'high'" in series.attrs["description"]
    assert "'high'" in series.attrs["notes"][0]
    assert lw.read_series(io.StringIO(text), column="LOW").attrs["notes"] == []


def test_a_rising_column_called_y_is_not_the_time():
    text = "y,x\n" + "\n".join(f"{1900 + 2 * row},{row % 3}" for row in range(20))
    assert lw.read_series(io.StringIO(text)).iloc[-1] == 1938


def test_a_column_with_no_values_is_not_offered_as_a_series():
    rows = [f"{1950 + place},M,{flow},---" for place, flow in enumerate(FLOWS)]
    series = lw.read_series(io.StringIO("\n".join(["year,freq,flow,sun", *rows])))
    assert series.name == "flow"
    assert "other value columns" not in series.attrs["description"]
    assert series.attrs["notes"] == []
