"""Fits a block of series, batch by batch."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from longwave._core import batch
from longwave._posterior.checks.assessment import ENOUGH_DRAWS, HIGHEST_R_HAT
from longwave._tools.many import checkpoint
from longwave._tools.many.plan import STATISTICS, Plan
from longwave._tools.many.screening import Screen, Status

Floats = NDArray[np.float64]
Report = Callable[[int], None]

_VALUES_PER_BATCH = 2**17
_FEWEST_SERIES, _MOST_SERIES = 16, 256


def fit_block(
    values: NDArray[Any],
    streams: NDArray[np.int64],
    sigma: NDArray[Any] | None = None,
    *,
    plan: Plan,
    report: Report | None = None,
) -> Floats:
    """Return `plan.columns` along the last axis, where `values` and `sigma` have time.

    `streams` numbers the series. `report` is told how many of them are finished.
    """
    shape = streams.shape
    results = np.empty((streams.size, len(plan.columns)))
    size = min(max(_VALUES_PER_BATCH // plan.grid.size, _FEWEST_SERIES), _MOST_SERIES)
    for start in range(0, streams.size, size):
        stop = min(start + size, streams.size)
        cells = np.unravel_index(np.arange(start, stop), shape)
        results[start:stop] = _recalled_or_fitted(
            plan,
            _on_grid(plan, values[cells]),
            None if sigma is None else _on_grid(plan, np.broadcast_to(sigma, values.shape)[cells]),
            streams[cells],
            shifted(report, start),
        )
        if report is not None:
            report(stop)
    return results.reshape(*shape, len(plan.columns))


def shifted(report: Report | None, before: int) -> Report | None:
    """Return a report for a part of the work that `before` series precede."""
    return None if report is None else lambda done: report(before + done)


def _on_grid(plan: Plan, rows: NDArray[Any]) -> Floats:
    placed = np.full((len(rows), plan.grid.size), np.nan)
    placed[:, plan.positions] = np.ma.filled(rows.astype(np.float64), np.nan)
    return placed


def _recalled_or_fitted(
    plan: Plan,
    values: Floats,
    sigma: Floats | None,
    streams: NDArray[np.int64],
    report: Report | None,
) -> Floats:
    if plan.checkpoint is None:
        return _fit_batch(plan, values, sigma, streams, report)
    path = checkpoint.batch_file(plan.checkpoint, plan.fingerprint, values, sigma, streams)
    results = checkpoint.recall(path, (len(values), len(plan.columns)))
    if results is None:
        results = _fit_batch(plan, values, sigma, streams, report)
        checkpoint.keep(path, results)
    return results


def _fit_batch(
    plan: Plan,
    values: Floats,
    sigma: Floats | None,
    streams: NDArray[np.int64],
    report: Report | None,
) -> Floats:
    """Standardises `values` and `sigma` in place."""
    results = np.full((len(values), len(plan.columns)), np.nan)
    observed, outliers, statuses = results[:, -3:].T
    observed[:], outliers[:] = np.sum(~np.isnan(values), axis=1), 0
    scales = np.ones(len(values))
    screen = Screen(plan)
    for row, series in enumerate(values):
        errors = None if sigma is None else sigma[row]
        statuses[row] = screen.status(series, errors)
        if plan.robust and statuses[row] == Status.OK:
            wild = screen.outliers(series, errors)
            series[wild], outliers[row] = np.nan, wild.size
            statuses[row] = screen.status(series, errors)
        if statuses[row] == Status.OK:
            used = series[~np.isnan(series)]
            scales[row] = used.std()
            series[:] = (series - used.mean()) / scales[row]

    sound = np.flatnonzero(statuses == Status.OK)
    if sound.size == 0:
        return results
    summaries = batch.fit(
        plan.design.for_core(plan.model, plan.noise, slice(None)),
        values[sound],
        None if sigma is None else sigma[sound] / scales[sound, None],
        streams=streams[sound].tolist(),
        settings=plan.sampling.settings(keep_trend=False),
        parameters=[parameter.core_name for parameter in plan.parameters],
        cycles=plan.cycle_terms,
        level=plan.level,
        progress=None if report is None else lambda done, _total: report(done),
    )
    units = [parameter.factor * scales[sound] ** parameter.power for parameter in plan.parameters]
    summaries[:, :-3] *= np.repeat(units, len(STATISTICS), axis=0).T
    results[sound, :-3] = summaries
    ess, r_hat = summaries[:, -3], summaries[:, -2]
    statuses[sound[(ess < ENOUGH_DRAWS) | (r_hat >= HIGHEST_R_HAT)]] = Status.POORLY_MIXED
    statuses[sound[np.isnan(summaries[:, 0])]] = Status.NO_NOISE
    return results
