"""A fit with 30% of its points missing, beside the same fit with none missing, on one thread."""

from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.designs import Simulated
from benchmarks.timing.cases import fit_time, regression
from benchmarks.timing.harness import Comparison

MISSING = 0.3
BLOCKS = 6
SIZES = (1024, 4096, 16_384)


def with_gaps(case: Simulated, pattern: str, seed: int) -> Simulated:
    """Blocks are equally long, one at a random place in each sixth. The two ends stay."""
    rng, y = np.random.default_rng(seed), case.y.copy()
    inner = np.arange(1, len(y) - 1)
    if pattern == "scattered":
        y[rng.choice(inner, round(MISSING * len(y)), replace=False)] = np.nan
    else:
        length = round(MISSING * len(y) / BLOCKS)
        for part in np.array_split(inner, BLOCKS):
            start = rng.choice(part[:-length])
            y[start : start + length] = np.nan
    return replace(case, y=y)


def measure() -> list[Comparison]:
    rows = []
    for trend, n in product(("wavelet", "linear"), SIZES):
        cases = [regression(n, seed) for seed in range(3)]
        whole = fit_time(cases, trend=trend)
        for pattern in ("scattered", "in blocks"):
            broken = [with_gaps(case, pattern, seed) for seed, case in enumerate(cases)]
            task = f"Fit with a {trend} trend, n = {n:,}, 30% missing, {pattern}"
            seconds = fit_time(broken, trend=trend)
            rows.append(Comparison(task, "no gaps", seconds, whole, 5))
    return rows
