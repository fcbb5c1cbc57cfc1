"""One sweep: beside NumPy, the floor and the portable path, and as covariates are added."""

import numpy as np
from longwave import _core

from benchmarks.designs import ko_data
from benchmarks.timing.cases import regression
from benchmarks.timing.harness import Comparison, Skipped, best_time
from benchmarks.timing.numpy_adaptive import AdaptiveSweep
from benchmarks.timing.published import core_sweep_time, numpy_sweep_time

# For each length: the sweeps to time, and how many times faster than NumPy we aim to be.
SIZES = {1024: (8000, 10), 65_536: (600, 4)}


def floor_time(n: int) -> float:
    """Seconds a pass of the loop that only reads, draws a uniform and takes an exponential."""
    values, passes = np.random.default_rng(1).standard_normal(n), 10**8 // n
    return best_time(lambda: _core.timing.floor_passes(values, passes)) / passes


def at_length(n: int, sweeps: int, speedup: int) -> list[Comparison | Skipped]:
    case, task = regression(n, seed=0), f"A default sweep, n = {n:,}"
    ours = core_sweep_time("adaptive", case, sweeps)
    ko = core_sweep_time("ko", ko_data("bumps", n, d=0.2, seed=1), 3 * sweeps)
    numpy, floor = numpy_sweep_time(AdaptiveSweep(case)), floor_time(n) / n
    rows = [
        Comparison(task, "the same in NumPy", ours, numpy, 1 / speedup),
        Comparison(f"{task}, per coefficient", "the floor", ours / n, floor, 8),
        Comparison(
            f'A sweep of `method="ko"`, n = {n:,}, per coefficient', "the floor", ko / n, floor, 4
        ),
    ]
    if not _core.avx2_enabled():
        return [*rows, Skipped(f"{task}, with AVX2", "AVX2 is absent or turned off.")]
    _core.allow_avx2(False)
    try:
        portable = core_sweep_time("adaptive", case, sweeps // 2)
    finally:
        _core.allow_avx2(True)
    return [*rows, Comparison(f"{task}, portable path", "AVX2", portable, ours, 2)]


def with_selection() -> list[Comparison]:
    few, many = (regression(512, seed=0, covariates=count) for count in (20, 1000))
    ours = core_sweep_time("adaptive", few, 8000, select=True)
    numpy = numpy_sweep_time(AdaptiveSweep(few, select=True))
    wide = core_sweep_time("adaptive", many, 600, select=True)
    task = "A sweep with `select=True`, n = 512"
    return [
        Comparison(f"{task}, 20 covariates", "the same in NumPy", ours, numpy, 1 / 8),
        Comparison(f"{task}, 1,000 covariates", "20 covariates", wide, ours, 50),
    ]


def measure() -> list[Comparison | Skipped]:
    return [row for n, plan in SIZES.items() for row in at_length(n, *plan)] + with_selection()
