"""The wavelet transforms beside PyWavelets'."""

import numpy as np
import pywt
from longwave import wavelets

from benchmarks.timing.harness import Comparison, best_time


def measure() -> list[Comparison]:
    x = np.random.default_rng(1).standard_normal(2**20)
    ours, theirs = wavelets.dwt(x, "db4"), pywt.wavedec(x, "db4", "periodization")
    forward = best_time(lambda: pywt.wavedec(x, "db4", "periodization"), 20)
    return [
        Comparison(
            "`dwt`, db4, n = 2^20",
            "`pywt.wavedec`",
            best_time(lambda: wavelets.dwt(x, "db4"), 20),
            forward,
            at_most=0.5,
        ),
        Comparison(
            "`dwt` on the interval, db4, n = 2^20",
            "`pywt.wavedec`",
            best_time(lambda: wavelets.dwt(x, "db4", boundary="interval"), 20),
            forward,
        ),
        Comparison(
            "`idwt`, db4, n = 2^20",
            "`pywt.waverec`",
            best_time(lambda: wavelets.idwt(ours), 20),
            best_time(lambda: pywt.waverec(theirs, "db4", "periodization"), 20),
        ),
    ]
