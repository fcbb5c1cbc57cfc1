"""Turns what a user passes as `y` or `X` into fresh float64 arrays, with NaN in the gaps."""

import numbers
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._data.censoring import refuse_limits, sign_of, split_bound
from longwave._data.faults import Status, UnfitError
from longwave._data.labelled import (
    as_labelled,
    describe_row,
    is_positional,
    labels_of,
    match_labels,
)
from longwave._support.arrays import Flags, Floats
from longwave._support.limits import (
    LARGEST,
    MAX_COVARIATES,
    MAX_DESIGN_CELLS,
    MAX_POINTS,
    MIN_POINTS,
)

# A spread of a few units in the last place is rounding, not variation.
_ROUNDING = 4 * np.finfo(np.float64).eps


@dataclass(frozen=True)
class Columns:
    """Named covariates: `values` is (rows, len(names)), with NaN where one is missing.

    `categorical` holds the columns that were passed through unexpanded, in the same row order.
    `given` holds every column as it came, with any rows that y lacks.
    """

    names: list[str]
    values: Floats
    categorical: dict[str, "pd.Categorical[Any]"]
    given: dict[str, Any]

    def check_complete(self, needed: Flags, labels: "pd.Index[Any] | None", *, advice: str) -> None:
        """Refuse a covariate that is missing in a row where it is `needed`."""
        holes = dict(zip(self.names, np.isnan(self.values).T, strict=True))
        holes |= {name: values.codes < 0 for name, values in self.categorical.items()}
        for name, missing in holes.items():
            rows = np.flatnonzero(missing & needed)
            if rows.size:
                more = f" and {rows.size - 1:,} more" if rows.size > 1 else ""
                where = describe_row(int(rows[0]), labels)
                raise ValueError(f"X column {name!r} is missing in {where}{more}; {advice}.")


def as_values(y: object, name: str = "y") -> Floats:
    """Return one column of numbers as a new array, with NaN where a value is missing."""
    y = as_labelled(y)
    if isinstance(y, Mapping):
        raise ValueError(f"{name} must be a list, an array or a pandas Series, not a mapping.")
    columns = _split(y, name)
    if len(columns) != 1:
        advice = "; pass one, and give a column of times as time" * (name == "y")
        raise ValueError(
            f"{name} must be one column of numbers, but it has {len(columns):,}{advice}."
        )
    column = columns[0][1]
    if len(column) > MAX_POINTS:
        raise ValueError(f"{name} has {len(column):,} points; pass at most {MAX_POINTS:,}.")
    return _to_floats(column, name, labels_of(y))


def as_errors(
    given: object, count: int, labels: "pd.Index[Any] | None", name: str = "sigma"
) -> Floats:
    """Return a number for each row, given one for all or one for each."""
    if isinstance(given, numbers.Real) and not isinstance(given, bool):
        return np.full(count, float(given))
    sizes = as_values(given, name)
    if labels is not None and labels_of(given) is not None:
        sizes = as_columns(given, count, labels=labels, name=name).values[:, 0]
    if len(sizes) != count:
        raise ValueError(
            f"{name} has {len(sizes):,} values and y has {count:,}; the lengths must match."
        )
    return sizes


def is_table(y: object) -> bool:
    """Say whether `y` has two dimensions and more than one column."""
    data = as_labelled(y)
    if isinstance(data, pd.Series | pd.Index | Mapping | pd.api.extensions.ExtensionArray):
        return False
    shape = data.shape if isinstance(data, pd.DataFrame) else _as_array(data, "y").shape
    return len(shape) == 2 and shape[1] > 1


def as_panel(y: object, name: str = "y") -> Floats:
    """Return a table of numbers as a new two-dimensional array, with NaN for missing values."""
    refuse_limits(y)
    columns = _split(y := as_labelled(y), name)
    return np.column_stack(
        [
            _to_floats(column, f"{name} column {number if key is None else key!r}", labels_of(y))
            for number, (key, column) in enumerate(columns, 1)
        ]
    )


def check_informative(values: Floats, name: str = "y", *, least: int = MIN_POINTS) -> None:
    """Refuse a series that is empty, all missing, too short or constant."""
    observed = values[~np.isnan(values)]
    if values.size and not observed.size:
        message = f"Every value of {name} is missing; check that it is the right column."
        raise UnfitError(message, Status.ALL_MISSING)
    if observed.size < least:
        raise UnfitError(
            f"{name} is too short: it needs at least {least} observed values "
            f"and has {observed.size}.",
            Status.TOO_SHORT,
        )
    if is_constant(observed):
        message = f"{name} is constant at {observed[0]:g}; pass a series that varies."
        raise UnfitError(message, Status.CONSTANT)


def check_magnitude(values: Floats, name: str) -> None:
    largest = float(np.fmax.reduce(np.abs(values)))
    if largest > LARGEST or 0 < largest < 1 / LARGEST:
        raise UnfitError(
            f"{name} reaches {largest:g}, and its variance cannot be represented; "
            "change its units, or make that value `NaN` if it marks a gap.",
            Status.OUT_OF_RANGE,
        )


def as_columns(
    X: object,
    rows: int,
    *,
    labels: "pd.Index[Any] | None" = None,
    name: str = "X",
    keep_categorical: bool = False,
) -> Columns:
    """Return `X` as named columns of length `rows`; those without a name are x1, x2, ...

    Give `labels_of(y)` as `labels`, and a labelled `X` is matched to them rather than taken by
    position. With `keep_categorical`, columns of categories or plain text are passed through.
    """
    columns = [] if X is None else _split(as_labelled(X), name)
    if len(columns) > MAX_COVARIATES or len(columns) * rows > MAX_DESIGN_CELLS:
        raise ValueError(
            f"{name} has {len(columns):,} columns of {rows:,} rows; pass at most "
            f"{MAX_COVARIATES:,} columns and {MAX_DESIGN_CELLS:,} values."
        )
    names = [f"x{i}" if key is None else str(key) for i, (key, _) in enumerate(columns, 1)]
    repeated = [key for key, count in Counter(names).items() if count > 1]
    if repeated:
        raise ValueError(f"{name} has several columns named {repeated[0]!r}; rename them.")
    numeric: dict[str, Floats] = {}
    categorical = {}
    given = {key: column for key, (_, column) in zip(names, columns, strict=True)}
    for key in names:
        what = f"{name} column {key!r}"
        column = match_labels(given[key], labels, name)
        if len(column) != rows:
            raise ValueError(
                f"{what} has {len(column):,} rows where {rows:,} are needed; "
                "the lengths must match."
            )
        if keep_categorical and _is_categorical(column):
            categorical[key] = pd.Categorical(column)
        else:
            own = labels_of(column)
            numeric[key] = _to_floats(column, what, labels if own is None else own)
    values = np.array(list(numeric.values()), dtype=np.float64).reshape(len(numeric), rows).T
    return Columns(list(numeric), values, categorical, given)


def is_constant(values: Floats) -> bool:
    low, high = values.min() / 2, values.max() / 2
    return bool(np.isfinite(high - low) and high - low <= _ROUNDING * max(abs(low), abs(high)))


def _split(data: Any, name: str) -> list[tuple[Hashable, Any]]:
    """Return (name or None, one-dimensional Series or array) for each column."""
    if isinstance(data, pd.Series):
        return [(data.name, data)]
    if isinstance(data, pd.DataFrame):
        unnamed = is_positional(data.columns)
        return [(None if unnamed else key, column) for key, column in data.items()]
    if isinstance(data, Mapping):
        return [(key, _only_column(column, key, name)) for key, column in data.items()]
    if isinstance(data, pd.Index | pd.api.extensions.ExtensionArray):
        return [(None, pd.Series(data))]
    array = _as_array(data, name)
    if array.dtype.names:
        return [(key, _only_column(array[key], key, name)) for key in array.dtype.names]
    return [(None, column) for column in (array.T if array.ndim == 2 else [array])]


def _only_column(data: Any, key: Hashable, name: str) -> Any:
    columns = _split(as_labelled(data), f"{name} column {key!r}")
    if len(columns) != 1:
        raise ValueError(f"{name} column {key!r} holds {len(columns)} columns; give each a name.")
    return columns[0][1]


def _as_array(data: Any, name: str) -> NDArray[Any]:
    try:
        array = data if isinstance(data, np.ma.MaskedArray) else np.asarray(data)
    except ValueError:
        raise ValueError(f"The rows of {name} differ in length; make them equal.") from None
    if array.ndim == 0:
        raise ValueError(
            f"{name} must be a list, an array or a pandas object, not {type(data).__name__}."
        )
    if array.ndim > 2:
        raise ValueError(f"{name} has {array.ndim} dimensions; pass a column or a table.")
    if array.dtype.kind in "US" and not isinstance(data, np.ndarray):
        return np.asarray(data, dtype=object)  # NumPy turns every cell into text if one is.
    return array


def _parsed(cell: object) -> float | None:
    """Return a cell's number, NaN if it is missing, and None if it is something else."""
    if isinstance(cell, np.timedelta64) or (isinstance(cell, str) and "_" in cell):
        return None
    if isinstance(cell, numbers.Real | Decimal | np.bool_ | str | bytes):
        try:
            return float(cell)
        except ValueError:
            return None
        except OverflowError:
            return np.inf
    absent = cell is None or cell is pd.NA or cell is pd.NaT or cell is np.ma.masked
    return np.nan if absent else None


def _is_categorical(column: Any) -> bool:
    """Text among numbers is a flaw in a numeric column, not a category."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return True
    if column.dtype.kind not in "OUT":
        return False
    present = pd.Series(column, dtype=object).dropna()
    return len(present) > 0 and all(isinstance(c, str) and _parsed(c) is None for c in present)


def _to_floats(column: Any, what: str, labels: "pd.Index[Any] | None") -> Floats:
    kind = column.dtype.kind
    if isinstance(column.dtype, pd.CategoricalDtype):
        raise ValueError(f"{what} holds categories; convert it to numbers or to 0/1 columns.")
    if kind == "c":
        raise ValueError(f"{what} is complex; pass its real part or its modulus.")
    if kind in "mM":
        raise ValueError(
            f"{what} holds dates or durations; give them as time if they are the series' times, "
            "or else convert them to numbers."
        )
    values: Floats
    if kind not in "biuf":
        values = _parse_cells(column, what, labels)
    elif isinstance(column, pd.Series):
        values = np.array(column.to_numpy(dtype=np.float64, na_value=np.nan))
    else:
        values = np.array(np.ma.getdata(column), dtype=np.float64)
        if np.ma.is_masked(column):
            values[column.mask] = np.nan
    infinite = np.isinf(values)
    if infinite.any():
        raise ValueError(
            f"{what} is infinite in {describe_row(int(infinite.argmax()), labels)}; "
            "correct it, or make it `NaN` if it is missing."
        )
    return values


def _parse_cells(column: Any, what: str, labels: "pd.Index[Any] | None") -> Floats:
    cells = column.tolist()
    parsed = [_parsed(cell) for cell in cells]
    if None in parsed:
        row, remedy = parsed.index(None), "correct it, or make it `NaN` if it is missing"
        if split_bound(text := str(cells[row]).strip())[0] or sign_of(text):
            remedy = "for a detection limit, give the limit as the value and flag it in censored"
        raise ValueError(
            f"{what} has {cells[row]!r} in {describe_row(row, labels)}, which is not a real "
            f"number; {remedy}."
        )
    return np.array(parsed, dtype=np.float64)
