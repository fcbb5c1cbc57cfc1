"""Wavelet variance by scale, and Tse, Anh and Tieng's estimator W(K)."""

import numpy as np

from longwave import wavelets
from longwave._core import memory as _core
from longwave._support.arrays import Floats
from longwave._support.checks import check_count
from longwave._tools.memory.finding import Finding, Parameter, differenced_as_needed
from longwave._tools.memory.sample import Sample, check_power

DEFAULT_WAVELET = "db2"
# Past this d the increments, with d - 1, follow the power law more closely than the series does.
_WANDERS = 0.75
_BENT_LEVELS = 8
# Fewer points than this leave db2 under three levels on the interval.
_SHORT = 48


def default_first_level(n: int) -> int:
    """Fine levels bend away from the power law; this keeps that bias below half the error."""
    return 1 if n < _SHORT else max(2, 2 + (n.bit_length() - 8) // 5)


def level_mean_squares(series: Floats, wavelet: str, boundary: str) -> tuple[Floats, Floats]:
    """Return the mean square of each level's coefficients, finest first, and their number."""
    details = wavelets.dwt(series, wavelet, boundary=boundary).details.values()
    counts = np.array([len(level) for level in details], dtype=float)
    return np.array([level @ level for level in details]) / counts, counts


def wavelet_likelihood(
    sample: Sample,
    width: float,
    *,
    first_level: int | None = None,
    wavelet: str | None = None,
    boundary: str | None = None,
) -> Finding:
    """Fit independent coefficients whose variance grows as 4^(level d), from `first_level` up.

    That law holds only in the limit, so the interval reaches further on one side by the bias.
    """
    n = sample.size
    first = check_count(
        "first_level", default_first_level(n) if first_level is None else first_level
    )
    if wavelet is None:
        wavelet = "haar" if n < _SHORT else DEFAULT_WAVELET
    if boundary is None:
        boundary = "periodic" if n.bit_count() == 1 else "interval"

    def estimate(differences: int) -> Finding:
        # Only the periodic transform needs the increments' padding.
        series = sample.noise(differences)[: n if boundary == "periodic" else n - differences]
        mean_squares, counts = level_mean_squares(series, wavelet, boundary)
        if len(counts) <= first:
            advice = "lower first_level" if len(counts) > 1 else "use another method"
            raise ValueError(
                f"The wavelet estimator needs levels {first} and {first + 1}, but {n:,} points "
                f"give only {len(counts)} with {wavelet}; {advice}."
            )
        check_power(mean_squares[first - 1 :])
        fit = _fit(mean_squares, counts, first)
        d = Parameter.normal(fit.d + differences, fit.se, width)
        bias = _bias(fit.d, counts, first, wavelet)
        return Finding(
            {"d": d.reaching(d.lower - bias, d.upper - bias)},
            {"first_level": first, "wavelet": wavelet, "boundary": boundary},
        )

    return differenced_as_needed(estimate, above=_WANDERS)


def _fit(mean_squares: Floats, counts: Floats, first: int) -> _core.PowerLaw:
    exponents = np.log(4) * np.arange(first, len(counts) + 1)
    return _core.fit_power_law(mean_squares[first - 1 :], exponents, counts[first - 1 :])


def _bias(d: float, counts: Floats, first: int, wavelet: str) -> float:
    """Return the estimator's error on the exact level variances of ARFIMA(0, d, 0)."""
    d = min(max(d, -0.49), 0.49)
    bent = wavelets.level_variances(min(len(counts), _BENT_LEVELS), wavelet, d=d)
    straight = bent[len(bent)] * 4 ** (d * np.arange(1, len(counts) - len(bent) + 1))
    return _fit(np.append(list(bent.values()), straight), counts, first).d - d
