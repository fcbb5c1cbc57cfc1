"""Fits a block of series, batch by batch, each as `fit` would."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from longwave._core.convergence import tail_probability
from longwave._data.faults import Status, UnfitError
from longwave._data.values import check_informative
from longwave._model.design import Design
from longwave._posterior.checks.assessment import gross_fault
from longwave._posterior.record import Record
from longwave._posterior.sampling import Fitter, fittable
from longwave._posterior.summary import describe
from longwave._support.arrays import Floats
from longwave._support.blas import one_blas_thread
from longwave._tools.many import checkpoint, interruption
from longwave._tools.many.plan import STATISTICS, Plan

Report = Callable[[int], None]

_VALUES_PER_BATCH = 2**17
_FEWEST_SERIES, _MOST_SERIES = 16, 256


def fit_block(
    values: NDArray[Any],
    sigma: NDArray[Any] | None = None,
    *,
    plan: Plan,
    report: Report | None = None,
) -> Floats:
    """Return `plan.columns` along the last axis, where `values` and `sigma` have time.

    `report` is told how many series are finished.
    """
    shape = values.shape[:-1]
    results = np.empty((math.prod(shape), len(plan.columns)))
    size = min(max(_VALUES_PER_BATCH // plan.rows.grid.size, _FEWEST_SERIES), _MOST_SERIES)
    for start in range(0, len(results), size):
        stop = min(start + size, len(results))
        cells = np.unravel_index(np.arange(start, stop), shape)
        errors = None if sigma is None else _floats(np.broadcast_to(sigma, values.shape)[cells])
        results[start:stop] = _recalled_or_fitted(
            plan, _floats(values[cells]), errors, shifted(report, start)
        )
        if report is not None:
            report(stop)
    return results.reshape(*shape, len(plan.columns))


def shifted(report: Report | None, before: int) -> Report | None:
    """Return a report for a part of the work that `before` series precede."""
    return None if report is None else lambda done: report(before + done)


def _floats(rows: NDArray[Any]) -> Floats:
    return np.asarray(np.ma.filled(rows.astype(np.float64), np.nan))


def _recalled_or_fitted(
    plan: Plan, values: Floats, sigma: Floats | None, report: Report | None
) -> Floats:
    if plan.checkpoint is None:
        return fit_batch(plan, values, sigma, report)
    path = checkpoint.batch_file(plan.checkpoint, plan.fingerprint, values, sigma)
    results = checkpoint.recall(path, (len(values), len(plan.columns)))
    if results is None:
        results = fit_batch(plan, values, sigma, report)
        checkpoint.keep(path, results)
    return results


@one_blas_thread()
def fit_batch(plan: Plan, values: Floats, sigma: Floats | None, report: Report | None) -> Floats:
    """Threads take whole series. The core releases the interpreter while it fits one."""
    results = np.full((len(values), len(plan.columns)), np.nan)
    seen = ~np.isnan(values)
    results[:, [plan.columns["n_stalled"], plan.columns["n_outliers"]]] = 0
    results[:, plan.columns["n_observed"]] = seen.sum(axis=1)
    threads = plan.sampling.threads
    settings = replace(plan.sampling, threads=max(1, threads // len(values))).settings(
        keep_trend=False
    )
    stopped, is_interrupted = threading.Event(), interruption.watch()
    designs: dict[tuple[str, ...], Design] = {}

    @lru_cache(threads + 8)
    def fitter(terms: tuple[str, ...], start: int, stop: int) -> Fitter:
        return Fitter(designs[terms], plan.model, slice(start, stop))

    def stop_if_told(*_progress: int) -> None:
        if stopped.is_set() or is_interrupted():
            raise InterruptedError

    def fit_row(row: int) -> None:
        stop_if_told()
        found: dict[str, float] = {}
        try:
            check_informative(values[row])
            series = plan.rows.series(values[row], None if sigma is None else sigma[row])
            series, design = fittable(series, plan.design, plan.model, robust=plan.robust)
            found["n_outliers"] = series.left_out.size
            found["n_stalled"] = sum(stop - start for start, stop, _ in series.stalled)
            designs[terms := tuple(design.names)] = design
            prepared = fitter(terms, series.span.start, series.span.stop)
            found |= _summary(prepared.fit(series, settings, stop_if_told), plan)
        except ValueError as error:
            found["status"] = error.status if isinstance(error, UnfitError) else Status.NO_NOISE
        results[row, [plan.columns[name] for name in found]] = list(found.values())

    # Series with one span run together, so that few designs are held at a time.
    order = np.lexsort((seen.argmax(axis=1), seen[:, ::-1].argmax(axis=1)))
    with ThreadPoolExecutor(threads) as pool:
        try:
            for done, _ in enumerate(pool.map(fit_row, order.tolist())):
                if report is not None:
                    report(done)
        finally:
            stopped.set()
    return results


def _summary(record: Record, plan: Plan) -> dict[str, float]:
    posterior, noise = record.posterior, record.noise
    columns = describe(np.array(list(record.draws.values())), plan.level)
    found = {
        name + suffix: value
        for suffix, column in zip(STATISTICS, columns.values(), strict=True)
        for name, value in zip(record.draws, column, strict=True)
    }
    found["ess_bulk"] = record.convergence["ess_bulk"].min()
    found["r_hat"] = record.convergence["r_hat"].max()
    if plan.has_slope:
        # The noise's parameters, on scales where their effect is linear.
        shapes, variances = np.hsplit(posterior.noise, [noise.shape_count])
        drivers = np.column_stack([shapes, np.log(variances)])[:, np.logical_not(noise.hidden)]
        found["slope_p"] = tail_probability(posterior.slope, drivers)
    found["status"] = Status.OK if record.has_mixed else Status.POORLY_MIXED
    if gross_fault(record):
        found["status"] = Status.MISFIT
    return found
