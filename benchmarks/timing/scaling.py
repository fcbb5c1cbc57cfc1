"""One fit: across threads, in the number of points, and its memory."""

import sys

from benchmarks.timing.cases import fit_time, regression
from benchmarks.timing.harness import Comparison, in_fresh_process, peak_megabytes

POINTS = 2**20
COVARIATES = 5


def measure() -> list[Comparison]:
    rows = []
    for n in (1024, 16_384):
        cases = [regression(n, seed) for seed in range(3)]
        one, two = (fit_time(cases, repeats=7, wall=True, threads=threads) for threads in (1, 2))
        task = f"Default fit, n = {n:,}, two threads"
        rows.append(Comparison(task, "one thread", two, one, 1 / 1.7))
    tenth_time, tenth_memory = in_fresh_process("scaling", POINTS // 10, 3)
    full_time, full_memory = in_fresh_process("scaling", POINTS, 1)
    task = f"Default fit, n = {POINTS:,}, {COVARIATES} covariates"
    return [
        *rows,
        Comparison(task, "a tenth of the points", full_time, tenth_time, 12),
        Comparison(f"{task}, memory", "a tenth of the points", full_memory, tenth_memory, 12, "MB"),
        Comparison(f"{task}, memory", "1.5 GB", full_memory, 1500, 1, "MB"),
    ]


if __name__ == "__main__":
    points, data_sets = map(int, sys.argv[1:])
    fit_time([regression(64, seed=0)])  # So that the fit is not charged for imports.
    made = (regression(points, seed, COVARIATES) for seed in range(data_sets))
    print(fit_time(made, repeats=1), peak_megabytes())
