"""The noise as a moving sum of innovations, whose size changes with its loudness and season."""

import numpy as np
import scipy

from longwave._core.forecast import moving_weights
from longwave._posterior.noise import lasting_variances, with_sizes
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Integers


def weights_of(record: Record, draws: Integers, count: int) -> Floats:
    """Return (count, draws): what a unit innovation adds to the noise, from its own step on."""
    return moving_weights(record.noise, record.posterior.noise[draws], count).T


def moving_sums(weights: Floats, innovations: Floats) -> Floats:
    return np.asarray(scipy.signal.fftconvolve(weights, innovations, axes=0)[: len(innovations)])


def sizes_of(record: Record, draws: Integers) -> Record:
    """Return the record with the loudness and season of these kept draws alone."""
    return with_sizes(record, lambda values: values[record.posterior.kept_rows[draws]])


def variances_ahead(sizes: Record, steps: Integers) -> Floats:
    """Return (steps, rows or 1): the innovations' expected variance over their mean."""
    posterior, variances = sizes.posterior, np.ones((steps.size, 1))
    if not posterior.is_steady:
        variances = variances * lasting_variances(sizes, sizes.data.values.size - 1 + steps).T
    if posterior.outlook.size:
        excess, fading = posterior.outlook.T.astype(float)
        variances = variances * (1 + excess * (1 - fading) ** steps[:, None])
    return variances


def made_uneven(steady: Floats, sizes: Record, draws: Integers) -> Floats:
    """Return a forecast's variances (every step, draws), given those of `steady` noise."""
    squares = weights_of(sizes, draws, len(steady)) ** 2
    to_come = moving_sums(squares, variances_ahead(sizes, np.arange(1, len(steady) + 1)))
    return np.asarray(np.maximum(steady - squares.cumsum(axis=0), 0) + to_come)
