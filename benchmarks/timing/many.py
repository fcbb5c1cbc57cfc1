"""fit_many with gaps, with dates and across threads."""

import longwave as lw
import numpy as np
import pandas as pd

from benchmarks.timing.cases import NAMED, table
from benchmarks.timing.harness import Comparison, Skipped, best_time
from benchmarks.timing.release import beside_release


def measure() -> list[Comparison | Skipped]:
    Y = table(10_000)
    gappy = np.where(np.random.default_rng(1).random((len(Y), 200)) < 0.1, np.nan, Y[:, :200])
    task = "fit_many, 200 series of 500, each with its own 10% of gaps"
    rows = [beside_release(task, [("fit_many", (gappy,), NAMED)], 1 / 20)]

    def seconds(values: np.ndarray, *, wall: bool = False, **options: object) -> float:
        return best_time(lambda: lw.fit_many(values, seed=1, **options), 3, wall=wall)

    months = pd.date_range("1980-01", periods=len(Y), freq="MS")
    plain, dated = (seconds(Y, time=time, threads=1, **NAMED) for time in (None, months))
    rows.append(
        Comparison("fit_many, line and d, looking for cycles in months", "no dates", dated, plain)
    )
    for name, values, options in (("line and d", Y, NAMED), ("the default", Y[:, :16], {})):
        one, two = (seconds(values, wall=True, threads=threads, **options) for threads in (1, 2))
        rows.append(Comparison(f"fit_many, {name}, two threads", "one thread", two, one, 1 / 1.7))
    return rows
