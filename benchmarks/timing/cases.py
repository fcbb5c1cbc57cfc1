"""The data that the default fit is timed on, and how it is timed."""

import statistics
from collections.abc import Iterable

import longwave as lw
import numpy as np

from benchmarks.designs import Simulated
from benchmarks.timing.harness import best_time


def regression(n: int, seed: int, covariates: int = 1) -> Simulated:
    """Standard normal covariates, the first four with coefficient 0.5, and noise with d = 0.3."""
    X = np.random.default_rng(seed).standard_normal((n, covariates))
    beta = 0.5 * (np.arange(covariates) < 4)
    return Simulated(X @ beta + lw.simulate(n, d=0.3, seed=seed), X, beta, np.zeros(n), "sym4")


def fit_time(cases: Iterable[Simulated], *, repeats: int = 2, **options: object) -> float:
    """The median over data sets, as run length varies, of the seconds for a fit and its summary."""

    def seconds(case: Simulated) -> float:
        return best_time(
            lambda: lw.fit(case.y, case.X, seed=1, progress=False, **options).summary(), repeats
        )

    return statistics.median(map(seconds, cases))
