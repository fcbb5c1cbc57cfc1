"""Gaps, for the estimators that need every point: multiple imputation (Rubin 1987).

Straight lines across gaps would push d up, and closing gaps up would push it down.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from longwave._core import memory as _core
from longwave._core.noise import NoiseModel
from longwave._model.process import simulate
from longwave._support.arrays import Floats, Integers
from longwave._tools.memory import arma, exact
from longwave._tools.memory.finding import Finding, Parameter
from longwave._tools.memory.fourier import WANDERS, whittle_peaks
from longwave._tools.memory.likelihood import LAST_STATIONARY_D
from longwave._tools.memory.sample import Sample, check_power

_FILLS = 20
_MOST_MISSING = 1 / 3
_NOTABLE_MISSING = 0.1
_MOST_POINTS_WITH_AR = 10_000
# The exact likelihood costs the cube of the number of gaps.
_MOST_GAPS_FACTORED = 600
_WARMUP = 8
_MOST_STEPS = 300


def check_fillable(sample: Sample) -> None:
    """Refuse a series whose fills would say more than its observations."""
    if sample.gaps.size > _MOST_MISSING * sample.size:
        raise ValueError(
            f"{sample.gaps.size:,} of the {sample.size:,} points of y are missing, and this method "
            "takes at most a third; use method='exact', or fit."
        )


def draw_fills(sample: Sample) -> list[Floats]:
    """Draw the missing values several times from a fitted model, the same way at every call."""
    rng = np.random.default_rng(0)
    if sample.gaps.size > _MOST_GAPS_FACTORED:
        return _fills_in_turn(sample, rng)
    likelihood, (peak, *_) = exact.restricted_peaks(sample, _model_for(sample))
    return [likelihood.regression(point).draw_gaps(rng) for point in _plausible(peak, _FILLS, rng)]


def _fills_in_turn(sample: Sample, rng: np.random.Generator) -> list[Floats]:
    """Draw the model given the fills, and the fills given the model (Tanner and Wong 1987)."""
    check_power(sample.periodogram().power())
    search, fills = _model_for(sample), [np.zeros(sample.gaps.size)]
    for _ in range(_WARMUP + _FILLS):
        whole = sample.completed(fills[-1])
        differences = int(whole.periodogram().fit_fractional().d > WANDERS)
        point = _plausible(whittle_peaks(whole, differences, search)[0], 1, rng)[0]
        fills.append(fills[-1] + draw_moves(whole, sample.gaps, search, point, rng))
    return fills[-_FILLS:]


def draw_moves(
    sample: Sample, gaps: Integers, search: arma.Search, point: Floats, rng: np.random.Generator
) -> Floats:
    """Draw how far to move the residuals at `gaps`, given the rest, in about n log n steps.

    Simulated noise has the right errors of interpolation, so they are added to the interpolated
    values. The noise's variance is taken from the residuals as they stand.
    """
    from scipy.sparse.linalg import LinearOperator, cg

    values, differences = sample.residual, int(point[0] > LAST_STATIONARY_D)
    precision = _core.Precision(len(values) - differences)
    precision.set_noise(search.model, [max(point[0] - differences, -0.5), *point[1:]])

    def precise(series: Floats) -> Floats:
        product = precision.times(np.diff(series, differences))
        return -np.diff(product, prepend=0, append=0) if differences else product

    # The mean's coefficients are integrated out. Increments have lost the level already.
    means = np.vstack([sample.basis.T, np.ones((1 - differences, len(values)))])
    loads = np.array([precise(column) for column in means]).reshape(means.shape)
    explained = np.linalg.solve(loads @ means.T, loads)

    def weighted(series: Floats) -> Floats:
        return np.asarray(precise(series) - (loads @ series) @ explained)

    def among_gaps(moves: Floats) -> Floats:
        return weighted(np.bincount(gaps, moves, len(values)))[gaps]

    d, *ar = search.natural(point)
    variance = float(values @ weighted(values)) / rng.chisquare(len(values) - differences)
    noise = simulate(len(values), d=d, ar=ar, sigma2=variance, seed=int(rng.integers(2**32)))
    exact_map, rough_inverse = (
        LinearOperator((gaps.size, gaps.size), each, dtype=float)
        for each in (among_gaps, partial(_run_by_run, _runs(gaps), d, ar))
    )
    target = weighted(noise - values)[gaps]
    moves, unsettled = cg(exact_map, target, rtol=1e-6, maxiter=_MOST_STEPS, M=rough_inverse)
    if unsettled:
        raise ValueError("The gaps in y are too long to fill for this method; use fit.")
    return np.asarray(moves)


def _runs(gaps: Integers) -> list[Integers]:
    """Return, for each length, the ranks of the runs of successive gaps with that length."""
    starts = np.flatnonzero(np.diff(gaps, prepend=-2) > 1)
    lengths = np.diff(starts, append=gaps.size)
    return [starts[lengths == length, None] + np.arange(length) for length in np.unique(lengths)]


def _run_by_run(runs: list[Integers], d: float, ar: list[float], values: Floats) -> Floats:
    """Apply the covariance given the observed points, roughly: sines nearly diagonalise a run's."""
    from scipy.fft import dst, idst

    result = np.empty_like(values)
    for ranks in runs:
        waves = np.exp(1j * np.linspace(0, np.pi, ranks.shape[1] + 2)[1:-1])
        spectrum = np.abs(1 - waves) ** (-2 * d) / np.abs(1 - sum(ar) * waves) ** 2
        result[ranks] = idst(spectrum * dst(values[ranks], 1), 1)
    return result


def _model_for(sample: Sample) -> arma.Search:
    with_ar = sample.size <= _MOST_POINTS_WITH_AR
    return arma.Search(NoiseModel("arfima(1,d,0)")) if with_ar else arma.FRACTIONAL


def _plausible(peak: arma.Peak, count: int, rng: np.random.Generator) -> Floats:
    points = rng.multivariate_normal(peak.point, peak.covariance, count, method="cholesky")
    points[:, 0] = np.clip(points[:, 0], *exact.D_RANGE)
    points[:, 1:] = np.clip(points[:, 1:], -arma.PARTIAL_LIMIT, arma.PARTIAL_LIMIT)
    return points


def pooled(
    estimator: Callable[[Sample], Finding], sample: Sample, fills: list[Floats], width: float
) -> Finding:
    """Average over the fills, adding the spread between them to each standard error."""
    findings = [estimator(sample.completed(moves)) for moves in fills]
    parameters = {}
    for name in findings[0].parameters:
        rows = [finding.parameters[name] for finding in findings]
        estimates = np.array([row.estimate for row in rows])
        within = np.mean([row.se**2 for row in rows])
        se = math.sqrt(within + (1 + 1 / len(rows)) * estimates.var(ddof=1))
        parameters[name] = Parameter.normal(estimates.mean(), se, width).reaching(
            float(np.mean([row.lower for row in rows])), float(np.mean([row.upper for row in rows]))
        )
    typical = sorted(findings, key=lambda finding: finding.d.estimate)[len(findings) // 2]
    warnings = list(typical.warnings)
    if sample.gaps.size > _NOTABLE_MISSING * sample.size:
        warnings.append(
            f"{sample.gaps.size / sample.size:.0%} of the points are missing and were drawn from a "
            "fitted ARFIMA model, which pulls the estimate towards that model's; compare it with "
            "the exact method, which needs no filling."
        )
    variances = [finding.sigma2 for finding in findings if finding.sigma2 is not None]
    return replace(
        typical,
        parameters=parameters,
        settings={**typical.settings, "fills": len(fills)},
        warnings=warnings,
        sigma2=float(np.mean(variances)) if variances else None,
    )
