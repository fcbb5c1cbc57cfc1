"""Checks a user's series, covariates and errors, and lays them on the time grid."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._data.values import (
    Columns,
    as_columns,
    as_values,
    check_informative,
    describe_row,
    labels_of,
)
from longwave._model.design import place_rows
from longwave._posterior.record import Data

Floats = NDArray[np.float64]

# Beyond these, a variance in the user's units is not a double-precision number.
_SMALLEST, _LARGEST = 1e-140, 1e140


def gather(
    y: object, X: object, *, time: object, sigma: object, units: object
) -> tuple[Data, Columns]:
    """Return the series on its grid, and the covariates in the order of the input's rows."""
    values, labels = as_values(y), labels_of(y)
    check_informative(values)
    _check_magnitude(values, "y")
    attrs = getattr(y, "attrs", {})
    grid, positions = place_rows(time, labels, len(values))
    columns = as_columns(X, len(values), labels=labels, keep_categorical=True)
    observed = ~np.isnan(values)
    check_complete(columns, observed, labels, advice="fill it in, or make y missing there too")
    for name, column in zip(columns.names, columns.values.T, strict=True):
        _check_magnitude(column, f"X column {name!r}")

    def on_grid(rows: Floats) -> Floats:
        placed = np.full(grid.size, np.nan)
        placed[positions] = rows
        return placed

    data = Data(
        grid=grid,
        positions=positions,
        y=on_grid(values),
        sigma=None if sigma is None else on_grid(_errors(sigma, observed, labels)),
        left_out=np.empty(0, dtype=np.int64),
        name=_name_of(y),
        units=_units(units, attrs.get("units")),
        notes=(*_reading_notes(attrs), *grid.notes),
    )
    return data, columns


def check_complete(
    columns: Columns, needed: NDArray[np.bool_], labels: "pd.Index[Any] | None", *, advice: str
) -> None:
    """Refuse a covariate that is missing in a row where it is `needed`."""
    holes = dict(zip(columns.names, np.isnan(columns.values).T, strict=True))
    holes |= {name: values.codes < 0 for name, values in columns.categorical.items()}
    for name, missing in holes.items():
        rows = np.flatnonzero(missing & needed)
        if rows.size:
            more = f" and {rows.size - 1:,} more" if rows.size > 1 else ""
            where = describe_row(int(rows[0]), labels)
            raise ValueError(f"X column {name!r} is missing in {where}{more}; {advice}.")


def _errors(sigma: object, observed: NDArray[np.bool_], labels: "pd.Index[Any] | None") -> Floats:
    if isinstance(sigma, numbers.Real) and not isinstance(sigma, bool):
        errors = np.full(len(observed), float(sigma))
    else:
        errors = as_values(sigma, "sigma")
        if labels is not None and labels_of(sigma) is not None:
            errors = as_columns(sigma, len(observed), labels=labels, name="sigma").values[:, 0]
    if len(errors) != len(observed):
        raise ValueError(
            f"sigma has {len(errors):,} values and y has {len(observed):,}; the lengths must match."
        )
    faulty = observed & ~((errors >= 0) & (errors < _LARGEST))
    if faulty.any():
        row = int(faulty.argmax())
        raise ValueError(
            f"sigma is {errors[row]:g} in {describe_row(row, labels)}, where y is observed; "
            "give a standard deviation of zero or more there."
        )
    return np.where(observed, errors, np.nan)


def _check_magnitude(values: Floats, name: str) -> None:
    largest = float(np.fmax.reduce(np.abs(values)))
    if largest > _LARGEST or 0 < largest < _SMALLEST:
        raise ValueError(
            f"{name} reaches {largest:g}, and its variance cannot be represented; "
            "change its units, or make that value NaN if it marks a gap."
        )


def _reading_notes(attrs: Mapping[str, object]) -> list[str]:
    """Other libraries attach notes too; only a list of sentences can be `read_series`'s."""
    notes = attrs.get("notes")
    return [note for note in notes if isinstance(note, str)] if isinstance(notes, list) else []


def _name_of(y: object) -> str | None:
    name = y.columns[0] if isinstance(y, pd.DataFrame) else getattr(y, "name", None)
    return name if isinstance(name, str) and name.strip() else None


def _units(given: object, attached: object) -> str | None:
    if given is None:
        return (attached.strip() or None) if isinstance(attached, str) else None
    if not isinstance(given, str):
        raise ValueError(f"units must be text, such as 'mm', not {given!r}.")
    return given.strip() or None
