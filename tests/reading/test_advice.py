"""Files that hold more than one series: the refusal names the cause, and its advice works."""

import io
import re

import longwave as lw
import numpy as np
import pandas as pd
import pytest

N = 40
MONTHS = pd.date_range("2001", periods=N, freq="MS")
DAYS = pd.date_range("2001", periods=N)
A, B = np.random.default_rng(0).normal(10, 2, (2, N)).round(1)


def rows(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def read(content, **options):
    return lw.read_series(io.StringIO(content), **options)


def advised(content, cause, **options):
    """Return the series that each piece of a refusal's advice gives."""
    with pytest.raises(ValueError, match=cause) as refusal:
        read(content, **options)
    message = str(refusal.value)
    advice = re.findall(r"`(\w+)=` to ('[^']*'|[\w-]+)", message)
    advice += [("lines", lines) for lines in re.findall(r"or to (\d+-) ", message)]
    return [read(content, **options | {name: value.strip("'")}) for name, value in advice]


@pytest.mark.parametrize("values", [(A, B), (A.astype(int), B.astype(int))])
@pytest.mark.parametrize("key", ["geo", "Land"])
def test_countries_in_one_table_are_told_apart(key, values):
    content = f"{key},TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    content += rows("DE,{:%Y-%m},{},", MONTHS, values[0]) + rows(
        "FR,{:%Y-%m},{},", MONTHS, values[1]
    )
    one, pooled = advised(content, f"column '{key}' tells several series apart")
    np.testing.assert_array_equal(one, values[0])
    np.testing.assert_allclose(pooled, np.mean(values, axis=0))


@pytest.mark.parametrize("labels", [("A", "B"), (101, 102)])
@pytest.mark.parametrize("shift", ["0D", "9D"])
def test_sites_are_averaged_only_on_request(shift, labels):
    content = "site,date,value\n" + rows(f"{labels[0]},{{:%F}},{{}}", MONTHS, A)
    content += rows(f"{labels[1]},{{:%F}},{{}}", MONTHS + pd.Timedelta(shift), B + 50)
    one, pooled = advised(content, "column 'site'", every="1y")
    assert one.iloc[0] == pytest.approx(A[:12].mean())
    assert pooled.iloc[0] == pytest.approx(np.mean([A[:12], B[:12] + 50]))
    assert any("pooled" in note for note in pooled.attrs["notes"])


@pytest.mark.parametrize("options", [{}, {"repeats": "mean"}, {"every": "1mo"}])
@pytest.mark.parametrize("heading", ["unit", "UNIT_MEASURE", "ResultMeasure/MeasureUnitCode"])
def test_units_are_never_averaged(heading, options):
    content = f"date,value,{heading}\n" + rows("{0:%F},{1},m\n{0:%F},{2},ft", MONTHS, A, 3 * A)
    (series,) = advised(content, f"column '{heading}'", **options)
    np.testing.assert_array_equal(series, A)


def test_flags_do_not_stand_in_the_way_of_bins():
    content = "date,value,quality\n" + rows("{:%F},{},{}", MONTHS, A, ["good", "fair"] * (N // 2))
    assert read(content, every="1y").iloc[0] == pytest.approx(A[:12].mean())


@pytest.mark.parametrize("options", [{}, {"repeats": "mean"}])
def test_years_quarters_and_months_in_blocks(options):
    content = '"Title","Prices"\n' + rows('"{}","{}"', range(2001, 2005), B[:4])
    content += rows('"{}","{}"', pd.period_range("2001", periods=12, freq="Q"), B[:12])
    content += rows('"{:%Y %b}","{}"', MONTHS, A)
    (series,) = advised(content, "mix months or days with quarters", **options)
    assert series.to_dict() == dict(zip(MONTHS, A, strict=True))


def test_years_and_months_interleaved():
    lines = [f"M,{month:%Y-%m},{value}\n" for month, value in zip(MONTHS, A, strict=True)]
    for year in (3, 2, 1):
        lines.insert(12 * year, f"A,{2000 + year},99.5\n")
    (series,) = advised("freq,period,value\n" + "".join(lines), "mix months or days with years")
    assert series.to_dict() == dict(zip(MONTHS, A, strict=True))


FIRST = "date,level\n" + rows("{:%F},{}", DAYS, A)


@pytest.mark.parametrize(
    "second",
    [
        "\nyear,flow\n" + rows("{},{}", range(1960, 2000), B),
        "date,flow\n" + rows("{:%F},{}", DAYS, B),
        "\nFlows\ndate,flow\n" + rows("{:%F},{}", DAYS + pd.Timedelta(days=N), B),
        "\nDownstream\ndate,level\n" + rows("{:%F},{}", DAYS, B),
    ],
    ids=["years", "same days", "later days", "same names"],
)
def test_two_tables(second):
    np.testing.assert_array_equal(advised(FIRST + second, "a second table"), [A, B])


def test_a_table_of_another_shape_is_named():
    series = read(FIRST + "\nsite,date,flow\n" + rows("Kew,{:%F},{}", DAYS, B))
    assert any("Another table" in note for note in series.attrs["notes"])


@pytest.mark.parametrize("first", [1700, 1703])
def test_a_line_for_each_decade_is_not_one_value_in_ten(first):
    widths = dict(zip(range(first, 1900), np.resize(10 * A, 200).astype(int), strict=False))
    content = "".join(
        f"CORE01  {max(decade, first)}"
        + "".join(f"{widths[year]:6}" for year in range(max(decade, first), decade + 10))
        + "\n"
        for decade in range(1700, 1900, 10)
    )
    with pytest.raises(ValueError, match="10 successive values; write one to a line"):
        read(content)
    assert read(rows("CORE01 {} {}", widths, widths.values())).to_dict() == widths
    assert read(content, column=3).iloc[1] == widths[1710]


@pytest.mark.parametrize(
    ("form", "widths"),
    [
        ("{0.year}{0.month:2}{0.day:2}{1:7.1f}", [4, 2, 2, 7]),
        ("{0:%Y %m %d}{1:6.1f}", [4, 3, 3, 6]),
        ("ST0100{0:%Y%m%d}{1:06.1f}", [10, 2, 2, 6]),
    ],
)
def test_fixed_widths_that_run_together_are_named(form, widths):
    values = (100 * A).round(1)
    content = rows(form, DAYS, values)
    with pytest.raises(ValueError, match=r"fixed-width.*read_fwf"):
        read(content)
    table = pd.read_fwf(io.StringIO(content), widths=widths, names=["year", "month", "day", "y"])
    series = read(table.assign(year=2001).to_csv(index=False))
    assert series.to_dict() == dict(zip(DAYS, values, strict=True))
