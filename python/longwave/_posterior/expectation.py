"""The expected value of what is measured, which is what totals need.

After a logarithm the fitted curve is a median, and its sum would fall short of the series' own.
"""

import numpy as np

from longwave._posterior.curves import residuals
from longwave._posterior.family import seen_mean
from longwave._posterior.mean import in_units, seen
from longwave._posterior.noise import mean_variance_along
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Integers

_NODES = 7


class Expectation:
    def __init__(self, record: Record, draws: Integers) -> None:
        self._record, self._draws = record, draws
        if record.data.transform is not None:
            posterior, data = record.posterior, record.data
            self._sizes = np.sqrt(mean_variance_along(record))
            if posterior.latent is None:
                self._spreads = np.full(1, np.std(residuals(record)[data.used]) / data.scale)
            else:
                self._spreads = posterior.latent.spread[posterior.kept_rows[draws]]

    def __call__(self, centres: Floats, places: Integers) -> Floats:
        """Return a block in y's units, from the latent `centres` at these places in the span."""
        record, draws = self._record, self._draws
        if record.data.transform is not None:
            spreads = np.outer(self._sizes.take(places, mode="clip"), self._spreads)
            scores, weights = np.polynomial.hermite_e.hermegauss(_NODES)
            values = (seen(record, centres + score * spreads, draws) for score in scores)
            return np.asarray(sum(map(np.multiply, weights / weights.sum(), values)))
        if record.posterior.latent is not None:
            centres = seen_mean(
                record, centres, places, draws, ~np.ones_like(record.design.in_trend)
            )
        return in_units(record, centres, draws)
