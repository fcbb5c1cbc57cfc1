"""The search for the best shape of a noise model.

A point is d and partial autocorrelations, so a box holds every stationary and
invertible model.
"""

from collections.abc import Callable

import numpy as np

from longwave._core.likelihood import LeastSquares, Likelihood
from longwave._core.noise import NoiseModel
from longwave._support.arrays import Floats

D_RANGE = (-0.499, 1.499)
PARTIAL_LIMIT = 0.999
# Where the covariance is singular to rounding, the search must turn back.
SINGULAR = 1e12

# Another term can stand in for part of d, which gives the likelihood several peaks.
_TRADES: list[dict[str, float]] = [
    {},
    {"d": -0.4, "ar1": 0.5},
    {"d": -0.8, "ar1": 0.9},
    {"d": 0.7, "ma1": -0.8},
    {"ar1": 0.8, "ma1": -0.8},
    {"ar1": -0.7, "ma1": 0.7},
]


class Search:
    def __init__(self, model: NoiseModel) -> None:
        self.model = model
        self.names = [name for name in model.names if name != "sigma2"]

    def values(self, point: Floats) -> list[float]:
        return self.model.values(point.tolist(), 1)

    def fit(self, likelihood: Likelihood, point: Floats) -> LeastSquares:
        return likelihood.at(self.values(point))

    def starts(self, d: float) -> list[Floats]:
        return [
            np.array([trade.get(name, 0) + d * (name == "d") for name in self.names], float)
            for trade in _TRADES
            if set(trade) <= set(self.names)
        ]

    def minimise(
        self,
        objective: Callable[[Floats], object],
        start: Floats,
        d_range: tuple[float, float] = D_RANGE,
        *,
        gradient: bool = False,
    ) -> tuple[Floats, float]:
        """Return a local minimum and its value. With `gradient`, `objective` returns that too."""
        from scipy import optimize

        if len(start) == 1:
            found = optimize.minimize_scalar(
                lambda d: objective(np.array([d])), bounds=d_range, options={"xatol": 1e-6}
            )
            return np.array([found.x]), float(found.fun)
        bounds = np.array([d_range, *[(-PARTIAL_LIMIT, PARTIAL_LIMIT)] * (len(start) - 1)])
        found = optimize.minimize(
            objective,
            np.clip(start, *bounds.T),
            method="SLSQP",
            jac=gradient or None,
            bounds=bounds,
            options={"ftol": 1e-8, "maxiter": 300, "eps": 1e-7},
        )
        return np.clip(found.x, *bounds.T), float(found.fun)
