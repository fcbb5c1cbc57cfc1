"""The noise's standard deviation at each level of a transform, finest level first."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from longwave import wavelets
from longwave._core.shrinkage import robust_sd
from longwave._support.arrays import Floats

# Beyond these levels the variance grows by a nearly constant factor.
_INTEGRATED_LEVELS = 7
_NODES = 1024
_QUIET_SHARE = 0.7
# For a series of unit variance. The run is longer than any filter's echo of a few jumps.
_STILL, _FEW_STILL, _LONG_RUN = 1e-9, 0.98, 32
# Normal noise cut off at this many standard deviations keeps this share of its variance.
_TRIM, _TRIMMED_VARIANCE = 2.5, 0.9113
_CANDIDATE_D = np.linspace(-0.45, 1.45, 39)


def spread_of(details: Floats, spread: str) -> float:
    """Return the "mad" or "sd" estimate of one level's noise."""
    if spread == "sd" and len(details) > 1:
        return float(np.std(details, ddof=1))
    return robust_sd(details)


def without_stalls(details: list[Floats]) -> list[Floats]:
    """Drop the times at which the series is constant or straight, if the rest is noisy.

    A clean signal is mostly such stretches too, but what lies between them is brief.
    """
    moving = np.abs(details[0]) > _STILL
    edges = np.flatnonzero(np.diff(moving, prepend=False, append=False)).reshape(-1, 2)
    if moving.mean() > _FEW_STILL or np.diff(edges).max(initial=0) < _LONG_RUN:
        return details
    kept = [w[moving[np.arange(len(w)) * len(moving) // len(w)]] for w in details]
    return [part if len(part) > 1 else w for part, w in zip(kept, details, strict=True)]


def growth_by_level(wavelet: str, d: float, levels: int) -> Floats:
    """Return each level's standard deviation over the finest's, for ARFIMA(0, d, 0) noise."""
    sines, weights = _level_weights(wavelet)
    variances = weights @ sines ** (-2 * d)
    first = np.sqrt(variances / variances[0])
    rest = first[-1] * (first[-1] / first[-2]) ** np.arange(1, levels - len(first) + 1)
    return np.concatenate([first, rest])[:levels]


def estimate_d(details: Sequence[Floats], wavelet: str, *, differenced: bool) -> float:
    """Return the d that explains how the noise grows from the finest level to the next.

    Coarser levels hold too much of the signal. So do these two near its jumps and spikes, which
    the third level finds without biasing them.
    """
    finest = list(details[:2])
    if len(details) > 2:
        energy = np.convolve(details[2] ** 2, [0.5, 1, 0.5])[1:-1]
        quiet = energy <= np.quantile(energy, _QUIET_SHARE)
        finest = [w[quiet[np.arange(len(w)) * len(quiet) // len(w)]] for w in finest]
    spreads = [_trimmed_sd(level) for level in finest]
    if len(spreads) < 2 or not all(spreads):
        return 0.0
    growths = _first_growths(wavelet, differenced)
    return round(float(np.interp(spreads[1] / spreads[0], growths, _CANDIDATE_D)), 3)


def _trimmed_sd(details: Floats) -> float:
    """Nearly as robust as the MAD, with half its variance."""
    sd, squares = robust_sd(details), details**2
    for _ in range(3):
        sd = float(np.sqrt(squares[squares <= (_TRIM * sd) ** 2].mean() / _TRIMMED_VARIANCE))
    return sd


@cache
def _first_growths(wavelet: str, differenced: bool) -> Floats:
    return np.array([growth_by_level(wavelet, d - differenced, 2)[1] for d in _CANDIDATE_D])


@cache
def _level_weights(wavelet: str) -> tuple[Floats, Floats]:
    """Return a quadrature for each level's variance, which unlike the autocovariance has any d."""
    # Nodes crowd towards frequency zero, where the coarse levels and the spectrum's pole lie.
    root = (np.arange(_NODES) + 0.5) / _NODES
    frequencies = np.pi * root**3
    taps = wavelets.filters(wavelet)
    passed, weights = root**2, []
    for level in range(_INTEGRATED_LEVELS):
        delay = np.exp(-1j * frequencies * 2**level)
        weights.append(passed * np.abs(np.polyval(taps.high, delay)) ** 2)
        passed = passed * np.abs(np.polyval(taps.low, delay)) ** 2
    return 2 * np.sin(frequencies / 2), np.array(weights)
