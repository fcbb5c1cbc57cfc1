"""The record as a forecast sees it, and what it says of the noise to come."""

import numpy as np

from longwave._core import forecast
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._support.arrays import Flags, Floats, Integers, Singles

_SINGLE_POINTS = 128
_BLOCK_WIDENING = 1 / 10
# Observations older than both of these say next to nothing more about the noise ahead.
_LONGEST_HISTORY = 2**17
_HISTORY_IN_HORIZONS = 8
EXACT_STEPS = 256
_STEP_RATIO = 1.04


class Past:
    """The record, reduced to means over blocks. A larger `coarseness` makes fewer of them."""

    def __init__(self, record: Record, horizon: int, coarseness: int = 1) -> None:
        values, sigma, posterior = record.data.values, record.data.errors, record.posterior
        observed = np.flatnonzero(~np.isnan(values))
        first = observed[-max(_LONGEST_HISTORY, _HISTORY_IN_HORIZONS * horizon) :][0]
        self._record, self._recent = record, slice(first, None)
        self._variances = posterior.noise[:, record.noise.shape_count :].sum(axis=1)
        self.blocks = forecast.Past(
            record.noise,
            values[first:],
            None if sigma is None else sigma[first:],
            noise_variance=float(np.median(self._variances)),
            singles=_SINGLE_POINTS // coarseness,
            widening=_BLOCK_WIDENING * coarseness,
        )
        self.error_variance = (
            0.0 if sigma is None else float(np.median(sigma[observed[-_SINGLE_POINTS:]])) ** 2
        )

    def noise(self, draws: Integers, is_flat: Flags) -> Floats:
        """Return (draws, blocks): what their means leave unexplained, without wild points.

        A trend that counts as flat explains nothing but its last height.
        """
        record, posterior, mean = self._record, self._record.posterior, Mean.whole(self._record)
        rows, values = posterior.kept_rows[draws], record.data.values
        if posterior.latent_noise.size:
            noise = self._averages(posterior.latent_noise[rows])
        else:
            basis = self._averages(mean.basis(record.data.span).T)
            noise = self._averages(values[None]) - mean.weights[draws] @ basis
            if mean.is_free:
                noise -= self._averages(posterior.trend_draws[rows])
            for place in np.flatnonzero(np.isin(rows, posterior.wild_points.rows)):
                wild = posterior.wild_points.impulses(rows[place], values.size)
                noise[place] -= self._averages(wild[None])[0]
        if is_flat.any():
            curves = posterior.trend_draws[rows[is_flat]]
            noise[is_flat] += self._averages(curves - curves[:, -1:])
        return noise

    def predict(self, noise: Floats, draws: Integers, steps: Integers) -> tuple[Floats, Floats]:
        """Return the means and variances (steps, draws) of steady noise with these draws' law."""
        values = self._record.posterior.noise[draws]
        means, variances = self.blocks.predict(values, noise, steps.tolist())
        # No value can be foreseen better than its innovation; this guards against rounding.
        return means.T, np.maximum(variances.T, 1e-6 * self._variances[draws])

    def _averages(self, series: Floats | Singles) -> Floats:
        return self.blocks.averages(series[:, self._recent])


def evenly(count: int, most: int) -> Integers:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def steps_to_work_out(horizon: int) -> Integers:
    """Return every step at first, then ever sparser ones, between which results are smooth."""
    far = EXACT_STEPS * _STEP_RATIO ** np.arange(
        np.log(horizon / EXACT_STEPS) / np.log(_STEP_RATIO)
    )
    near = np.arange(1, min(horizon, EXACT_STEPS))
    return np.union1d(near, np.append(far.astype(np.int64), horizon))


def filled(steps: Integers, values: Floats) -> Floats:
    """Return values at every step, along the first axis, from those at the ones worked out."""
    if steps.size == steps[-1]:
        return values
    every = np.arange(1, steps[-1] + 1)
    return np.asarray(np.apply_along_axis(lambda own: np.interp(every, steps, own), 0, values))
