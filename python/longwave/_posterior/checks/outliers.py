"""Isolated wild points."""

from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from longwave._core import conditioning
from longwave._core.shrinkage import robust_sd
from longwave._data.series import CheckedSeries
from longwave._model.design import Design
from longwave._support.arrays import Floats, Integers

# The expected number of clean points that pass the threshold on one side. Few pass on both.
_ONE_SIDED_PASSES = 0.03
_HUBER_BEND = 3.0
_MOST_REWEIGHTINGS = 30
_ROWS_AT_ONCE = 4096


def outliers_of(series: CheckedSeries, design: Design) -> Integers:
    """Return the grid positions of wild points."""
    covariates = design.filled(series.span)[:, design.typical]
    found = find_outliers(series.values, covariates=covariates, sigma=series.errors)
    return np.asarray(found + series.span.start, dtype=np.int64)


def is_swamped(series: CheckedSeries, design: Design) -> bool:
    """Say whether wild points make most of the series' changes from one value to the next."""
    values = series.values.copy()
    rises = np.diff(values[~np.isnan(values)])
    if np.mean(rises**2) < 2 * np.mean(np.abs(rises)) ** 2:  # It is pi / 2 for normal ones.
        return False
    values[outliers_of(series, design) - series.span.start] = np.nan
    return bool(4 * np.mean(np.diff(values[~np.isnan(values)]) ** 2) < np.mean(rises**2))


def find_outliers(
    values: Floats, *, covariates: Floats, sigma: Floats | None = None
) -> NDArray[np.intp]:
    """Return the indices of runs of up to three points that lie far beyond both their sides."""
    observed = np.flatnonzero(~np.isnan(values))
    # With so many covariates a regression fits the wild points too, and the rest unevenly.
    if 2 * covariates.shape[1] >= observed.size:
        return np.empty(0, dtype=np.intp)
    if covariates.shape[1]:
        values = values - covariates @ _robust_coefficients(values, covariates, observed)
    z = -NormalDist().inv_cdf(_ONE_SIDED_PASSES / (2 * observed.size))
    # Student's correction, because the scale is estimated, with about half the full efficiency.
    threshold = z * (1 + (z * z + 1) / (2 * observed.size))
    return np.array(conditioning.find_outliers(values, sigma, threshold), dtype=np.intp)


def _robust_coefficients(values: Floats, covariates: Floats, observed: NDArray[np.intp]) -> Floats:
    """Huber's regression on differences, in which a trend of any shape counts for little."""
    changes = np.diff(values[observed])
    intervals = np.diff(observed)

    def normal_equations(rows: NDArray[np.intp], weights: Floats) -> Floats:
        total = np.zeros((covariates.shape[1] + 2,) * 2)
        for start in range(0, rows.size, _ROWS_AT_ONCE):
            part = rows[start : start + _ROWS_AT_ONCE]
            design = covariates[observed[part + 1]] - covariates[observed[part]]
            block = np.column_stack([design, intervals[part], changes[part]])
            total += block.T @ (block * weights[start : start + _ROWS_AT_ONCE, None])
        return total

    # A change across a long gap is a poor witness, however the noise behaves.
    base_weights = 1.0 / intervals
    equations = complete = normal_equations(np.arange(changes.size), base_weights)
    norms = np.sqrt(np.diag(complete)[:-1])
    norms[norms == 0] = 1
    residuals = np.full(changes.size, np.inf)
    for _ in range(_MOST_REWEIGHTINGS):
        gram = equations[:-1, :-1] / np.outer(norms, norms) + 1e-12 * np.eye(norms.size)
        solution = np.linalg.solve(gram, equations[:-1, -1] / norms) / norms
        fitted = np.diff((covariates @ solution[:-1])[observed]) + solution[-1] * intervals
        previous, residuals = residuals, changes - fitted
        sizes = np.abs(residuals)
        scale = robust_sd(residuals)
        far = np.flatnonzero(sizes > _HUBER_BEND * scale)
        if scale == 0 or far.size == 0 or np.abs(residuals - previous).max() < 0.05 * scale:
            break
        excess = base_weights[far] * (1 - _HUBER_BEND * scale / sizes[far])
        equations = complete - normal_equations(far, excess)
    return np.asarray(solution[:-1])
