"""fit_many: against a loop, across threads, in the number of series, and its memory."""

import sys
import time

import longwave as lw
import numpy as np

from benchmarks.publish import markdown_table, publish
from benchmarks.timing.harness import Comparison, best_time, in_fresh_process, peak_megabytes

POINTS = 500
SERIES = 10_000
FEW = 60
# Full runs of so many series take minutes. Draws are dropped as each series ends, so short runs
# need about the same memory, and they make any overhead that grows with the count plainer.
SHORT_RUN = {"chains": 1, "warmup": 20, "draws": 40}


def series(count: int) -> np.ndarray:
    return np.column_stack([lw.simulate(POINTS, d=0.3, seed=seed) for seed in range(count)])


def measure() -> list[Comparison]:
    few = series(FEW)
    lw.fit(few[:, 0], seed=1).summary()  # So that the loop is not charged for imports.
    one, two = (best_time(lambda t=t: lw.fit_many(few, seed=1, threads=t), 2) for t in (1, 2))
    loop = best_time(lambda: [lw.fit(y, seed=1, threads=1).summary() for y in few.T], 1)
    linear = best_time(lambda: lw.fit_many(few, trend="linear", seed=1, threads=1), 2)
    tenth_time, tenth_memory = in_fresh_process("many", SERIES // 10)
    full_time, full_memory = in_fresh_process("many", SERIES)
    publish_million_cells({"wavelet": one / FEW, "linear": linear / FEW})
    task = f"fit_many, {SERIES:,} series of {POINTS} points, short runs"
    return [
        Comparison(f"fit_many, {FEW} series, two threads", "one thread", two, one, 1 / 1.7),
        Comparison(f"fit_many, {FEW} series, one thread", "a loop over fit", one, loop, 1),
        Comparison(task, "a tenth of the series", full_time, tenth_time, 12),
        Comparison(f"{task}, memory", "a tenth of the series", full_memory, tenth_memory, 12, "MB"),
        Comparison(f"{task}, memory", "1 GB", full_memory, 1000, 1, "MB"),
    ]


def publish_million_cells(seconds_per_series: dict[str, float]) -> None:
    header = ["Trend", "A series on one core, measured", "A million", "On 64 cores, if they scale"]
    rows = [
        [
            trend,
            f"{1e3 * s:.1f} ms",
            f"{1e6 * s / 3600:.1f} core-hours",
            f"{1e6 * s / 3840:.0f} min",
        ]
        for trend, s in seconds_per_series.items()
    ]
    publish("many-series.md", "million-cells", markdown_table(header, rows))


if __name__ == "__main__":
    values = series(int(sys.argv[1]))
    lw.fit_many(values[:, :2], seed=1, **SHORT_RUN)  # So that imports are not charged.
    start = time.perf_counter()
    lw.fit_many(values, seed=1, threads=2, **SHORT_RUN)
    print(time.perf_counter() - start, peak_megabytes())
