"""Seasonal ARMA errors with coefficients that all the series of a panel share."""

import re
from dataclasses import dataclass

import numpy as np

from longwave._core import equal_variance as core
from longwave._support.arrays import Floats
from longwave._support.limits import MAX_ARMA_ORDER

_ORDERS = r"\((\d{1,4}),(\d{1,4})\)"
_MODEL = re.compile(rf"s?arma{_ORDERS}(?:{_ORDERS}\[(\d{{1,6}})\])?")
_FACTORS = ("ar", "ma", "seasonal_ar", "seasonal_ma")
_MOST_PARTIAL = 0.9999


@dataclass(frozen=True)
class Whitened:
    """Residuals made white, the model's coefficients, and its variance per unit of innovation."""

    values: Floats
    coefficients: dict[str, float]
    marginal_variance: float


@dataclass(frozen=True)
class Arma:
    """The orders of the AR, MA, seasonal AR and seasonal MA factors, and the season's length."""

    orders: tuple[int, ...]
    season: int = 1

    @property
    def is_ar1(self) -> bool:
        return self.orders == (1, 0, 0, 0)

    def whiten(self, residuals: Floats, partials: Floats) -> tuple[Whitened, float]:
        """Whiten under the given partial autocorrelations; also return the log determinant."""
        values, log_determinant, variance, terms = core.whiten(
            residuals, self.orders, self.season, partials.tolist()
        )
        names = [
            f"{factor}{lag}"
            for factor, order in zip(_FACTORS, self.orders, strict=True)
            for lag in range(1, order + 1)
        ]
        return Whitened(values, dict(zip(names, terms, strict=True)), variance), log_determinant

    def fit(self, residuals: Floats) -> Whitened:
        """Whiten the rows of `residuals` under the pooled maximum likelihood estimate."""
        if self.is_ar1:
            partials = np.array([core.pooled_ar1(residuals)])
        elif any(self.orders):
            partials = self._search(residuals)
        else:
            partials = np.empty(0)
        return self.whiten(residuals, partials)[0]

    def _search(self, residuals: Floats) -> Floats:
        from scipy.optimize import minimize

        total = np.sum(residuals**2)

        def deviance(free: Floats) -> float:
            whitened, log_determinant = self.whiten(residuals, np.tanh(free))
            if not np.isfinite(log_determinant):
                return 100.0  # Far above the 0 of white noise, where the search starts.
            share = np.sum(whitened.values**2) / total
            return float(np.log(share) + log_determinant / residuals.shape[1])

        count, bound = sum(self.orders), np.arctanh(_MOST_PARTIAL)
        found = minimize(deviance, np.zeros(count), bounds=[(-bound, bound)] * count, tol=1e-12)
        return np.asarray(np.tanh(found.x))


def parse_arma(noise: object, length: int) -> Arma:
    """Return the model that `noise` names, for series of `length` points."""
    text = "".join(noise.lower().split()) if isinstance(noise, str) else ""
    text = re.sub(r"^ar\((\d+)\)$", r"arma(\1,0)", text)
    text = re.sub(r"^ma\((\d+)\)$", r"arma(0,\1)", text)
    found = _MODEL.fullmatch("arma(0,0)" if text == "white" else text)
    if found is None:
        raise ValueError(
            "noise must be 'white', 'ar(p)', 'arma(p,q)' or, with a season of s points, "
            f"'arma(p,q)(P,Q)[s]', not {noise!r}."
        )
    *orders, season = (int(number or 0) for number in found.groups())
    if (orders[2] or orders[3]) and season < 2:
        raise ValueError(f"The season in `noise={noise!r}` must be at least 2 points long.")
    if max(orders) > MAX_ARMA_ORDER:
        raise ValueError(f"The orders in `noise={noise!r}` must be at most {MAX_ARMA_ORDER}.")
    reach = max(sum(orders), orders[0] + season * orders[2], orders[1] + season * orders[3])
    if reach >= length:
        raise ValueError(
            f"`noise={noise!r}` needs series of more than {reach} points, and these have {length}; "
            "choose a smaller model."
        )
    return Arma(tuple(orders), max(season, 1))
