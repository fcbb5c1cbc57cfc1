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
from longwave._posterior.record import ENOUGH_DRAWS, HIGHEST_R_HAT, Record
from longwave._posterior.sampling import Fitter, fittable
from longwave._posterior.summary import describe
from longwave._support.arrays import Floats
from longwave._support.blas import one_blas_thread
from longwave._tools.many import checkpoint
from longwave._tools.many.plan import Plan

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
    results[:, -3], results[:, -2] = seen.sum(axis=1), 0
    threads = plan.sampling.threads
    settings = replace(plan.sampling, threads=max(1, threads // len(values))).settings(
        keep_trend=False
    )
    stopped = threading.Event()

    @lru_cache(threads + 1)
    def fitter(start: int, stop: int) -> Fitter:
        return Fitter(plan.design, plan.model, slice(start, stop))

    def stop_if_told(_done: int, _total: int) -> None:
        if stopped.is_set():
            raise InterruptedError

    def fit_row(row: int) -> None:
        try:
            check_informative(values[row])
            series = plan.rows.series(values[row], None if sigma is None else sigma[row])
            series = fittable(series, plan.design, plan.model, robust=plan.robust)
            results[row, -2] = series.left_out.size
            record = fitter(series.span.start, series.span.stop).fit(series, settings, stop_if_told)
        except ValueError as error:
            results[row, -1] = error.status if isinstance(error, UnfitError) else Status.NO_NOISE
        else:
            results[row, :-3], results[row, -1] = _summary(record, plan)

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


def _summary(record: Record, plan: Plan) -> tuple[list[float], Status]:
    posterior = record.posterior
    columns = describe(np.array([record.draws[name] for name in plan.parameters]), plan.level)
    ess, r_hat = record.convergence["ess_bulk"].min(), record.convergence["r_hat"].max()
    # The noise's parameters, on scales where their effect is linear.
    shapes, variances = np.hsplit(posterior.noise, [record.noise.shape_count])
    drivers = np.column_stack([shapes, np.log(variances)])
    p = tail_probability(posterior.slope, drivers) if plan.has_slope else np.nan
    status = Status.OK if ess >= ENOUGH_DRAWS and r_hat < HIGHEST_R_HAT else Status.POORLY_MIXED
    return [*np.column_stack(list(columns.values())).ravel(), ess, r_hat, p], status
