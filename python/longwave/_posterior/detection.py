"""How long a record must be before a trend stands out from the noise that was fitted."""

import numpy as np
import pandas as pd

from longwave._posterior.family import mean_curve
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Integers
from longwave._support.checks import check_number
from longwave._support.limits import MIN_POINTS

_MOST_DRAWS = 1000
_LENGTHS = MIN_POINTS * 2 ** np.arange(0, 26.01, 0.25)
# Angles from pi down to far below the longest length's lowest, 24 to the octave.
_LOG_STEP = np.log(2) / 24
_ANGLES = np.pi * np.exp(-_LOG_STEP * (np.arange(24 * 44) + 0.5))
# Past this, the angles are too sparse for a Bessel function's ripple, which is averaged instead.
_RESOLVED = 30
_SIZE_OF_TEST = 0.05
_SHORT_RECORD = 7
_FLEXIBLE = 1.05


def detection_table(
    record: Record, slope: object, acceleration: object, power: object, level: float
) -> "pd.Series[float]":
    """Return the length whose power, averaged over the noise's draws, is that asked for.

    The interval is that of the lengths which the draws would each need.
    """
    record.check_noise_is_whole()
    from scipy.special import ndtri, stdtr, stdtrit

    if (slope is None) == (acceleration is None):
        raise ValueError("Give either the slope or the acceleration that is to be detected.")
    name, degree = ("slope", 1) if acceleration is None else ("acceleration", 2)
    size = abs(check_number(name, slope if acceleration is None else acceleration))
    if size == 0:
        raise ValueError(f"No record can detect a {name} of zero; give the size that matters.")
    chance = check_number("power", power)
    if not 0.1 <= chance < 1:
        raise ValueError(f"power must be from 0.1 up to 1, such as 0.8, not {power!r}.")
    data, noise = record.data, record.posterior.noise
    spectra = record.noise.spectra(noise[:: -(-len(noise) // _MOST_DRAWS)], _ANGLES.tolist())
    if data.errors is not None:
        spectra += np.median(data.errors[~np.isnan(data.values)]) ** 2
    if record.posterior.latent is not None:
        # The slope is the mean's, which moves so much for each unit of the latent level.
        levels, means = mean_curve(record, 0.1, ~record.design.in_trend)
        size /= float(np.mean(np.ptp(means, axis=0) / np.ptp(levels, axis=0)))
    freedom, inflation = _cost_of_learning(record)
    errors = standard_errors(spectra, degree, _LENGTHS) * inflation
    ratios = size * data.grid.step**degree / data.scale / errors
    critical = stdtrit(freedom, 1 - _SIZE_OF_TEST / 2)
    each = _first_reaching(np.log(ratios / (critical + stdtrit(freedom, chance))))
    powers = stdtr(freedom, ratios - critical).mean(axis=0, keepdims=True).clip(max=1 - 1e-15)
    length = _first_reaching(ndtri(powers) - ndtri(chance))[0]
    lower, upper = np.quantile(each, [(1 - level) / 2, (1 + level) / 2], method="inverted_cdf")
    steps = {"length": length, "lower": min(lower, length), "upper": max(upper, length)}
    return pd.Series(steps, name=data.grid.unit) * data.grid.step


def level_errors(record: Record, draws: Integers) -> Floats:
    """Return, for these draws, the standard deviation of the noise's mean over the record.

    It is zero for non-stationary noise, which has no level apart from the record's own.
    """
    record.check_noise_is_whole()
    values, length = record.posterior.noise[draws], record.data.values.size
    spectra = record.noise.spectra(values, _ANGLES.tolist())
    # Close to d = 0.5 the variance grows without bound, from periods that no one asks about.
    spectra[:, _ANGLES * length < 1e-3] = 0
    errors = standard_errors(spectra, 0, np.array([float(length)]))[:, 0]
    return np.where(record.noise.memories(values).max(axis=1) < 0.5, errors, 0)


def long_run_spreads(record: Record, draws: Integers) -> tuple[Floats, Floats]:
    """Return, for these draws, the standard deviations of the noise and of its record's mean.

    Periods far longer than the record count only as much as those about as long.
    """
    record.check_noise_is_whole()
    values, length = record.posterior.noise[draws], record.data.values.size
    angles = _ANGLES[_ANGLES * length > 0.1]
    spectra = record.noise.spectra(values, angles.tolist())
    passed = (np.sin(length * angles / 2) / (length * np.sin(angles / 2))) ** 2
    within = spectra @ ((1 - passed) * angles * _LOG_STEP / np.pi)
    of_mean = np.minimum(spectra[:, np.abs(angles * length - 1).argmin()] / length, within)
    return np.sqrt(within + of_mean), np.sqrt(of_mean)


def standard_errors(spectra: Floats, degree: int, lengths: Floats) -> Floats:
    """Return (spectra, lengths): the error of a least-squares mean, slope or second derivative.

    The coefficient of a Legendre polynomial passes each frequency by a spherical Bessel function.
    """
    from scipy.special import spherical_jn

    x = np.outer(_ANGLES, lengths / 2)
    passed = np.where(x < _RESOLVED, spherical_jn(degree, x) ** 2, 0.5 / x**2)
    # Frequencies above the highest fold back onto those below it.
    passed *= ((_ANGLES / 2 / np.sin(_ANGLES / 2)) ** 2)[:, None]
    variances = spectra @ (passed * (_ANGLES * _LOG_STEP / np.pi)[:, None])
    to_derivative = (2 * degree + 1) * (1, 1, 3)[degree] * (2 / lengths) ** degree
    return np.asarray(np.sqrt(variances) * to_derivative)


def _cost_of_learning(record: Record) -> tuple[Floats, Floats]:
    """Return, by length, the degrees of freedom and the factor of an error that is estimated.

    The logarithm of the estimated error has a variance, from the noise's size and from carrying
    its shape out to the longest period. Student's t with the same variance allows for it. A short
    record cannot rule out far longer memory, nor can flexible noise rule out a bend at the longest
    periods; the factors for these are from simulated fits.
    """
    learned = bool(record.noise.shape_count)
    from_shape = learned * 6 / np.pi**2 * (np.log(_LENGTHS) - 1.5) ** 2
    factor = (1 + learned * _SHORT_RECORD / _LENGTHS) * _FLEXIBLE**record.noise.is_flexible
    return (_LENGTHS - 2) / (1 + 2 * from_shape), factor


def _first_reaching(curves: Floats) -> Floats:
    """Return the length at which each curve first rises to zero, or infinity."""
    reached = curves >= 0
    after = reached.argmax(axis=1)
    before, rows = np.maximum(after - 1, 0), np.arange(len(curves))
    low, high = curves[rows, before], curves[rows, after]
    share = np.divide(low, low - high, out=np.zeros(len(rows)), where=after > 0)
    lengths = _LENGTHS[before] * (_LENGTHS[after] / _LENGTHS[before]) ** share
    return np.asarray(np.where(reached.any(axis=1), lengths, np.inf))
