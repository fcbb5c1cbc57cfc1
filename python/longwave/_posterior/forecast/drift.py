"""Brings cycles up to date, where the residuals show that their size or phase has drifted."""

from dataclasses import replace

import numpy as np
import scipy

from longwave._model.terms import Cycle
from longwave._posterior.curves import steady_noise
from longwave._posterior.forecast.innovations import moving_sum, moving_weights, typical_noise
from longwave._posterior.noise import mean_variance_along
from longwave._posterior.record import Record
from longwave._support.arrays import Floats

_LONGEST = 2**17
_SHORTEST_MEMORY_IN_PERIODS = 2
_ODDS_OF_DRIFT = 0.5


def with_present_cycles(record: Record) -> Record:
    """Return the record with each cycle's coefficients moved to their values at its end.

    A straight trend with a named noise is a model stated in full, and is left as it is.
    """
    data, posterior = record.data, record.posterior
    if posterior.latent_noise.size or not (record.spec.allows_uneven_noise and record.cycles):
        return record
    spreads = np.sqrt(mean_variance_along(record))[-_LONGEST:]
    noise = steady_noise(record)[data.span][-_LONGEST:] * spreads / data.scale
    seen = np.flatnonzero(~np.isnan(noise))
    typical = posterior.noise[typical_noise(record)]
    inverse = moving_weights(record.noise, typical, noise.size, inverse=True)

    constant = (inverse.cumsum() / spreads)[seen]

    def whitened(series: Floats) -> Floats:
        filled = np.interp(np.arange(series.size), seen, series[seen])
        white = (moving_sum(inverse, filled) / spreads)[seen]
        return np.asarray(white - constant * (white @ constant) / (constant @ constant))

    innovations, coefficients = whitened(noise), posterior.coefficients.copy()
    for term, own in record.design.places():
        if isinstance(term, Cycle) and term in record.cycles and not term.usual:
            waves = record.design.matrix[data.span, own][-_LONGEST:].T
            shortest = _SHORTEST_MEMORY_IN_PERIODS * term.period / data.grid.step
            coefficients[:, own] += _drift(innovations, np.array([*map(whitened, waves)]), shortest)
    return replace(record, posterior=replace(posterior, coefficients=coefficients))


def _drift(innovations: Floats, waves: Floats, shortest: float) -> Floats:
    """Return the waves' latest coefficients, by exponential smoothing.

    Its memories, and no drift at all, count by how well they foretold each next innovation.
    """
    count = innovations.size
    memories = shortest * 2 ** np.arange(0, np.log2(count / shortest), 0.5)
    pulls = waves * innovations / (waves**2).mean(axis=1, keepdims=True)
    latest, scores = [np.zeros(len(waves))], [0.0]
    for memory in memories:
        smoothed = scipy.signal.lfilter([1 / memory], [1, 1 / memory - 1], pulls)
        errors = innovations[1:] - (smoothed[:, :-1] * waves[:, 1:]).sum(axis=0)
        gain = (count - 1) / 2 * np.log((innovations[1:] ** 2).sum() / (errors**2).sum())
        latest.append(smoothed[:, -1])
        scores.append(gain + np.log(_ODDS_OF_DRIFT / memories.size))
    return np.asarray(scipy.special.softmax(scores) @ latest)
