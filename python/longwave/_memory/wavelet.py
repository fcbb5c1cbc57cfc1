"""Wavelet variance by scale, and Tse, Anh and Tieng's estimator W(K)."""

import numpy as np

from longwave import wavelets
from longwave._checks import check_choice, check_count
from longwave._core import memory as _core
from longwave._memory.finding import Finding, Parameter
from longwave._memory.fourier import WANDERS
from longwave._memory.sample import Floats, Sample, check_power

DEFAULT_WAVELET = "db2"


def default_first_level(n: int) -> int:
    """Fine levels bend away from the power law; this keeps that bias below half the error."""
    return max(2, 2 + (n.bit_length() - 8) // 5)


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
    wavelet: str = DEFAULT_WAVELET,
    boundary: str | None = None,
) -> Finding:
    """Fit independent coefficients whose variance grows as 4^(level d), from `first_level` up."""
    n = sample.size
    first = check_count(
        "first_level", default_first_level(n) if first_level is None else first_level
    )
    if boundary is not None:
        check_choice("boundary", boundary, ("periodic", "interval"))
    used = boundary or ("periodic" if n.bit_count() == 1 else "interval")
    fit = _fit(sample.noise(), first, wavelet, used)
    if fit.d > WANDERS:
        # The ends of a wandering series do not meet, and its mean is better fitted to increments.
        used = boundary or "interval"
        if boundary or len(level_mean_squares(sample.noise(), wavelet, used)[1]) > first:
            fit = _fit(np.cumsum(np.append(0, sample.noise(1))), first, wavelet, used)
        else:
            used = "periodic"
    warnings = []
    if fit.d > 0.9 and (used == "periodic" or wavelet == "haar"):
        warnings.append(
            "The Haar wavelet and the periodic transform cannot show a d above 1; "
            "use a longer wavelet with the interval boundary, or another method."
        )
    settings: dict[str, int | str] = {"first_level": first, "wavelet": wavelet, "boundary": used}
    return Finding({"d": Parameter.normal(fit.d, fit.se, width)}, settings, warnings)


def _fit(series: Floats, first: int, wavelet: str, boundary: str) -> _core.PowerLaw:
    mean_squares, counts = level_mean_squares(series, wavelet, boundary)
    if len(counts) <= first:
        advice = "lower first_level" if len(counts) > 1 else "use another method"
        raise ValueError(
            f"The wavelet estimator needs levels {first} and {first + 1}, but {len(series):,} "
            f"points give only {len(counts)} with {wavelet}; {advice}."
        )
    kept = slice(first - 1, None)
    check_power(mean_squares[kept])
    exponents = np.log(4) * np.arange(first, len(counts) + 1)
    return _core.fit_power_law(mean_squares[kept], exponents, counts[kept])
