"""Refuses columns whose effects cannot be told apart."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from longwave._data.faults import UnfitError
from longwave._data.values import is_constant
from longwave._support.arrays import Floats
from longwave._support.wording import quoted

# The share of a column's variance that the others must leave unexplained.
_LEAST_OWN_VARIANCE = 1e-12


def check_collinear(
    values: Floats, names: Sequence[str], *, constant: bool = True, pairs_only: bool = False
) -> None:
    """Refuse columns that others determine, naming all those involved. `values` has no NaN.

    `constant` says that the model has a level of its own. `pairs_only` looks only for columns
    that repeat one another, which suits selection among more columns than rows.
    """
    rows, count = values.shape
    flat = [
        key
        for key, column in zip(names, values.T, strict=True)
        if (is_constant(column) if constant else not column.any())
    ]
    if flat:
        which = "is constant; drop it" if len(flat) == 1 else "are constant; drop them"
        raise UnfitError(f"{_columns(flat)} {which}, since the model has its own level.")
    if count < 2:
        return
    if count + constant > rows and not pairs_only:
        raise UnfitError(f"{count:,} columns are too many for {rows:,} observed points; drop some.")
    unit = values / np.abs(values).max(axis=0)
    if constant:
        unit -= unit.mean(axis=0)
    unit /= np.linalg.norm(unit, axis=0)
    gram = unit.T @ unit
    if pairs_only:
        involved = (np.abs(gram) > 1 - _LEAST_OWN_VARIANCE).sum(axis=0) > 1
    else:
        involved = _in_null_space(gram)
    if involved.any():
        which = _columns([key for key, named in zip(names, involved, strict=True) if named])
        raise UnfitError(
            f"{which} are collinear, so their effects cannot be told apart; drop those that the "
            "others determine."
        )


def _in_null_space(gram: Floats) -> NDArray[np.bool_]:
    try:
        # Far cheaper than the eigenvectors, which only the error message needs.
        np.linalg.cholesky(gram - _LEAST_OWN_VARIANCE * np.eye(len(gram)))
    except np.linalg.LinAlgError:
        variances, directions = np.linalg.eigh(gram)
        null = directions[:, variances < 2 * _LEAST_OWN_VARIANCE]
        return np.asarray(np.linalg.norm(null, axis=1) > 1e-5)
    return np.zeros(len(gram), dtype=bool)


def _columns(names: Sequence[str]) -> str:
    return f"Column{'s' * (len(names) > 1)} {quoted(names, most=len(names))}"
