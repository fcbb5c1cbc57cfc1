"""Exact Gaussian maximum likelihood, with covariates, AR and MA terms and gaps."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from longwave._core.likelihood import LeastSquares, Likelihood
from longwave._model.search import D_RANGE, PARTIAL_LIMIT, SINGULAR
from longwave._support.arrays import Floats
from longwave._tools.memory import arma
from longwave._tools.memory.finding import Finding, Parameter
from longwave._tools.memory.fourier import WANDERS, whittle_covariance, whittle_peaks
from longwave._tools.memory.sample import Sample, check_power

MOST_GAPS = 5000
MOST_POINTS_WITH_ARMA = 50_000

# Whittle peaks this far below the best, in log-likelihood, are not worth refining.
_HOPELESS = 8
_STEP = 5e-4
_NUDGE = 1e-3
_STATIONARY_RANGE = (D_RANGE[0], 0.5 - 1e-6)


def exact(sample: Sample, width: float, *, search: arma.Search = arma.FRACTIONAL) -> Finding:
    """Estimates and standard errors are maximum likelihood's, and intervals the restricted one's.

    Fitting a mean pulls the maximum of the plain likelihood down, and holds it below d = 1/2. The
    restricted likelihood has neither fault, and from 1/2 on it is the only one.
    """
    if sample.gaps.size > MOST_GAPS:
        raise ValueError(
            f"y has {sample.gaps.size:,} missing points, and the exact method takes at most "
            f"{MOST_GAPS:,}; use another method, or fit."
        )
    if search.ar + search.ma and sample.size > MOST_POINTS_WITH_ARMA:
        raise ValueError(
            f"With AR or MA terms the exact method takes at most {MOST_POINTS_WITH_ARMA:,} points, "
            f"not {sample.size:,}; use `method='whittle'`, which is as good at such a length."
        )
    likelihood = sample.likelihood(search.model)
    peaks = restricted_peaks(sample, search, likelihood)
    parameters, warnings = arma.describe(peaks, search, width)
    fit = search.fit(likelihood, peaks[0].point)
    sigma2, log_likelihood = float(fit.squares[0] / fit.freedom), None
    parameters |= _coefficients(sample, fit, sigma2, width)

    if stationary := fit.has_level:
        objective = partial(_cost, search, likelihood, restricted=False)
        point, value = search.minimise(objective, peaks[0].point, _STATIONARY_RANGE)
        covariance = _covariance(objective, point, _STATIONARY_RANGE, sample, search)
        fit = search.fit(likelihood, point)
        sigma2 = float(fit.squares[0] / fit.count)
        plain = arma.Peak(point, value, covariance).parameters(search, width)
        plain |= _coefficients(sample, fit, sigma2, width)
        for name, own in plain.items():
            interval = replace(parameters[name], estimate=own.estimate, se=own.se)
            parameters[name] = interval.reaching(own.estimate, own.estimate)
        log_likelihood = -value - fit.count * math.log(sample.scale)
    if not D_RANGE[0] + 0.005 < parameters["d"].estimate < D_RANGE[1] - 0.005:
        advice = "sum" if stationary else "difference"
        warnings.append(
            f"d is at the limit of the exact method, which covers -0.5 to 1.5, and may lie beyond "
            f"it; {advice} the series or use `method='whittle'`."
        )
    settings: dict[str, int | str] = {
        "noise": str(search.model),
        "differences": int(not stationary),
    }
    return Finding(parameters, settings, warnings, sigma2 * sample.scale**2, log_likelihood)


def _cost(search: arma.Search, likelihood: Likelihood, point: Floats, *, restricted: bool) -> float:
    try:
        fit = search.fit(likelihood, point)
    except ValueError:
        return SINGULAR
    return -float((fit.restricted if restricted else fit.plain)[0])


def restricted_peaks(
    sample: Sample, search: arma.Search, likelihood: Likelihood
) -> list[arma.Peak]:
    """Return the local maxima of the restricted likelihood, the best first."""
    check_power(sample.periodogram().power())
    objective = partial(_cost, search, likelihood, restricted=True)
    differences = int(sample.periodogram().fit_fractional().d > WANDERS)
    rough = whittle_peaks(sample, differences, search)
    starts = [peak.point for peak in rough if peak.value < rough[0].value + _HOPELESS]
    if not all(D_RANGE[0] < start[0] < D_RANGE[1] for start in starts) and len(starts[0]) > 1:
        starts.append(search.starts(0.5)[0])
    found = arma.distinct([search.minimise(objective, start) for start in starts])
    return arma.ranked(
        arma.Peak(point, value, _covariance(objective, point, D_RANGE, sample, search))
        for point, value in found
    )


def _covariance(
    objective: Callable[[Floats], float],
    point: Floats,
    d_range: tuple[float, float],
    sample: Sample,
    search: arma.Search,
) -> Floats:
    """Return the inverse of the observed information or, at a bound, of the expected."""
    inside = d_range[0] + _STEP < point[0] < d_range[1] - _STEP
    if inside and np.all(np.abs(point[1:]) < PARTIAL_LIMIT - _STEP):
        steps, middle = _STEP * np.eye(len(point)), objective(point)

        def bend(step: Floats) -> float:
            return (objective(point + step) + objective(point - step) - 2 * middle) / _STEP**2

        hessian = np.diag([bend(step) for step in steps])
        for i, j in combinations(range(len(point)), 2):
            hessian[i, j] = hessian[j, i] = (
                bend(steps[i] + steps[j]) - hessian[i, i] - hessian[j, j]
            ) / 2
        if np.linalg.eigvalsh(hessian)[0] > 1e-2:
            return np.asarray(np.linalg.inv(hessian), dtype=float)
    observed_share = 1 - sample.gaps.size / sample.size
    return whittle_covariance(sample.periodogram(), search, point) / observed_share


def _coefficients(
    sample: Sample, fit: LeastSquares, sigma2: float, width: float
) -> dict[str, Parameter]:
    """Return the mean's coefficients, with the names and units that `fit` gives them."""
    count, has_level = len(sample.fitted), fit.has_level
    to_user = np.eye(count + has_level)
    to_user[:count, :count] = np.linalg.inv(sample.triangle)
    if has_level:
        centres = np.append(sample.design.centres, [0.0] * (sample.trend == "linear"))
        to_user[count, :count] = -(sample.means + centres) @ to_user[:count, :count]
    to_user = np.roll(to_user, int(has_level), axis=1) * sample.scale  # The level comes first.
    values = to_user @ (fit.coefficients[:, 0] + np.append([0.0] * has_level, sample.fitted))
    # The covariance is kept as a factor, because its entries can overflow where errors do not.
    factor = to_user @ np.linalg.inv(np.linalg.cholesky(fit.gram)).T * math.sqrt(sigma2)

    def parameter(value: float, loadings: Floats) -> Parameter:
        return Parameter.normal(value, math.hypot(*loadings), width)

    found = {}
    if has_level:
        found["intercept"] = parameter(values[count] + sample.centre, factor[count])
    if sample.trend == "linear":
        found["slope"] = parameter(values[count - 1], factor[count - 1])
    # The delta method, by a small step along each independent source of error.
    moved = values[:, None] + np.column_stack([np.zeros(len(values)), _NUDGE * factor])
    for name, (value, *nudged) in sample.design.parameters(moved).items():
        if np.any(np.array(nudged) != value):  # A cycle of two steps has no phase to estimate.
            found[name] = parameter(value, (np.array(nudged) - value) / _NUDGE)
    return found
