"""The noise as a moving sum of innovations, whose size changes with its loudness and season."""

import numpy as np
import scipy

from longwave._core.noise import NoiseModel
from longwave._posterior.noise import lasting_variances, with_sizes
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Integers

_FEWEST_FREQUENCIES = 1024
_OVERSAMPLING = 4


def moving_weights(
    noise: NoiseModel, values: Floats, count: int, *, inverse: bool = False
) -> Floats:
    """Return what a unit innovation adds to the noise 0 to `count` - 1 steps later.

    This is Kolmogorov's factorisation of the spectrum. The pole at frequency zero is beyond any
    grid, so it is divided out and its own cepstrum, d / lag, is added back. The `inverse`
    weights turn the noise back into innovations.
    """
    size = scipy.fft.next_fast_len(_OVERSAMPLING * count, real=True)
    frequencies = max(size, _FEWEST_FREQUENCIES)
    angles = np.pi * (np.arange(frequencies) + 0.5) / frequencies
    logs = np.log(noise.spectra(values[None], angles.tolist())[0])
    gains = 2 * np.log(2 * np.sin(angles / 2))
    d = np.clip((logs[0] - logs[1]) / (gains[1] - gains[0]), -0.5, 1.5)
    cepstrum = scipy.fft.dct(logs + d * gains)[:count] / (2 * frequencies)
    cepstrum[0] /= 2
    cepstrum[1:] += d / np.arange(1, count)
    # Without damping, weights that never die away would wrap round.
    damping = 1e-12 ** (np.arange(count) / size)
    cepstrum *= -damping if inverse else damping
    weights = np.fft.irfft(np.exp(np.fft.rfft(cepstrum, size)), size)
    return np.asarray(weights[:count] / damping)


def moving_sum(weights: Floats, innovations: Floats) -> Floats:
    size = scipy.fft.next_fast_len(weights.size + innovations.size, real=True)
    product = np.fft.rfft(weights, size) * np.fft.rfft(innovations, size)
    return np.fft.irfft(product, size)[: innovations.size]


def one_draw(record: Record, row: int) -> Record:
    """Return the record with the loudness and season of one kept draw alone."""
    return with_sizes(record, lambda values: values[row : row + 1])


def typical_noise(record: Record) -> int:
    """Return the draw with the median memory."""
    order = np.argsort(record.posterior.noise[:, 0])
    return int(order[order.size // 2])


def variances_ahead(record: Record, row: int, steps: Integers) -> Floats:
    """Return the innovations' expected variance over their mean, `steps` past the last point."""
    variances = np.ones(steps.size)
    if not record.posterior.is_steady:
        variances *= lasting_variances(one_draw(record, row), record.data.values.size - 1 + steps)[
            0
        ]
    if record.posterior.outlook.size:
        excess, fading = record.posterior.outlook[row].astype(float)
        variances *= 1 + excess * (1 - fading) ** steps
    return variances
