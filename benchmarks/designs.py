"""The simulation designs of Ko, Qu and Vannucci and of Remenyi."""

from dataclasses import dataclass
from pathlib import Path

import longwave as lw
import numpy as np
import pandas as pd
from numpy.typing import NDArray

KO_SIGNALS = ("blocks", "bumps", "doppler", "heavisine")

# Each signal's multiple and wavelet. Example 2's multiples are assumed; our copy lacks them.
REMENYI_SIGNALS = {
    1: {
        "blocks": (3, "haar"),
        "bumps": (7, "db3"),
        "doppler": (18, "sym8"),
        "heavisine": (2, "sym8"),
    },
    2: {"piecewise-polynomial": (9, "db4"), "bumps": (3, "db4")},
}


@dataclass(frozen=True)
class Simulated:
    """y = X beta + trend + noise, with the wavelet that the paper fits it with."""

    y: NDArray[np.float64]
    X: NDArray[np.float64]
    beta: NDArray[np.float64]
    trend: NDArray[np.float64]
    wavelet: str

    @property
    def mean(self) -> NDArray[np.float64]:
        return self.X @ self.beta + self.trend


def ko_data(signal: str, n: int, *, d: float, ma: float = 0.0, seed: int) -> Simulated:
    """Three times a test signal, one standard normal covariate with beta = 1, and ARFIMA noise."""
    X = np.random.default_rng(seed).standard_normal((n, 1))
    trend = 3 * lw.datasets.signal(signal, n)
    noise = lw.simulate(n, d=d, ma=[ma], seed=seed)
    wavelet = "haar" if signal == "blocks" else "db4"
    return Simulated(X[:, 0] + trend + noise, X, np.ones(1), trend, wavelet)


def remenyi_data(
    example: int, signal: str, n: int, *, seed: int, covariates: int = 20
) -> Simulated:
    """Example 1 has two independent covariates. In Example 2, four of `covariates` matter."""
    rng = np.random.default_rng(seed)
    beta = np.array([0.5, 1] if example == 1 else [1.5, 2, 2.5, 3] + [0] * (covariates - 4))
    correlation = 0 if example == 1 else 0.4
    X = rng.standard_normal((n, len(beta)))
    for i in range(1, len(beta)):
        X[:, i] = correlation * X[:, i - 1] + np.sqrt(1 - correlation**2) * X[:, i]
    multiple, wavelet = REMENYI_SIGNALS[example][signal]
    trend = multiple * lw.datasets.signal(signal, n)
    return Simulated(X @ beta + trend + rng.standard_normal(n), X, beta, trend, wavelet)


def published(paper: str) -> pd.DataFrame:
    """The figures in the tables of "ko" or "remenyi"."""
    return pd.read_csv(Path(__file__).parent / "published" / f"{paper}.csv", comment="#")
