"""Gaps, for the estimators that need every point: multiple imputation (Rubin 1987).

Straight lines across gaps would push d up, and closing gaps up would push it down.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from longwave._core.noise import NoiseModel
from longwave._model.search import D_RANGE, PARTIAL_LIMIT
from longwave._support.arrays import Floats
from longwave._tools.memory import arma
from longwave._tools.memory.exact import restricted_peaks
from longwave._tools.memory.finding import Finding, Parameter
from longwave._tools.memory.sample import Sample

_FILLS = 20
_MOST_MISSING = 1 / 3
_NOTABLE_MISSING = 0.1
_MOST_POINTS_WITH_AR = 10_000
# The exact likelihood costs the cube of the number of gaps.
_MOST_GAPS_FACTORED = 600


def check_fillable(sample: Sample) -> None:
    """Refuse a series whose fills would say more than its observations."""
    if sample.gaps.size > _MOST_MISSING * sample.size:
        raise ValueError(
            f"{sample.gaps.size:,} of the {sample.size:,} points of y are missing, and this method "
            "takes at most a third; use `method='exact'`, or fit."
        )


def draw_fills(sample: Sample) -> list[Floats]:
    """Draw the missing values several times from a fitted model, the same way at every call."""
    rng, with_ar = np.random.default_rng(0), sample.size <= _MOST_POINTS_WITH_AR
    search = arma.Search(NoiseModel("arfima(1,d,0)")) if with_ar else arma.FRACTIONAL
    likelihood = sample.likelihood(search.model, exact=sample.gaps.size <= _MOST_GAPS_FACTORED)
    peak = restricted_peaks(sample, search, likelihood)[0]
    points = rng.multivariate_normal(peak.point, peak.covariance, _FILLS, method="cholesky")
    points[:, 0] = np.clip(points[:, 0], *D_RANGE)
    points[:, 1:] = np.clip(points[:, 1:], -PARTIAL_LIMIT, PARTIAL_LIMIT)
    fills = []
    for point in points:
        fit = search.fit(likelihood, point)
        values = search.model.values(point.tolist(), fit.squares[0] / rng.chisquare(fit.freedom))
        fills.append(likelihood.draw_gaps(values, int(rng.integers(2**32))))
    return fills


def pooled(
    estimator: Callable[[Sample], Finding], sample: Sample, fills: list[Floats], width: float
) -> Finding:
    """Average over the fills, adding the spread between them to each standard error."""
    findings = [estimator(sample.completed(fill)) for fill in fills]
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
