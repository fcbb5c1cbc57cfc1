"""A series written in a random layout reads back as the same series."""

import gzip
import io

import longwave as lw
import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st


def day_count(times, start):
    return [f"{days:.5f}" for days in (times - pd.Timestamp(start)) / pd.Timedelta(days=1)]


def decimal_years(times, fractions, digits):
    return [f"{year:.{digits}f}" for year in times.year + fractions]


def spelt(*formats):
    return lambda times: [times.strftime(form) for form in formats]


# Each spelling: the headings, and a function from the times to the columns.
ANY_DATE = [
    (["date"], spelt("%Y-%m-%d")),
    (["when"], spelt("%Y/%m/%d")),
    (["Date"], spelt("%Y%m%d")),
    (["day"], spelt("%d-%b-%Y")),
    (["Datum"], spelt("%d.%m.%Y")),
    (["year", "month", "day"], spelt("%Y", "%m", "%d")),
]
DAILY = [
    *ANY_DATE,
    (["date"], spelt("%m/%d/%Y")),
    (["date"], spelt("%d/%m/%Y")),
    (["MJD"], lambda t: [day_count(t, "1858-11-17")]),
    (["year", "doy"], spelt("%Y", "%j")),
    (["time"], lambda t: [decimal_years(t, (t.day_of_year - 0.5) / (365 + t.is_leap_year), 4)]),
    (["time"], lambda t: [decimal_years(t, (t.day_of_year - 1) / 365.25, 5)]),
]
SPELLINGS = {
    "YS": ANY_DATE[:3],
    "MS": [
        *ANY_DATE,
        (["month"], spelt("%Y-%m")),
        (["period"], spelt("%YM%m")),
        (["yr", "mon"], spelt("%Y", "%m")),
        (["Year", "Month"], spelt("%Y", "%b")),
        (["decimal date"], lambda t: [decimal_years(t, (t.month - 0.5) / 12, 3)]),
        (["time"], lambda t: [decimal_years(t, (t.month - 1) / 12, 2)]),
    ],
    "B": DAILY,
    "D": DAILY,
    "7D": ANY_DATE,
    "h": [
        (["time"], spelt("%Y-%m-%dT%H:%M:%S")),
        (["date", "time"], spelt("%Y-%m-%d", "%H:%M")),
        (["year", "month", "day", "hour"], spelt("%Y", "%m", "%d", "%H")),
    ],
}


@st.composite
def records(draw):
    pace = draw(st.sampled_from(list(SPELLINGS)))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    size = draw(st.integers(40, 120))
    start = pd.Timestamp(draw(st.integers(1990, 2012)), 1, 1) + pd.Timedelta(
        days=int(rng.integers(365))
    )
    times = pd.date_range(start, periods=size, freq=pace)
    centre, spread = draw(st.sampled_from([(0, 1), (315, 5), (7000, 100), (-20, 3)]))
    values = np.round(rng.normal(centre, spread, size), 2)
    values[1:-1][rng.random(size - 2) < draw(st.sampled_from([0, 0.1, 0.3]))] = np.nan
    return pd.Series(values, index=times), draw(st.sampled_from(SPELLINGS[pace])), rng


@st.composite
def files(draw):
    series, (headings, spell), rng = draw(records())
    separator = draw(st.sampled_from([",", ", ", ";", "\t", " ", "   ", "|"]))
    blank = separator.isspace() and separator != "\t"
    mark = "." if "," in separator else draw(st.sampled_from(".,"))
    marker = draw(
        st.sampled_from(
            [None, "NA", "NaN", "***", ".", "-999.9", "-99999", "#N/A"] + [""] * (not blank)
        )
    )
    cells = [marker if np.isnan(value) else f"{value:.2f}" for value in series]
    cells = [cell if cell in (None, ".") else cell.replace(".", mark) for cell in cells]
    rows = [
        list(row) for row in zip(*spell(series.index), cells, strict=True) if row[-1] is not None
    ]
    names = [*(name.replace(" ", "_") if blank else name for name in headings), "level"]
    if draw(st.booleans()):
        names += ["error", "source"]
        rows = [[*row, f"{rng.random():.2f}".replace(".", mark), "gauge"] for row in rows]
    order = draw(st.sampled_from(["forward", "forward", "reverse", "shuffled"]))
    has_header = order == "shuffled" or draw(st.booleans())
    if order != "forward":
        rows = rows[::-1] if order == "reverse" else [rows[at] for at in rng.permutation(len(rows))]
    if has_header:
        units = [["-"] * len(headings) + ["mm"] * (len(names) - len(headings))] * draw(
            st.booleans()
        )
        rows = [
            [draw(st.sampled_from([str.upper, str.title, str]))(n) for n in names],
            *units,
            *rows,
        ]
    quote = draw(st.sampled_from(["", "", '"']))
    lines = [separator.join(quote + cell + quote for cell in row) for row in rows]
    if draw(st.booleans()):
        lines.insert(len(lines) // 2, draw(st.sampled_from(["", "# moved in 1999"])))
    above = [
        [],
        ["# Côte d'Azur, 43.7 N", "#"],
        ["Sea level at a harbour, 1990 to 2020", ""],
        ["% note"],
    ]
    below = [[], ["", ""], ["", "Source: a survey of 2021; see the notes."]]
    lines = draw(st.sampled_from(above)) + lines + draw(st.sampled_from(below))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    content = draw(st.sampled_from(["\n", "\r\n", "\r"])).join(lines).encode(encoding)
    return series, content


@settings(max_examples=300)
@given(files(), st.booleans())
def test_a_random_layout_reads_back(file, packed):
    series, content = file
    read = lw.read_series(io.BytesIO(gzip.compress(content) if packed else content))
    assert list(read.index) == list(series.index), read.attrs["description"]
    np.testing.assert_array_equal(read, series)


@settings(max_examples=150)
@given(files(), st.data())
def test_a_damaged_file_is_read_or_refused_in_a_sentence(file, data):
    content = bytearray(file[1])
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        insert = data.draw(
            st.sampled_from([b"", b'"', b",", b";", b"\n", b" ", b"9", b"x", b"-", b"\t"])
        )
        content[at : at + data.draw(st.sampled_from([0, 1, 7, 10**6]))] = insert
    try:
        series = lw.read_series(io.BytesIO(content))
    except ValueError as error:
        assert str(error).endswith(".") and "; " in str(error) and "\n" not in str(error)
    else:
        assert series.index.is_monotonic_increasing and np.isfinite(series.iloc[[0, -1]]).all()
