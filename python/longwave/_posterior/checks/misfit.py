"""Checks on the noise model, from its variance in each wavelet octave."""

import numpy as np

from longwave._posterior.posterior import Diagnostics
from longwave._posterior.record import Record
from longwave._support.arrays import Draws, Flags, Floats

# Thresholds, in standard normal deviates. docs/noise.md gives how often they are passed.
_BEND = 2.3
_ANY_DEPARTURE = 3.1
_BEND_OVER_ALL_SCALES = 2.0
_CORROBORATION = 1.4
_FITS_WELL = 2.6
# A trend that multiplies an octave's variance by more than this has detail of its own.
_DETAILED_TREND = 2.0
_GROSS_FACTOR, _BEYOND_DOUBT = 2.0, 6.0
_COARSE_COEFFICIENTS = 22


def gross_misfit(found: Diagnostics) -> bool:
    """Say whether the variance in some octave is wrong by a large factor, beyond all doubt."""
    return bool(grossly_off(found.octave_count.mean(axis=0), found.octave_ratio.mean(axis=0)))


def grossly_off(count: Floats, ratio: Floats) -> Flags:
    """The same for many series, with octaves along the last axis."""
    far = (ratio > _GROSS_FACTOR) | (ratio < 1 / _GROSS_FACTOR)
    deviates = _as_deviate(ratio[far], np.broadcast_to(count, ratio.shape)[far])
    far[far] = np.abs(deviates) > _BEYOND_DOUBT
    return np.asarray(far.any(axis=-1))


def misfit_warning(record: Record, found: Diagnostics) -> str | None:
    """Return a sentence if the variance by octave departs from the noise model's."""
    draws, noise = record.draws, str(record.noise)
    all_counts, fitted = found.octave_count.mean(axis=0), found.octave_fitted.mean(axis=0)
    all_observed = found.octave_observed.mean(axis=0) / fitted
    # In the coarsest octaves a free trend cannot be told from the noise.
    fine = np.cumsum(all_counts[::-1])[::-1] > _COARSE_COEFFICIENTS
    count, ratios, observed = all_counts[fine], found.octave_ratio.T[fine], all_observed[fine]
    if count.size < 2:
        return None
    free = bool(found.trend_size.any())
    detailed = free and bool((observed > _DETAILED_TREND * ratios.mean(axis=1)).any())

    scores = _as_deviate(ratios, count[:, None])
    bend = _contrast(scores, count, degree=2 if "d" in draws else 1, cautious=detailed)
    departure = float(_as_deviate(np.mean(scores.mean(axis=1) ** 2), count.size - 1))
    bend *= not record.noise.is_flexible
    misfits = abs(bend) > _BEND or departure > _ANY_DEPARTURE or gross_misfit(found)

    # The sharpest test takes in the longest periods too, where a power law is easily extended.
    is_power_law = noise in ("arfima(0,d,0)", "power-law", "fgn")
    if is_power_law and not detailed and not misfits:
        overall, rest = _curvature(all_counts, all_observed)
        # A real trend also bends the spectrum upwards, but abruptly, and not at fine scales.
        like_noise = not free or (rest < _FITS_WELL and bend > _CORROBORATION)
        misfits = overall < -_BEND or (overall > _BEND_OVER_ALL_SCALES and like_noise)
        bend = overall
    if not misfits:
        return None
    name = "flexible noise model" if record.noise.is_flexible else f"noise model {noise}"
    return (
        f"The {name} misfits: the variance by scale departs from it, so d and the "
        f"intervals may mislead; {_advice(record, bend, is_power_law, free)}."
    )


def _advice(record: Record, bend: float, is_power_law: bool, free: bool) -> str:
    if record.noise.is_flexible:
        return "see `plot_spectrum()` for a period that stands out, and give it in `cycles=`"
    noise, general = record.noise, '`noise="flexible"`'
    if record.noise_comparison is not None:
        return f"see `plot_diagnostics()` for a cycle or a scale that stands out, or try {general}"
    general += ' or `noise="auto"`'
    if not is_power_law or abs(bend) < _BEND_OVER_ALL_SCALES:
        return f"see `plot_diagnostics()` for a cycle or a scale that stands out, or try {general}"
    if bend < 0:
        return f'try an AR term, as in `noise="arfima(1,d,0)"`, or {general}'
    return f'try `noise="{noise}+white"` or {general}' + ', or `trend="wavelet"`' * (not free)


def _as_deviate(mean_square: Floats | float, count: Floats | int) -> Floats:
    """Turn a mean of `count` squared standard normals into one (Wilson and Hilferty)."""
    variance = 2 / (9 * count)
    return np.asarray((np.cbrt(mean_square) - 1 + variance) / np.sqrt(variance))


def _polynomials(count: Floats, degree: int) -> Floats:
    """Return orthonormal columns: powers of the octave, weighted by the root of its count."""
    powers = np.vander(np.arange(count.size, dtype=float), degree + 1, increasing=True)
    basis, triangle = np.linalg.qr(np.sqrt(count)[:, None] * powers)
    return np.asarray(basis * np.sign(np.diag(triangle)))


def _contrast(scores: Floats, count: Floats, *, degree: int, cautious: bool) -> float:
    """Return the deviate of the polynomial term of `degree` in `scores` (octaves, draws)."""
    if count.size <= degree:
        return 0.0
    values = _polynomials(count, degree)[:, degree] @ scores
    # Under a correct model one draw's value has unit variance. What varies from draw to draw, by
    # gaps, grids and fitted terms, is therefore missing from the variance of their mean.
    return float(values.mean() / (1 if cautious else np.sqrt(max(1 - values.var(), 0.55))))


def _curvature(count: Floats, ratio: Floats) -> tuple[float, float]:
    """Return deviates for a quadratic term in the log variance, and for what that leaves."""
    root, basis = np.sqrt(count), _polynomials(count, 2)
    logs = np.log(np.maximum(ratio, 1e-12))
    deviances = []
    for columns in (basis[:, :2], basis):
        smoother = (columns / root[:, None]) @ (columns.T * root)
        fit = smoother @ logs
        for _ in range(12):  # Fisher scoring, damped so that a huge trend cannot throw it.
            fit += 0.8 * smoother @ np.expm1(np.minimum(logs - fit, 1.5))
        deviances.append(float(count @ (np.expm1(logs - fit) - (logs - fit))))
    bend = np.copysign(np.sqrt(max(deviances[0] - deviances[1], 0)), basis[:, 2] @ (root * fit))
    spare = max(count.size - 3, 1)
    return float(bend), float(_as_deviate(deviances[1] / spare, spare))


def trend_or_memory_warning(draws: Draws, trend_size: Floats) -> str | None:
    """Return a sentence if d depends much on how much detail the trend is given."""
    if "d" not in draws or not trend_size.size:
        return None
    d = np.ravel(draws["d"])[np.argsort(np.ravel(trend_size), kind="stable")]
    fifth = max(1, d.size // 5)
    plain, detailed = d[:fifth].mean(), d[-fifth:].mean()
    if plain - detailed < max(0.1, 1.5 * d.std()):
        return None
    return (
        f"The data cannot tell trend from memory: d is about {plain:.2f} if the trend is plain and "
        f"{detailed:.2f} if it is detailed, and the intervals allow for both; if you know that the "
        'trend is a line, say so with `trend="linear"`, and name any known jumps in `steps=`.'
    )
