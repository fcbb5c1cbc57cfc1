"""Posterior summaries and convergence diagnostics of draws shaped (parameters, chains, draws)."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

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
        "sd": (pooled / size).std(axis=1, ddof=1) * size[:, 0],
        "lower": lower,
        "upper": upper,
    }


def convergence(values: Floats) -> dict[str, Floats]:
    """Return each parameter's bulk effective sample size and rank-normalised split R-hat."""
    from arviz_stats.base import array_stats

    count, chains, draws = values.shape
    ess, r_hat = np.full(count, float(chains * draws)), np.ones(count)
    # A coefficient that is never included has nothing to converge to.
    varying = np.flatnonzero(np.ptp(values, axis=(1, 2)) > 0)
    if varying.size:
        # ArviZ calls an array constant by its absolute range, so the units must go.
        moving = values[varying] / _magnitudes(values)[varying, None, None]
        # It also wants two chains, so a lone chain is compared with itself, half against half.
        compared = moving if chains > 1 else moving[:, 0, draws % 2 :].reshape(len(moving), 2, -1)
        with np.errstate(all="ignore"):
            ess[varying] = array_stats.ess(moving, chain_axis=1, draw_axis=2, method="bulk")
            r_hat[varying] = array_stats.rhat(compared, chain_axis=1, draw_axis=2)
    return {
        "ess_bulk": np.nan_to_num(ess, nan=chains * draws),
        "r_hat": np.minimum(np.nan_to_num(r_hat, nan=1.0), _WORST_R_HAT),
    }


def _magnitudes(values: Floats) -> Floats:
    """Return a power of two near each parameter's size: dividing by it rounds nothing."""
    largest = np.abs(values).reshape(len(values), -1).max(axis=1)
    return np.asarray(np.ldexp(1.0, np.frexp(largest)[1]))
