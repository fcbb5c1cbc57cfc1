"""The peaks of a likelihood over d and the AR and MA terms."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from longwave._core.noise import NoiseModel
from longwave._model import search as _model
from longwave._support.arrays import Floats
from longwave._tools.memory.finding import Parameter

_NEAR_UNIT_ROOT = 0.98


class Search(_model.Search):
    """Where to look for the best of a plain ARFIMA model with a free d."""

    def __init__(self, model: NoiseModel) -> None:
        if model.arma_orders is None:
            raise ValueError(f"{model} is not plain ARFIMA.")
        super().__init__(model)
        self.ar, self.ma = model.arma_orders

    def natural(self, point: Floats) -> Floats:
        return np.array(self.values(point)[:-1])

    def jacobian(self, point: Floats) -> Floats:
        """`natural` is linear in each coordinate alone, so a unit step gives it exactly."""
        if self.ar <= 1 and self.ma <= 1:
            return np.eye(len(point))
        moved = [self.natural(point + step) for step in np.eye(len(point))]
        return np.asarray((np.array(moved) - self.natural(point)).T)


FRACTIONAL = Search(NoiseModel("arfima(0,d,0)"))


@dataclass(frozen=True)
class Peak:
    """A local maximum of a likelihood, whose negative logarithm there is `value`."""

    point: Floats
    value: float
    covariance: Floats

    def moved(self, differences: int) -> "Peak":
        """Return the same peak for the series before it was differenced."""
        return replace(self, point=self.point + differences * np.eye(1, len(self.point))[0])

    def parameters(self, search: Search, width: float) -> dict[str, Parameter]:
        jacobian = search.jacobian(self.point)
        errors = np.sqrt(np.diag(jacobian @ self.covariance @ jacobian.T))
        rows = zip(search.names, search.natural(self.point), errors, strict=True)
        return {name: Parameter.normal(value, se, width) for name, value, se in rows}


def distinct(found: list[tuple[Floats, float]]) -> list[tuple[Floats, float]]:
    """Return the different minima among `found`, the lowest first."""
    kept: list[tuple[Floats, float]] = []
    for point, value in sorted(found, key=lambda minimum: minimum[1]):
        if all(np.abs(point - other).max() > 0.02 for other, _ in kept):
            kept.append((point, value))
    return kept


def ranked(peaks: Iterable[Peak]) -> list[Peak]:
    """Order peaks by the likelihood that each holds in all, by Laplace's approximation.

    A root near the unit circle can trade places with a unit of d, which makes a second, very
    narrow peak. Chance alone often lifts it a little above the true one.
    """

    def cost(peak: Peak) -> float:
        # No peak is wider than the box of stationary models.
        variances = np.clip(np.linalg.eigvalsh(peak.covariance), 1e-12, 0.1)
        of_d = NormalDist(peak.point[0], math.sqrt(peak.covariance[0, 0]))
        in_range = max(of_d.cdf(1.5) - of_d.cdf(-0.5), 0.01)
        return peak.value - float(np.log(variances).sum()) / 2 - math.log(in_range)

    return sorted(peaks, key=cost)


def describe(
    peaks: list[Peak], search: Search, width: float
) -> tuple[dict[str, Parameter], list[str]]:
    """Return the first peak's parameters, with intervals that take in its close rivals."""
    best = peaks[0]
    parameters = best.parameters(search, width)
    warnings: list[str] = []
    own = parameters["d"]
    for rival in peaks[1:]:
        slack = width**2 - 2 * max(rival.value - best.value, 0)
        if slack <= 0:
            continue
        for name, other in rival.parameters(search, math.sqrt(slack)).items():
            parameters[name] = parameters[name].reaching(other.lower, other.upper)
        if not warnings and not own.lower < rival.point[0] < own.upper:
            warnings.append(
                f"Other AR and MA terms with d = {rival.point[0]:.2f} fit about as well, so the "
                "intervals take in both fits; rely on them rather than on the standard errors."
            )
    ar, ma = np.split(search.natural(best.point)[1:], [search.ar])
    for kind, polynomial in (("AR", [1, *-ar]), ("MA", [1, *ma])):
        if len(polynomial) > 1 and np.abs(np.roots(polynomial)).max() > _NEAR_UNIT_ROOT:
            warnings.append(
                f"The {kind} part has a root close to the unit circle, where it can mimic memory "
                "or a cycle and standard errors are unreliable; try fewer terms."
            )
    return parameters, warnings
