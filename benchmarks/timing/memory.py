"""The quick estimators of d beside one Fourier transform of the same points."""

from functools import partial

import longwave as lw
import numpy as np

from benchmarks.timing.harness import Comparison, best_time


def measure() -> list[Comparison]:
    comparisons = []
    for n, d in ((10**6, 0.3), (2**20, 0.3), (10**6, 1)):
        y = lw.simulate(n, d=d, seed=1)
        reference = best_time(partial(np.fft.rfft, y))
        for method in ("wavelet", "whittle"):
            ours = best_time(partial(lw.estimate_d, y, method=method))
            task = f"`estimate_d`, {method}, n = {n:,}, d = {d}"
            comparisons.append(Comparison(task, "`numpy.fft.rfft`", ours, reference, at_most=20))
    return comparisons
