"""The data that the default fit is timed on, and how it is timed."""

import statistics
from collections.abc import Iterable

import longwave as lw
import numpy as np
import pandas as pd

from benchmarks.designs import Simulated
from benchmarks.timing.harness import best_time

NAMED = {"trend": "linear", "noise": "arfima(0,d,0)"}


def regression(n: int, seed: int, covariates: int = 1) -> Simulated:
    """Standard normal covariates, the first four with coefficient 0.5, and noise with d = 0.3."""
    X = np.random.default_rng(seed).standard_normal((n, covariates))
    beta = 0.5 * (np.arange(covariates) < 4)
    return Simulated(X @ beta + lw.simulate(n, d=0.3, seed=seed), X, beta, np.zeros(n), "sym4")


def table(count: int, n: int = 500) -> np.ndarray:
    """Series with d = 0.3, with time down the rows."""
    return np.column_stack([lw.simulate(n, d=0.3, seed=seed) for seed in range(count)])


def station(seed: int) -> tuple[pd.Series, list[pd.Timestamp]]:
    """25 years of a GNSS position in mm, with 5% of its days missing, and the days of its steps."""
    rng, days = np.random.default_rng(seed), pd.date_range("2000-01-01", "2024-12-31")
    years, places = np.arange(len(days)) / 365.25, np.sort(rng.choice(len(days) - 200, 4)) + 100
    y = 12 * years + 2 * np.sin(2 * np.pi * years) + 0.7 * np.cos(4 * np.pi * years)
    y += lw.simulate(len(days), d=0.45, seed=seed) + rng.standard_normal(len(days))
    y += (np.arange(len(days))[:, None] >= places) @ rng.normal(0, 8, 4)
    kept = np.ones(len(days), bool)
    kept[1 + rng.choice(len(days) - 2, len(days) // 20, replace=False)] = False
    return pd.Series(y, days)[kept], list(days[places])


def fit_time(
    cases: Iterable[Simulated], *, repeats: int = 2, wall: bool = False, **options: object
) -> float:
    """The median over data sets, as run length varies, of the seconds for a fit and its summary."""

    def seconds(case: Simulated) -> float:
        settings = {"seed": 1, "progress": False, "threads": 1} | options
        return best_time(lambda: lw.fit(case.y, case.X, **settings).summary(), repeats, wall=wall)

    return statistics.median(map(seconds, cases))
