"""Long files, and times at the ends of what pandas can hold."""

import gzip
import io
import tracemalloc

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._io.tables import block
from longwave._support import limits

QUICK = {"trend": "linear", "noise": "white", "seed": 1, "chains": 2, "draws": 50, "threads": 1}


def test_a_small_archive_of_a_huge_table_is_refused():
    part = gzip.compress(b"2001-01-01,1.5\n" * (2**20 // 15 + 1))
    with pytest.raises(ValueError, match="more than the limit of 256 MiB"):
        lw.read_series(io.BytesIO(part * 320))


@pytest.mark.parametrize(
    ("row", "count", "said"),
    [
        (b"1\n", limits.MAX_FILE_LINES + 1, "lines"),
        (b"1," * 99 + b"1\n", limits.MAX_FILE_CELLS // 100 + 1, "cells"),
    ],
    ids=["lines", "cells"],
)
def test_too_many_lines_or_cells_are_refused(row, count, said):
    with pytest.raises(ValueError, match=f"more than the limit of .* {said}"):
        lw.read_series(io.BytesIO(row * count))


@pytest.mark.parametrize("separator", [",", ";", " ", "\t"])
@pytest.mark.parametrize("odd", ["NA", "-999", "Ice", "3.25*", "None", "1e-3", "TRUE"])
def test_a_long_table_is_read_as_a_short_one_is(monkeypatch, separator, odd):
    values = np.random.default_rng(0).normal(size=50).astype(object)
    values[20] = odd
    columns = {"date": pd.date_range("2001", periods=50), "y": values, "g": ["NA", "EU"] * 25}
    content = pd.DataFrame(columns).to_csv(sep=separator, index=False)
    short = lw.read_table(io.StringIO(content))
    monkeypatch.setattr(block, "_LONG", 0)
    long = lw.read_table(io.StringIO(content))
    pd.testing.assert_frame_equal(long, short, check_exact=True, check_index_type=False)
    assert long.attrs == short.attrs


@pytest.mark.parametrize(("pace", "horizon"), [("D", 100_000), ("MS", 4000), ("B", 70_000)])
def test_dates_in_nanoseconds_do_not_wrap_round(pace, horizon):
    times = pd.date_range("2000-01-03", periods=50, freq=pace, unit="ns")
    fit = lw.fit(np.random.default_rng(0).normal(size=50), time=times, **QUICK)
    with pytest.raises(ValueError, match="past the last date"):
        fit.forecast(horizon)


def test_a_long_table_obeys_the_format_of_its_dates():
    times = pd.date_range("2001-02-01", periods=block._LONG + 1, freq="min")
    content = pd.DataFrame({"time": times.strftime("%Y-%d-%m %H:%M"), "y": 1.5}).to_csv(index=False)
    series = lw.read_series(io.StringIO(content), date_format="%Y-%d-%m %H:%M")
    assert list(series.index) == list(times)


def test_too_large_an_x_is_refused_before_it_is_copied():
    rows = limits.MAX_DESIGN_CELLS // 4096 + 1
    y, X = np.random.default_rng(0).normal(size=rows), np.broadcast_to(np.int8(1), (rows, 4096))
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="pass at most"):
            lw.fit(y, X, **QUICK)
        assert tracemalloc.get_traced_memory()[1] < 2**28
    finally:
        tracemalloc.stop()
