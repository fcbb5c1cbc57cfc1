"""Estimators that work on the periodogram: Whittle, local Whittle and GPH."""

import math

import numpy as np

from longwave._core import memory as _core
from longwave._support.arrays import Floats
from longwave._support.checks import check_count
from longwave._tools.memory import arma
from longwave._tools.memory.finding import Finding, Parameter, differenced_as_needed
from longwave._tools.memory.sample import Sample, check_power

# Periodogram estimators are normal only below d = 3/4, and stick at 1 above it.
WANDERS = 0.6
_WHITTLE_RANGE = (-1.5, 2.0)


def local_whittle(sample: Sample, width: float, *, frequencies: int | None = None) -> Finding:
    """Robinson's (1995) estimator, with Hurvich and Chen's finite-sample standard error."""
    count = _frequencies(sample.size, frequencies, 0.65)

    def estimate(differences: int) -> Finding:
        power, angles = _lowest(sample, differences, count)
        fit = _core.fit_power_law(power, -2 * np.log(angles), np.full(len(power), 2.0))
        d = Parameter.normal(fit.d + differences, fit.se, width)
        return Finding({"d": d}, {"frequencies": len(power)})

    return differenced_as_needed(estimate, above=WANDERS)


def gph(sample: Sample, width: float, *, frequencies: int | None = None) -> Finding:
    """Geweke and Porter-Hudak's (1983) regression of the log periodogram."""
    count = _frequencies(sample.size, frequencies, 0.5)

    def estimate(differences: int) -> Finding:
        power, angles = _lowest(sample, differences, count)
        x = -2 * np.log(2 * np.sin(angles / 2))
        x -= x.mean()
        slope = x @ np.log(power) / (x @ x)
        d = Parameter.normal(slope + differences, math.pi / math.sqrt(6 * x @ x), width)
        return Finding({"d": d}, {"frequencies": len(x)})

    return differenced_as_needed(estimate, above=WANDERS)


def whittle(sample: Sample, width: float, *, search: arma.Search = arma.FRACTIONAL) -> Finding:
    """Whittle's likelihood of ARFIMA(p, d, q), over all frequencies."""

    def estimate(differences: int) -> Finding:
        periodogram = sample.periodogram(differences)
        check_power(periodogram.power())
        peaks = whittle_peaks(sample, differences, search)
        parameters, warnings = arma.describe(peaks, search, width)
        best = peaks[0].point
        sigma2 = periodogram.whittle(search.model, [best[0] - differences, *best[1:]]).sigma2
        return Finding(parameters, {"noise": str(search.model)}, warnings, sigma2 * sample.scale**2)

    return differenced_as_needed(estimate, above=WANDERS)


def whittle_peaks(sample: Sample, differences: int, search: arma.Search) -> list[arma.Peak]:
    """Return the local maxima of Whittle's likelihood, the best first."""
    periodogram = sample.periodogram(differences)
    fractional = periodogram.fit_fractional()
    if not search.ar + search.ma:
        d, variance = fractional.d + differences, fractional.se**2
        return [arma.Peak(np.array([d]), 0.0, np.array([[variance]]))]

    def objective(point: Floats) -> tuple[float, Floats]:
        terms = periodogram.whittle(search.model, point.tolist())
        return terms.value, terms.gradient

    found = [
        search.minimise(objective, start, _WHITTLE_RANGE, gradient=True)
        for start in search.starts(fractional.d)
    ]
    return arma.ranked(
        arma.Peak(point, value, whittle_covariance(periodogram, search, point)).moved(differences)
        for point, value in arma.distinct(found)
    )


def whittle_covariance(
    periodogram: _core.Periodogram, search: arma.Search, point: Floats
) -> Floats:
    """Return the inverse of the expected information, which does not depend on d."""
    information = periodogram.whittle(search.model, [0, *point[1:]]).information
    # AR and MA terms that cancel leave it singular. The ridge is far weaker than their bounds.
    return np.asarray(np.linalg.inv(information + 1e-4 * np.eye(len(point))), dtype=float)


def _frequencies(n: int, given: int | None, exponent: float) -> int:
    if given is None:
        return int(n**exponent)
    return check_count("frequencies", given, least=3, most=(n - 1) // 2)


def _lowest(sample: Sample, differences: int, count: int) -> tuple[Floats, Floats]:
    """Return the power at the lowest frequencies and their angles, allowing for the fitted mean."""
    power = sample.periodogram(differences).power()[:count]
    check_power(power)
    left = 1 - sample.leverage(differences, count)
    kept = np.flatnonzero((left > 0.5) & (power > 1e-24))  # Whole numbers can cancel exactly.
    if len(kept) < 3:
        raise ValueError(
            "The covariates, cycles and steps take up the lowest frequencies of y; "
            "raise frequencies, or use `method='exact'`."
        )
    return power[kept] / left[kept], (kept + 1.0) * (2 * math.pi / sample.size)
