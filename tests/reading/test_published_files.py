"""Real files, exactly as their producers publish them."""

import longwave as lw
import pandas as pd
import pytest
from longwave._data.time import regularize

# File, observed, missing inside, first time and value, last time and value, step.
FILES = [
    ("nh_temperature_cru_1854_1989.csv", 1632, 0, "1854-01", -0.88, "1989-12", 0.35, "monthly"),
    ("nh_temperature_giss_1880_2018.csv", 1668, 0, "1880-01", -0.34, "2018-12", 1.1, "monthly"),
    ("nile_minima_622_1284.csv", 663, 0, "622", 1157, "1284", 1097, "yearly"),
    ("GLB.Ts+dSST.csv", 1748, 0, "1880-01", -0.19, "2025-08", 1.14, "monthly"),
    ("meiv2.data", 524, 0, "1979-01", 0.47, "2022-08", -1.79, "monthly"),
    ("co2_mm_mlo.txt", 712, 7, "1958-03", 315.71, "2018-01", 407.98, "monthly"),
    ("N_12_extent_v4.0.csv", 46, 1, "1978-12", 13.67, "2024-12", 11.41, "yearly"),
    ("52.rlrdata", 1244, 100, "1882-01", 6849, "1993-12", 6913, "monthly"),
    ("usgs_09506000_dv.rdb.txt", 11565, 0, "1989-01-01", 207, "2020-08-30", 52.6, "daily"),
    ("7ODM.lat", 3608, 1483, "2001-04-20", 0.19874, "2015-03-28", -0.23075, "daily"),
    ("DGS10.csv", 4629, 197, "2002-02-01", 5.02, "2020-07-31", 0.55, "weekdays"),
    ("event_related_fmri.csv", 3360, 0, "0", -0.20341, "3359", 0.60280, "steps of 1"),
]


@pytest.mark.parametrize(
    ("name", "observed", "missing", "start", "first", "end", "last", "step"), FILES
)
def test_file_reads_with_no_options(shared, name, observed, missing, start, first, end, last, step):
    series = lw.read_series(shared / "data" / name)
    assert (series.count(), series.isna().sum()) == (observed, missing)
    assert list(series.iloc[[0, -1]]) == pytest.approx([first, last], abs=1e-5)
    grid, _ = regularize(series.index)
    assert grid.describe() == f"{step}, {start} to {end}"
    assert grid.size == len(series)


@pytest.mark.parametrize("name", ["52.rlrdata", "nile_minima_622_1284.csv", "7ODM.lat"])
def test_years_survive_slicing_and_arithmetic(shared, name):
    series = lw.read_series(shared / "data" / name)
    changed = (2 * series.iloc[10:300] - series.mean()).dropna()
    assert regularize(changed.index)[0].unit == "year"


def test_decimal_years_land_on_the_dates_written_beside_them(shared):
    table = lw.read_table(shared / "data" / "7ODM.lat").dropna()
    assert list(table.index) == list(pd.to_datetime(table["column 6"], format="%y%b%d"))


def test_columns_are_found_by_number_and_by_name_in_any_case(shared):
    path = shared / "data" / "N_12_extent_v4.0.csv"
    for column in ("AREA", " area ", 6, "6", 6.0):
        assert lw.read_series(path, column=column).iloc[0] == 10.90
