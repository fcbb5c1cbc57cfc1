"""Fits a block of series, batch by batch."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from longwave._data.faults import Status
from longwave._support.arrays import Floats
from longwave._support.blas import one_blas_thread
from longwave._tools.many import checkpoint, interruption
from longwave._tools.many.batch import Batch
from longwave._tools.many.plan import Plan
from longwave._tools.many.singly import fit_singly
from longwave._tools.many.together import Together, can_fit_together

Report = Callable[[int], None]

_VALUES_PER_BATCH = 2**17
_FEWEST_SERIES, _MOST_SERIES = 16, 256


def batch_growth(plan: Plan, *, are_apart: bool) -> int:
    """Return how many times larger than for chains a share of the work may be."""
    if are_apart or not can_fit_together(plan):
        return 1
    return 2 if plan.noise.is_flexible else 32


def fit_block(
    values: NDArray[Any],
    sigma: NDArray[Any] | None = None,
    steps: NDArray[Any] | None = None,
    censored: NDArray[Any] | None = None,
    exposure: NDArray[Any] | None = None,
    *,
    plan: Plan,
    report: Report | None = None,
) -> Floats:
    """Return `plan.columns` along the last axis, where the data have time.

    `steps` has a last axis of one. `report` is told how many series are finished.
    """
    shape, count = values.shape[:-1], math.prod(values.shape[:-1])
    results = np.empty((count, len(plan.columns)), order="F")
    are_apart = sigma is not None or exposure is not None
    together = Together(plan) if not are_apart and can_fit_together(plan) else None
    growth, is_interrupted = batch_growth(plan, are_apart=are_apart), interruption.watch()
    size = growth * _VALUES_PER_BATCH // plan.rows.grid.size
    size = min(max(size, _FEWEST_SERIES), growth * _MOST_SERIES)
    table = values.reshape(count, values.shape[-1])
    for start in range(0, count, size):
        part = slice(start, stop := min(start + size, count))
        cells = np.unravel_index(range(start, stop), shape)
        errors, sizes = (
            None if own is None else _floats(np.broadcast_to(own, values.shape)[cells])
            for own in (sigma, exposure)
        )
        batch = Batch(
            _floats(table[part]),
            errors,
            None if steps is None else steps.ravel()[part],
            None if censored is None else censored.reshape(table.shape)[part],
            sizes,
            results[part],
            is_interrupted,
        )
        _recall_or_fit(plan, batch, together, shifted(report, start))
        if report is not None:
            report(stop)
    return results.reshape(*shape, len(plan.columns))


def shifted(report: Report | None, before: int) -> Report | None:
    """Return a report for a part of the work that `before` series precede."""
    return None if report is None else lambda done: report(before + done)


def _floats(rows: NDArray[Any]) -> Floats:
    return np.require(np.ma.filled(rows.astype(np.float64, copy=False), np.nan), requirements="A")


def _recall_or_fit(
    plan: Plan, batch: Batch, together: Together | None, report: Report | None
) -> None:
    if plan.checkpoint is None:
        fit_batch(plan, batch, together, report)
        return
    path = checkpoint.batch_file(
        plan.checkpoint,
        plan.fingerprint,
        batch.values,
        batch.sigma,
        batch.steps,
        batch.censored,
        batch.exposure,
    )
    if (recalled := checkpoint.recall(path, batch.results.shape)) is not None:
        batch.results[:] = recalled
    else:
        fit_batch(plan, batch, together, report)
        checkpoint.keep(path, batch.results)


@one_blas_thread()
def fit_batch(plan: Plan, batch: Batch, together: Together | None, report: Report | None) -> None:
    results, count = batch.results, len(batch.values)
    results[:] = np.nan
    counts = np.full(count, batch.values.shape[1])
    if np.isnan(batch.values.min()):
        counts -= np.isnan(batch.values).sum(axis=1)
    results[:, plan.columns["n_observed"]] = counts
    results[:, [plan.columns["n_stalled"], plan.columns["n_outliers"]]] = 0
    statuses = results[:, plan.columns["status"]]
    statuses[counts == 0] = Status.ALL_MISSING
    if together is not None:
        plain = np.arange(count) if batch.steps is None else np.flatnonzero(batch.steps == 0)
        if batch.censored is not None:
            plain = plain[~batch.censored[plain].any(axis=1)]
        together.fit(batch, plain, counts)
    if (left := np.flatnonzero(np.isnan(statuses))).size:
        fit_singly(plan, batch, left, shifted(report, count - left.size) or (lambda _: None))
