"""The default fit beside the release's: on clean data, and on every real file."""

import statistics

import numpy as np

from benchmarks.real_data import REAL_FILES, SHARED
from benchmarks.timing.cases import regression
from benchmarks.timing.harness import Comparison, Skipped
from benchmarks.timing.release import beside_release


def measure() -> list[Comparison | Skipped]:
    rows = []
    for n in (1024, 16_384):
        calls = [
            ("fit", (case.y, case.X), {}) for case in (regression(n, seed) for seed in range(7))
        ]
        rows.append(beside_release(f"Default fit, n = {n:,}", calls, 1, statistics.median))
    task = "Default fit of every real file, in all"
    if not SHARED.is_dir():
        return [*rows, Skipped(task, "The folder `shared` is absent.")]
    # The release has no `transform`, so both are given logarithms.
    series = [
        np.log(real.read()) if real.transform else real.read() for real in REAL_FILES.values()
    ]
    return [*rows, beside_release(task, [("fit", (y,), {}) for y in series], 1 / 2)]
