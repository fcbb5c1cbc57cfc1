"""Records whose posteriors are written down, and the dense conditioning to hold them to."""

from types import SimpleNamespace

import dense_noise
import numpy as np
from longwave._posterior.posterior import Events, Posterior


def known_noise(*, draws=1, slope=None, coefficients=None, trends=None, kept=(), **noise):
    """A noise model, and a posterior in which its values are certain."""
    model, values = dense_noise.model_and_values(**noise)
    trends = np.empty((0, 0)) if trends is None else np.atleast_2d(trends)
    steady = np.empty((len(kept), 0), np.float32)
    none = Events(np.empty(0, int), np.empty(0, int), np.empty(0))
    return model, Posterior(
        chains=1,
        warmup=0,
        noise=np.tile(values, (draws, 1)),
        level=np.zeros(draws),
        slope=np.zeros(draws) if slope is None else slope,
        net_slope=np.empty(0),
        coefficients=np.empty((draws, 0)) if coefficients is None else coefficients,
        kept=np.array(kept, dtype=int),
        trend_draws=trends.astype(np.float32),
        trend_mean=trends.sum(axis=0) / max(len(trends), 1),
        jumps=none,
        bends=none,
        wild_points=none,
        loudness=steady,
        outlook=steady,
        season=steady,
    )


def record_with(values, noise, posterior, *, sigma=None, columns=None):
    """As much of a record as `predictive.forecast` reads."""
    columns = np.empty((values.size, 0)) if columns is None else columns
    plain = {"scale": 1, "centre": 0, "transform": None, "restored": lambda values: values}
    span = slice(0, values.size)
    record = SimpleNamespace(
        data=SimpleNamespace(values=values, errors=sigma, span=span, grid=values, **plain),
        design=SimpleNamespace(matrix=columns, in_trend=np.zeros(columns.shape[1], bool)),
        spec=SimpleNamespace(allows_uneven_noise=bool(posterior.kept.size)),
        noise=noise,
        posterior=posterior,
    )
    record.gaussian = record
    return record


def exact_kriging(matrix, values):
    """The mean and covariance ahead given every point, with a flat prior on a constant."""
    seen = np.flatnonzero(~np.isnan(values))
    ahead = np.arange(values.size, len(matrix))
    ones = np.ones((1, seen.size))
    system = np.block([[matrix[np.ix_(seen, seen)], ones.T], [ones, np.zeros((1, 1))]])
    targets = np.vstack([matrix[np.ix_(seen, ahead)], np.ones(ahead.size)])
    weights = np.linalg.solve(system, targets)
    return values[seen] @ weights[:-1], matrix[np.ix_(ahead, ahead)] - weights.T @ targets
