"""Turns rows of numbers into named results, and finds the slopes that stand out."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from longwave._data.faults import Status
from longwave._support.arrays import Floats
from longwave._tools.many.plan import COUNTS, Plan

_LABELS = np.array([status.label for status in Status])


def q_values(p: Floats) -> Floats:
    """Return Benjamini and Hochberg's adjusted probabilities. NaN is not counted as a test."""
    flat = p.ravel()
    order = np.argsort(flat, kind="stable")[: np.count_nonzero(~np.isnan(flat))]
    adjusted = flat[order] * order.size / np.arange(1, order.size + 1)
    q = np.full(flat.size, np.nan)
    q[order] = np.minimum.accumulate(adjusted[::-1])[::-1]
    return q.reshape(p.shape)


def named_results(rows: Any, plan: Plan, fdr: float) -> dict[str, Any]:
    """Split a NumPy or Dask array that has `plan.columns` along its last axis."""
    lazy = not isinstance(rows, np.ndarray)
    columns = {name: rows[..., place] for place, name in enumerate(plan.columns)}
    codes, p = columns.pop("status"), columns.pop("slope_p")
    named = {
        "status": codes.map_blocks(_labels, meta=_labels(np.empty((0,) * codes.ndim)))
        if lazy
        else _labels(codes)
    }
    if plan.has_slope:
        # Each q depends on every p, so they meet in one chunk: eight bytes for each series.
        tested: Any = np.where((codes == Status.OK) | np.isnan(p), p, 1)
        q = (
            tested.rechunk(-1).map_blocks(q_values, dtype=float).rechunk(p.chunks)
            if lazy
            else q_values(tested)
        )
        named |= {"stands_out": q <= fdr, "slope_p": p, "slope_q": q}
    named |= columns
    for count in COUNTS:
        named[count] = named[count].astype(np.int32)
    if not plan.robust:
        del named["n_outliers"]
    return named


def attributes(plan: Plan, fdr: float) -> dict[str, Any]:
    return {
        "trend": plan.model.trend,
        "noise": str(plan.model.noise),
        "time_unit": plan.rows.grid.unit,
        "level": plan.level,
        "fdr": fdr,
        "seed": plan.sampling.seed,
    }


def _labels(codes: Floats) -> NDArray[np.str_]:
    return _LABELS[codes.astype(np.intp)]
