"""Reading a large file, beside pandas on the same file with nothing to detect."""

import io

import longwave as lw
import numpy as np
import pandas as pd

from benchmarks.timing.harness import Comparison, best_time

ROWS = 10**6


def measure() -> list[Comparison]:
    times = pd.date_range("2000-01-01", periods=ROWS, freq="min")
    values = np.random.default_rng(1).normal(size=ROWS).round(4)
    content = pd.DataFrame({"time": times, "y": values}).to_csv(index=False).encode()
    return [
        Comparison(
            task="`read_series`, a million dated rows",
            against="`pandas.read_csv`",
            ours=best_time(lambda: lw.read_series(io.BytesIO(content)), repeats=2),
            reference=best_time(lambda: pd.read_csv(io.BytesIO(content), parse_dates=["time"]), 2),
        )
    ]
