"""The exact posterior of a line, covariates and ARFIMA noise, by dense algebra on a grid."""

from collections.abc import Callable
from itertools import count

import longwave as lw
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cholesky, solve_triangular, toeplitz
from scipy.optimize import brentq
from scipy.special import stdtr

Array = NDArray[np.float64]


def noise_covariance(n: int, d: float, ar: float = 0.0, ma: float = 0.0) -> Array:
    """From d = 0.5 on, that of the summed increments, which is right up to the level."""
    if d < 0.499:
        return toeplitz(lw.autocovariance(n, d=d, ar=[ar], ma=[ma]))
    increments = lw.autocovariance(n, d=max(d - 1, -0.499), ar=[ar], ma=[ma])
    return toeplitz(increments).cumsum(axis=0).cumsum(axis=1)


def dense_posterior(
    y: Array, X: Array, *, term: str | None = None, sigma: Array | None = None
) -> dict[str, tuple[float, float, float]]:
    """Return the mean, sd and 95% width of d, the slope, each coefficient and an AR or MA `term`.

    `term` is "ar1", "ma1" or "white". The priors are longwave's for a linear trend.
    Gaps are left out of the likelihood.
    """
    n, seen = len(y), ~np.isnan(y)
    columns = np.column_stack([np.ones(n), np.arange(n), X, y])[seen]
    freedom = seen.sum() - (columns.shape[1] - 1)
    is_root = term in ("ar1", "ma1")
    floor = 1.0 if sigma is None else sigma[seen].min() ** 2

    def evaluate(d: float, other: float) -> tuple[float, Array, Array]:
        covariance = noise_covariance(n, d, **({term[:2]: other} if is_root else {}))
        if term == "white":
            covariance += np.exp(other) * np.eye(n)
        if sigma is not None:
            covariance = np.exp(other) * covariance + np.diag(sigma**2)
        root = cholesky(covariance[np.ix_(seen, seen)], lower=True, check_finite=False)
        upper = np.linalg.qr(solve_triangular(root, columns, lower=True), mode="r")
        inverse, squares = np.linalg.inv(upper[:-1, :-1]), upper[-1, -1] ** 2
        log_density = -np.log(np.diag(root)).sum() - np.log(np.abs(np.diag(upper)[:-1])).sum()
        if sigma is None:
            log_density -= freedom / 2 * np.log(squares)
            log_density -= np.log(np.cosh(other / 2)) * (term == "white")
        else:
            log_density -= squares / 2 + np.log(np.cosh((other - np.log(floor)) / 2))
        scale = squares / (freedom - 2) if sigma is None else 1.0
        return log_density, (inverse @ upper[:-1, -1])[1:], scale * (inverse**2).sum(axis=1)[1:]

    spans = [(-0.5, 1.5), (-1.0, 1.0) if term else (0.0, 0.0)]
    if term == "white":
        spans[1] = (-14.0, 12.0)
    if sigma is not None:
        spans[1] = (np.log(floor) - 8, np.log(np.nanvar(y)) + 1)
    points, weights, means, variances, cells = _integrate(evaluate, spans)
    names = [
        "d",
        term if is_root else None,
        "slope",
        *(f"beta[x{j + 1}]" for j in range(X.shape[1])),
    ]
    values = np.column_stack([points, means])
    mean = weights @ values
    variance = weights @ (values - mean) ** 2 + np.r_[0, 0, weights @ variances]

    def below(x: float, i: int) -> float:
        if i < 2:
            return weights @ np.clip((x - points[:, i]) / cells[i] + 0.5, 0, 1)
        dof = freedom if sigma is None else 1e9
        return weights @ stdtr(
            dof, (x - values[:, i]) / np.sqrt(variances[:, i - 2] * (1 - 2 / dof))
        )

    def described(i: int) -> tuple[float, float, float]:
        sd = np.sqrt(variance[i])
        low, high = (
            brentq(lambda x, p=p: below(x, i) - p, mean[i] - 9 * sd, mean[i] + 9 * sd)
            for p in (0.025, 0.975)
        )
        return mean[i], sd, high - low

    return {name: described(i) for i, name in enumerate(names) if name}


def _integrate(
    evaluate: Callable[[float, float], tuple[float, Array, Array]],
    spans: list[tuple[float, float]],
) -> tuple[Array, Array, Array, Array, Array]:
    """The midpoint rule on cells that are halved again and again wherever they may hold mass."""
    counts = [16, 12 if spans[1][0] < spans[1][1] else 1]
    widths = np.array([(high - low) / k for (low, high), k in zip(spans, counts, strict=True)])
    cells = np.stack(np.meshgrid(*map(np.arange, counts)), axis=-1).reshape(-1, 2)
    points = np.array([low for low, _ in spans]) + (cells + 0.5) * widths
    for halvings in count():
        logs, means, variances = map(np.array, zip(*(evaluate(*p) for p in points), strict=True))
        weights = np.exp(logs - logs.max())
        # The slope's tails come from the last cell, as its variance has a pole at d = 1.5.
        last = weights[points[:, 0] + widths[0] > 1.5].sum() / weights.sum()
        if halvings >= 2 and (counts[1] > 1 or (weights.sum() > 6 and last < 0.02)):
            break
        widths /= 2
        corners = np.unique(np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]]) * widths / 2, axis=0)
        # A cell much wider than the posterior can hold mass far from its midpoint.
        kept = logs > logs.max() - (30 if weights.sum() < 2 else 9 if halvings else 14)
        points = (points[kept, None] + corners).reshape(-1, 2)
    return points, weights / weights.sum(), means, variances, widths
