"""How what is measured comes from the model's Gaussian values."""

from dataclasses import dataclass

import numpy as np

from longwave._data.censoring import Signs
from longwave._support.arrays import Floats


@dataclass(frozen=True)
class Family:
    """All in the series' own units. Its fields are saved.

    `skewness` is "none", "if evident", "either", "right" or "left". Whatever would pass `low` or
    `high` is seen there. Values are rounded to `grain`, if that is allowed for.
    """

    name: str = "gaussian"
    skewness: str = "none"
    low: float | None = None
    high: float | None = None
    grain: float = 0.0

    @property
    def is_plain(self) -> bool:
        return self == Family()

    def intervals(
        self, values: Floats, censored: Signs | None, exposure: Floats | None
    ) -> tuple[Floats, Floats]:
        """Return the limits between which each true value lies."""
        half = self.grain / 2 / (1 if exposure is None else exposure)
        lower, upper = values - half, values + half
        if values.min() >= 0:  # Small values are often given to more places than the rest.
            lower = np.where(values > 0, np.maximum(lower, values / 2), lower)
        lower[values == self.low], upper[values == self.high] = -np.inf, np.inf
        if censored is not None:
            lower = np.select([censored < 0, censored > 0], [-np.inf, values], lower)
            upper = np.select([censored < 0, censored > 0], [values, np.inf], upper)
        return lower, upper
