"""`denoise` on a million points, beside one FFT."""

import longwave as lw
import numpy as np

from benchmarks.timing.harness import Comparison, best_time


def measure() -> list[Comparison]:
    n = 10**6
    y = 5 * lw.datasets.signal("doppler", n) + lw.simulate(n, d=0.4, seed=1)
    fft = best_time(lambda: np.fft.rfft(y))
    calls = {
        "`denoise`": lambda: lw.denoise(y),
        '`denoise(d="estimate")`': lambda: lw.denoise(y, d="estimate"),
        '`denoise(rule="log-diff")`': lambda: lw.denoise(y, "log-diff"),
        '`denoise(rule="universal")`': lambda: lw.denoise(y, "universal"),
    }
    return [
        Comparison(f"{name}, n = 1,000,000", "`numpy.fft.rfft`", best_time(call), fft, at_most=20)
        for name, call in calls.items()
    ]
