"""Fits series one at a time, each exactly as `fit` would."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import lru_cache

import numpy as np

from longwave._core.convergence import tail_probability
from longwave._data.censoring import observed_signs
from longwave._data.faults import Status, UnfitError
from longwave._data.series import CheckedSeries
from longwave._data.values import check_informative
from longwave._model.design import Design
from longwave._model.terms import Covariate
from longwave._model.terms.step import usable_steps
from longwave._posterior.changes import find_changes
from longwave._posterior.checks.assessment import gross_fault
from longwave._posterior.checks.stalls import UNEXPLAINED
from longwave._posterior.choices import settle
from longwave._posterior.record import Record
from longwave._posterior.sampling import Fitter
from longwave._posterior.shapes import shape_chances
from longwave._posterior.summary import describe
from longwave._support.arrays import Floats, Integers
from longwave._tools.many.batch import Batch
from longwave._tools.many.plan import (
    CHANGE_KINDS,
    CHANGE_SIZES,
    CHANGE_TIMES,
    ENGINES,
    FAMILY_NAMES,
    Plan,
    summaries,
)


def fit_singly(plan: Plan, batch: Batch, chosen: Integers, finished: Callable[[int], None]) -> None:
    """Threads take whole series. The core releases the interpreter while it fits one."""
    threads = plan.sampling.threads
    settings = replace(plan.sampling, threads=max(1, threads // len(chosen))).settings(
        keep_trend=False
    )
    stopped = threading.Event()
    designs: dict[str, Design] = {}

    @lru_cache(threads + 8)
    def fitter(terms: str, start: int, stop: int) -> Fitter:
        return Fitter(designs[terms], plan.spec, slice(start, stop))

    def stop_if_told(*progress: int) -> None:
        batch.stop_if_interrupted()
        if stopped.is_set():
            raise InterruptedError

    def fit_row(row: int) -> None:
        stop_if_told()
        found: dict[str, float] = {}
        try:
            series, design = _prepared(plan, batch, row)
            found |= set_aside(series)
            if any(term.shape_width for term in design.terms):  # They are this series' own.
                own = Fitter(design, plan.spec, series.span)
            else:
                designs[terms := repr(design.terms)] = design
                own = fitter(terms, series.span.start, series.span.stop)
            record = own.fit(series, settings, stop_if_told)
            found |= described(record, plan) | {"status": record.status(gross_fault(record))}
        except ValueError as error:
            found["status"] = error.status if isinstance(error, UnfitError) else Status.NO_NOISE
        found = {name: value for name, value in found.items() if name in plan.columns}
        batch.results[row, [plan.columns[name] for name in found]] = list(found.values())

    # Series with one span run together, so that few designs are held at a time.
    seen = ~np.isnan(batch.values[chosen])
    order = chosen[np.lexsort((seen.argmax(axis=1), seen[:, ::-1].argmax(axis=1)))]
    with ThreadPoolExecutor(threads) as pool:
        try:
            for done, _ in enumerate(pool.map(fit_row, order.tolist())):
                finished(done)
        finally:
            stopped.set()


def set_aside(series: CheckedSeries) -> dict[str, float]:
    stalled = sum(stop - start for start, stop, kind in series.stalled if kind != UNEXPLAINED)
    return {"n_outliers": series.left_out.size, "n_stalled": stalled}


def described(record: Record, plan: Plan) -> dict[str, float]:
    """Return a fit's numbers among `plan.columns`."""
    engine = {"engine": ENGINES.index(record.posterior.engine)}
    return _summary(record, plan) | _likeliest_change(record, plan) | _shapes(record) | engine


def _prepared(plan: Plan, batch: Batch, row: int) -> tuple[CheckedSeries, Design]:
    check_informative(batch.values[row])
    values, sigma = batch.values[row], None if batch.sigma is None else batch.sigma[row]
    signs = None if batch.censored is None else observed_signs(batch.censored[row], values)
    exposure = None if batch.exposure is None else batch.exposure[row]
    series = plan.rows.series(values, sigma, exposure, censored=signs, stat=plan.stat)
    design = plan.design
    if batch.steps is not None:
        own = plan.own_steps[batch.steps[row]]
        design = design.with_terms(
            usable_steps(own, design.grid, np.flatnonzero(series.used))[0], series.rows
        )
    return settle(series, design, plan.spec)


def _summary(record: Record, plan: Plan) -> dict[str, float]:
    draws, noise = dict(record.draws), record.noise
    if plan.test and plan.test.keys() <= draws.keys():
        draws["test"] = np.sum([weight * draws[name] for name, weight in plan.test.items()], axis=0)
    columns = describe(np.array(list(draws.values())), plan.level)
    numbers: list[float] = np.column_stack(list(columns.values())).ravel().tolist()
    found = dict(zip(summaries(draws), numbers, strict=True))
    found["ess_bulk"] = record.convergence["ess_bulk"].min()
    if record.posterior.engine == "chain":
        found["r_hat"] = record.convergence["r_hat"].max()
    # The noise's parameters, on scales where their effect is linear.
    shapes, variances = np.hsplit(record.posterior.noise, [noise.shape_count])
    drivers = np.column_stack([shapes, np.log(variances)])[:, np.logical_not(noise.hidden)]
    for name in draws.keys() & plan.tested:
        of_noise = name == "test" and not plan.test.keys().isdisjoint(noise.names)
        found[f"{name}_p"] = _sign_probability(draws[name], drivers[:, :0] if of_noise else drivers)
    found["family"] = FAMILY_NAMES.index(record.family_name)
    return found


def _shapes(record: Record) -> dict[str, float]:
    found = {
        f"{kind}[{term.label}]": chance
        for term in record.design.of_kind(Covariate)
        for kind, chance in shape_chances(record, term).items()
    }
    if chances := [p for cycle in record.cycles for p in shape_chances(record, cycle).values()]:
        found["cycle_changes"] = max(chances)
    return found | ({"period": record.cycles[0].period} if record.cycles else {})


def _sign_probability(draws: Floats, drivers: Floats) -> float:
    return tail_probability(draws.ravel() / np.abs(draws).max(), drivers)


def _likeliest_change(record: Record, plan: Plan) -> dict[str, float]:
    if not plan.has_changes:
        return {}
    changes = find_changes(record, 0)
    if not changes:
        return {"change_kind": CHANGE_KINDS.index("none"), "change_probability": 0}
    change = max(changes, key=lambda change: change.probability)
    ends = np.quantile(change.sizes, [(1 - plan.level) / 2, (1 + plan.level) / 2])
    return {
        "change_kind": CHANGE_KINDS.index(change.kind),
        "change_probability": change.probability,
        **dict(zip(CHANGE_TIMES, change.dates(plan.level), strict=True)),
        **dict(zip(CHANGE_SIZES, [change.sizes.mean(), *ends], strict=True)),
    }
