"""Averages the rows that share a point of the grid, and says how sure each average is."""

import numpy as np
import pandas as pd

from longwave._support.arrays import Floats, Integers


def weigh(
    points: Integers, values: Floats, errors: Floats | None, covariates: Floats | None
) -> tuple[Floats, Floats]:
    """Return each row's weight within its point, and the error of that point's average.

    A row's variance is its known error's plus the scatter among rows that share a point. That
    scatter is white noise, or roughness finer than the grid, which the grid's noise cannot show.
    """
    _, groups, counts = np.unique(points, return_inverse=True, return_counts=True)
    unit = np.ptp(values)  # Keeps the squares in range.
    known = np.zeros(len(values)) if errors is None else (errors / unit) ** 2
    shared = counts[groups] > 1
    columns = np.column_stack([values / unit, *([] if covariates is None else covariates.T)])
    scatter = _scatter(groups[shared], columns[shared], known[shared])
    weights = 1 / np.maximum(known + scatter, 1e-30)
    return weights, unit / np.sqrt(np.bincount(groups, weights))[groups]


def _scatter(groups: Integers, columns: Floats, known: Floats) -> float:
    """Return the first column's variance within groups, beyond the others and the `known`."""
    table = pd.DataFrame(columns)
    deviations = (table - table.groupby(groups).transform("mean")).fillna(0).to_numpy()
    y, X = deviations[:, 0], deviations[:, 1:]
    X = X / np.maximum(np.abs(X).max(axis=0, initial=0), 1e-300)
    coefficients, _, rank, _ = np.linalg.lstsq(X, y)
    freedom = len(y) - np.unique(groups).size - rank
    if freedom < 1:
        return 0.0
    # One standard error low: the model's noise can make up a shortfall, but not undo an excess.
    variance = np.sum((y - X @ coefficients) ** 2) / (freedom + np.sqrt(2 * freedom))
    return max(0.0, float(variance - known.mean()))
