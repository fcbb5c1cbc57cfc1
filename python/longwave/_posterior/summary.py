"""Posterior summaries and convergence diagnostics of draws shaped (parameters, chains, draws)."""

from typing import Any

import numpy as np
import pandas as pd

from longwave._core.convergence import diagnose
from longwave._support.arrays import Floats

# Stands for "the chains do not overlap at all", where R-hat itself is infinite.
_WORST_R_HAT = 99.0


def describe(values: Floats, level: float) -> dict[str, Floats]:
    """Return each parameter's mean, standard deviation and central interval."""
    pooled = values.reshape(len(values), -1)
    # Variances of data in very large or small units would overflow when squared.
    size = _magnitudes(pooled)[:, None]
    lower, upper = np.quantile(pooled, [(1 - level) / 2, (1 + level) / 2], axis=1)
    return {
        "mean": pooled.mean(axis=1),
        # Rounding in the mean would give equal draws a spread.
        "sd": (pooled / size).std(axis=1, ddof=1) * size[:, 0] * (np.ptp(pooled, axis=1) > 0),
        "lower": lower,
        "upper": upper,
    }


def band_table(block: Floats, index: Any, level: float) -> pd.DataFrame:
    """Return `mean`, `lower` and `upper` for each row of (rows, draws)."""
    return pd.DataFrame(describe(block, level), index)[["mean", "lower", "upper"]]


def convergence(values: Floats) -> dict[str, Floats]:
    """Return each parameter's bulk effective sample size and rank-normalised split R-hat."""
    ess, r_hat = diagnose(values / _magnitudes(values)[:, None, None])
    return {"ess_bulk": ess, "r_hat": np.minimum(r_hat, _WORST_R_HAT)}


def _magnitudes(values: Floats) -> Floats:
    """Return a power of two near each parameter's size: dividing by it rounds nothing."""
    largest = np.abs(values).reshape(len(values), -1).max(axis=1)
    return np.asarray(np.ldexp(1.0, np.frexp(largest)[1]))
