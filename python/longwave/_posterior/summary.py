"""Posterior summaries and convergence diagnostics of draws shaped (parameters, chains, draws)."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from longwave._core.convergence import diagnose
from longwave._support.arrays import Floats

# Stands for "the chains do not overlap at all", where R-hat itself is infinite.
_WORST_R_HAT = 99.0
_SURELY = 0.99
BAND = ("mean", "lower", "upper")
ENOUGH_DRAWS = 400
HIGHEST_R_HAT = 1.01


class Sampled(ABC):
    @cached_property
    @abstractmethod
    def draws(self) -> dict[str, Floats]:
        """Each parameter's, as (chains, draws)."""

    @cached_property
    def convergence(self) -> dict[str, Floats]:
        return convergence(np.array(list(self.draws.values())))

    @property
    def has_mixed(self) -> bool:
        ess, r_hat = self.convergence["ess_bulk"].min(), self.convergence["r_hat"].max()
        return bool(ess >= ENOUGH_DRAWS and r_hat < HIGHEST_R_HAT)

    def summary(self, level: float = 0.95) -> pd.DataFrame:
        columns = describe(np.array(list(self.draws.values())), level)
        return pd.DataFrame(columns | self.convergence, index=list(self.draws))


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


def band_of(draws: Floats, level: float, name: str | None = None) -> dict[str, Floats]:
    """Return the mean and limits of draws along the last axis, as columns of a table."""
    names = BAND if name is None else (name, f"{name}_lower", f"{name}_upper")
    limits = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=-1)
    return dict(zip(names, (draws.mean(axis=-1), *limits), strict=True))


def percents_of(changes: Floats, bases: Floats) -> Floats:
    """Return draws of a change in per cent of its base, or NaN unless that is surely positive."""
    return np.asarray(100 * changes / (bases if np.mean(bases > 0) > _SURELY else np.nan))


def percent_band(percents: Floats, level: float) -> dict[str, Floats]:
    """Ratios have long tails, so their median stands for them."""
    return band_of(percents, level, "percent") | {"percent": np.median(percents, axis=-1)}


def sign_probability(draws: Floats) -> float:
    """Return the probability of the sign that their mean has."""
    return float(np.mean(draws * np.sign(draws.mean()) > 0))
