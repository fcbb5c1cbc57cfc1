"""Posterior draws of a noise model's parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Self

import numpy as np
from numpy.typing import NDArray

from longwave._core.forecast import Variogram

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class NoiseDraws:
    """One row for each draw, chain after chain."""

    family: str
    d: Floats
    ar: Floats
    ma: Floats
    sigma2: Floats
    sigma2_white: Floats

    @classmethod
    def from_draws(
        cls, draws: Mapping[str, Floats], *, family: str = "arfima", fixed_d: float | None = None
    ) -> Self:
        """Pick the noise's parameters from a run's draws. White noise has `fixed_d=0`."""
        sigma2 = np.ravel(draws["sigma2"])

        def terms(prefix: str) -> Floats:
            names = takewhile(draws.__contains__, (f"{prefix}{order}" for order in count(1)))
            return np.array([np.ravel(draws[name]) for name in names]).reshape(-1, sigma2.size).T

        d = np.ravel(draws["d"]) if fixed_d is None else np.full(sigma2.size, float(fixed_d))
        white = np.ravel(draws.get("sigma2_white", np.zeros(sigma2.size)))
        return cls(family, d, terms("ar"), terms("ma"), sigma2, white)

    def variogram(self, draw: int, longest_lag: int) -> Variogram:
        return Variogram(
            family=self.family,
            d=self.d[draw],
            ar=self.ar[draw].tolist(),
            ma=self.ma[draw].tolist(),
            sigma2=self.sigma2[draw],
            sigma2_white=self.sigma2_white[draw],
            longest_lag=longest_lag,
        )

    def order_by_memory(self) -> NDArray[np.intp]:
        """Sort the draws by d or, where that is fixed, by the ARMA terms' long-run variance."""
        gain = (1 + self.ma.sum(axis=1)) / (1 - self.ar.sum(axis=1))
        return np.lexsort((self.sigma2 * gain**2, self.d))
