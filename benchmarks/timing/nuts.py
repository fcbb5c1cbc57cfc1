"""Effective draws a second, beside NumPyro's NUTS."""

import statistics
import time
from importlib.util import find_spec

import longwave as lw
from longwave._posterior.summary import convergence

from benchmarks.designs import Simulated
from benchmarks.timing.cases import regression
from benchmarks.timing.harness import RATE, Comparison, Skipped
from benchmarks.timing.wavelet_model import WaveletModel

RUN = {"chains": 2, "warmup": 300, "draws": 700}


def compare(case: Simulated, trend: str) -> list[Comparison]:
    from benchmarks.timing.numpyro_model import run_nuts

    times, rates = [], []
    for seed in range(7):
        start = time.perf_counter()
        summary = lw.fit(case.y, case.X, trend=trend, seed=seed, threads=1).summary()
        times.append(time.perf_counter() - start)
        ours = summary[summary.index.str.match(r"d$|beta")]
        rates.append(ours["ess_bulk"].min() / times[-1])

    values, seconds, compiling = run_nuts(WaveletModel(case, trend), trend, **RUN)
    if any(abs(values.mean(axis=(1, 2)) - ours["mean"]) > 0.5 * ours["sd"]):
        raise RuntimeError(f"NUTS and longwave disagree on the posterior with a {trend} trend.")
    theirs = convergence(values)["ess_bulk"].min() / seconds
    task = f"Fit with a {trend} trend, n = {len(case.y):,}, one thread"
    return [
        Comparison(task, "NumPyro's NUTS", statistics.median(rates), theirs, 1 / 30, RATE),
        Comparison(task, "NumPyro's compiling alone", statistics.median(times), compiling),
    ]


def measure() -> list[Comparison | Skipped]:
    if find_spec("numpyro") is None:
        return [Skipped("NumPyro's NUTS", "NumPyro is not installed; it is in the extra `bench`.")]
    case = regression(1024, seed=0)
    return [*compare(case, "wavelet"), *compare(case, "linear")]
