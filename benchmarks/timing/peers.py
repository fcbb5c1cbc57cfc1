"""longwave beside the tools that its users would otherwise take. Writes docs/performance.md."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module, metadata
from importlib.util import find_spec

import longwave as lw
import numpy as np
from longwave import rbridge
from longwave.rbridge._session import evaluate

from benchmarks.designs import Simulated
from benchmarks.timing import hector, page
from benchmarks.timing.cases import NAMED, fit_time, regression, station, table
from benchmarks.timing.harness import Comparison, Skipped, best_time

Rows = Iterator[Comparison | Skipped]


def _absent(package: str) -> Skipped:
    return Skipped(package, "It is not installed.")


def many_series() -> Rows:
    if find_spec("pymannkendall") is None:
        yield _absent("pyMannKendall")
        return
    Y, test = table(10_000), import_module("pymannkendall").hamed_rao_modification_test
    ours = best_time(lambda: lw.fit_many(Y, seed=1, threads=1, **NAMED))
    theirs = 100 * best_time(lambda: [test(y) for y in Y.T[:100]], 2)
    name = f"pyMannKendall {metadata.version('pymannkendall')}, Hamed and Rao's test"
    yield Comparison("10,000 series of 500: line, `arfima(0,d,0)`", name, ours, theirs)


def one_station() -> Rows:
    if find_spec("hector") is None:
        yield _absent("Hector")
        return
    ours, theirs = [], []
    for seed in range(3):
        y, steps = station(seed)
        options = {"noise": "power-law+white", "cycles": ["1y", "0.5y"], "steps": steps}
        call = partial(lw.fit, y, trend="linear", seed=1, threads=1, **options)
        ours.append(best_time(lambda call=call: call().summary(), 2))
        seconds, velocity, error = hector.estimate_trend(y, steps)
        theirs.append(seconds)
        if abs(call().draws["slope"].mean() - velocity) > 0.5 * error:
            raise RuntimeError("Hector and longwave disagree on the velocity.")
    task = "25 years of daily GNSS, 5% missing: line, steps, cycles, `power-law+white`"
    name = f"Hector {metadata.version('hector-ts')} `estimatetrend`"
    yield Comparison(task, name, statistics.median(ours), statistics.median(theirs), 1 / 10)


def _median_time(call: Callable[[Simulated], object], cases: list[Simulated]) -> float:
    best_time(partial(call, regression(128, seed=0)), 3)  # R compiles a function on a later call.
    return statistics.median(best_time(partial(call, case), 1) for case in cases)


def regressions() -> Rows:
    name = f"arfima {rbridge.package_version('arfima')}"
    for n, count, speedup in ((1024, 7, 40), (4096, 3, 400)):
        cases = [regression(n, seed) for seed in range(count)]
        theirs = _median_time(
            lambda case: rbridge.arfima(
                case.y, np.c_[np.arange(len(case.y)) / len(case.y), case.X]
            ),
            cases,
        )
        task = f"{n:,} points: line, covariate, `arfima(0,d,0)`"
        yield Comparison(task, name, fit_time(cases, repeats=5, **NAMED), theirs, 1 / speedup)


def free_trends() -> Rows:
    cases = [regression(1024, seed, covariates=0) for seed in range(5)]
    task, ours = "1,024 points: the default", fit_time(cases)
    for package, function in (("smoots", "msmooth"), ("esemifar", "tsmoothlm")):
        code = f"list(trend = {package}::{function}(y)$ye)"
        try:
            theirs = _median_time(lambda case, p=package, c=code: evaluate(p, c, y=case.y), cases)
        except rbridge.RUnavailableError:
            yield _absent(package)
        else:
            yield Comparison(
                task, f"{package} {rbridge.package_version(package)} `{function}`", ours, theirs
            )
    if find_spec("Rbeast") is None:
        yield _absent("BEAST")
    else:
        beast = partial(import_module("Rbeast").beast, season="none", quiet=True, print_param=False)
        theirs = _median_time(lambda case: beast(case.y), cases)
        yield Comparison(task, f"BEAST (Rbeast {metadata.version('Rbeast')})", ours, theirs)


def measure() -> list[Comparison | Skipped]:
    rows = [*many_series(), *one_station()]
    try:
        rows += regressions()
    except rbridge.RUnavailableError:
        rows.append(_absent("arfima"))
    rows += free_trends()
    return page.published_beside_peers("peers", rows)
