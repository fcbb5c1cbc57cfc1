import numpy as np
import pandas as pd
import pytest
from longwave._data.collinearity import check_collinear
from longwave._data.values import as_columns, as_values, check_informative
from numpy.testing import assert_array_equal

GAPPED = [1.0, np.nan, 3.0]


@pytest.mark.parametrize(
    "y",
    [
        [1, None, 3],
        ["1", None, 3.0],
        (1, pd.NA, 3),
        np.array(GAPPED, dtype=np.float32),
        np.array(GAPPED, dtype=">f8"),
        np.array([3, 0, np.nan, 0, 1])[::-2],
        np.array(GAPPED)[:, None],
        np.ma.masked_equal([1, -999, 3], -999),
        np.ma.masked_invalid([1, np.inf, 3]),
        pd.Series([1, None, 3], dtype="Int64"),
        pd.Series([1, None, 3], dtype="Float32"),
        pd.Series(["1", None, "3"], dtype="string"),
        pd.array([1, None, 3]),
        pd.DataFrame({"level": GAPPED}),
    ],
)
def test_every_form_gives_the_same_values(y):
    values = as_values(y)
    assert type(values) is np.ndarray
    assert values.dtype == np.float64
    assert_array_equal(values, GAPPED)


@pytest.mark.parametrize("wrap", [np.asarray, np.ma.asarray, lambda a: pd.Series(a, copy=False)])
def test_the_callers_array_is_not_shared(wrap):
    given = np.arange(4.0)
    as_values(wrap(given))[:] = -1
    as_columns(wrap(given), 4).values[:] = -1
    assert_array_equal(given, np.arange(4.0))


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ([1, "n/a", 3], "'n/a' in row 2"),
        (pd.Series([1, np.inf], pd.date_range("2001", periods=2)), r"row 2 \(2001-01-02\)"),
        ([1, 10**400], "infinite in row 2"),
        ([1j, 2], "complex"),
        (np.ones((3, 2)), "one column"),
        (np.ones((3, 1, 1)), "3 dimensions"),
        ([[1], [1, 2]], "differ in length"),
        ("data.csv", "not str"),
        (5, "not int"),
        ({1, 2}, "not set"),
        (pd.date_range("2001", periods=2), "dates"),
        (pd.Series([3, 5], dtype="category"), "categories"),
    ],
)
def test_bad_values_are_named(y, message):
    with pytest.raises(ValueError, match=message):
        as_values(y)


@pytest.mark.parametrize(
    ("y", "message"),
    [([], "too short"), (range(6), "has 6"), ([np.nan] * 40, "missing"), ([5] * 40, "constant")],
)
def test_uninformative_series_are_refused(y, message):
    with pytest.raises(ValueError, match=message):
        check_informative(as_values(y))


def test_columns_are_named():
    assert as_columns(np.ones((3, 2)), 3).names == ["x1", "x2"]
    assert as_columns(pd.DataFrame(np.ones((3, 2))), 3).names == ["x1", "x2"]
    assert as_columns({"a": GAPPED, "b": [True] * 3}, 3).names == ["a", "b"]
    assert as_columns(pd.Series(GAPPED, name="sun"), 3).names == ["sun"]
    assert as_columns(None, 3).values.shape == (3, 0)


def test_labelled_columns_are_matched_by_label():
    X = pd.DataFrame({"a": [3.0, 1.0, 9.0]}, index=[2003, 2001, 1990])
    assert_array_equal(as_columns(X, 3, labels=pd.Index([2001, 2002, 2003])).values[:, 0], GAPPED)
    with pytest.raises(ValueError, match="index of X"):
        as_columns(X, 3, labels=pd.date_range("2001", periods=3))


def test_row_numbers_are_matched_only_when_both_have_the_same_ones():
    rows = pd.RangeIndex(3)
    shuffled, offset = pd.Series([3, 1, None], [2, 0, 1]), pd.Series(GAPPED, [1, 2, 3])
    assert_array_equal(as_columns(shuffled, 3, labels=rows).values[:, 0], GAPPED)
    assert_array_equal(as_columns(offset, 3, labels=rows).values[:, 0], GAPPED)


def test_text_is_a_category_only_when_no_cell_is_a_number():
    columns = as_columns({"site": ["a", None, "b"], "x": GAPPED}, 3, keep_categorical=True)
    assert columns.names == ["x"]
    assert list(columns.categorical["site"].codes) == [0, -1, 1]
    with pytest.raises(ValueError, match="column 'sun' has 'n/a' in row 1"):
        as_columns({"sun": ["n/a", "1", "2"]}, 3, keep_categorical=True)
    with pytest.raises(ValueError, match="3 rows where 4"):
        as_columns(GAPPED, 4)


def test_collinear_columns_are_all_named_whatever_their_units():
    a, b, c, d = np.random.default_rng(0).normal(size=(4, 50))
    check_collinear(np.column_stack([1366 + 0.3 * a, 1e-200 * b, 1e200 * c, 1e9 + d]), "abcd")
    X = np.column_stack([a, b, c, 1e9 * (a + 2 * c) + 7, d, -d])
    with pytest.raises(ValueError, match="Columns 'a', 'c', 's', 'd' and 'e' are collinear"):
        check_collinear(X, "abcsde")
    with pytest.raises(ValueError, match="Columns 'd' and 'e' are collinear"):
        check_collinear(X[:4], "abcsde", pairs_only=True)
    with pytest.raises(ValueError, match="'k' is constant"):
        check_collinear(np.column_stack([a, np.full(50, 0.1)]), "ak")
