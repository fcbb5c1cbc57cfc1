"""Long-memory noise: its autocovariance, and exact draws of it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from longwave._core import process as _core
from longwave._support.arrays import Floats
from longwave._support.checks import check_choice, check_count, check_number, resolve_seed
from longwave._support.limits import MAX_ARMA_ORDER, MAX_POINTS


@dataclass(frozen=True)
class Process:
    """Checked parameters of the noise."""

    d: float
    ar: list[float]
    ma: list[float]
    sigma2: float
    fgn: bool

    def autocovariance(self, n: int) -> Floats:
        if self.d >= 0.5:
            raise ValueError(
                f"d must be below 0.5 for the noise to have an autocovariance, not {self.d:g}; "
                "d - 1 gives that of its increments."
            )
        return _scaled(_core.autocovariance(n, self.d, self.ar, self.ma, self.fgn), self.sigma2)


def check_process(d: object, ar: object, ma: object, sigma2: object, family: object) -> Process:
    """Check the arguments that every function of the noise's parameters takes."""
    process = Process(
        check_number("d", d),
        _coefficients("ar", ar),
        _coefficients("ma", ma),
        check_number("sigma2", sigma2),
        check_choice("family", family, ("arfima", "fgn")) == "fgn",
    )
    if not -0.5 <= process.d <= 1.5:
        raise ValueError(f"d must lie between -0.5 and 1.5, not {process.d:g}.")
    if process.sigma2 <= 0:
        raise ValueError(f"sigma2 must be positive, not {process.sigma2:g}.")
    if process.fgn and (process.ar or process.ma):
        raise ValueError("family='fgn' has no ar or ma terms; drop them or use family='arfima'.")
    return process


def autocovariance(
    n: int,
    *,
    d: float = 0.0,
    ar: ArrayLike | None = None,
    ma: ArrayLike | None = None,
    sigma2: float = 1.0,
    family: str = "arfima",
) -> Floats:
    """Return the autocovariances at lags 0 to n - 1 of stationary noise.

    The parameters are those of `simulate`, with d in [-0.5, 0.5).

    Examples
    --------
    >>> autocovariance(3, d=0.4).round(3)
    array([2.07 , 1.38 , 1.208])
    """
    n = check_count("n", n, most=MAX_POINTS)
    return check_process(d, ar, ma, sigma2, family).autocovariance(n)


def simulate(
    n: int,
    *,
    d: float = 0.0,
    ar: ArrayLike | None = None,
    ma: ArrayLike | None = None,
    sigma2: float = 1.0,
    family: str = "arfima",
    seed: int | None = None,
) -> Floats:
    """Return an exact draw of n points of Gaussian noise.

    Parameters
    ----------
    n : int
        The number of points.
    d : float
        The memory, from -0.5 to 1.5. From 0.5 on, the series is the running sum of noise with
        memory d - 1, so that d = 1 is a random walk.
    ar, ma : float or sequence of floats
        The terms of (1 - sum ar_i L^i)(1 - L)^d x = (1 + sum ma_i L^i) e. `ar` is stationary.
    sigma2 : float
        The variance of e, or for fractional Gaussian noise that of x.
    family : {"arfima", "fgn"}
        Fractional Gaussian noise has the Hurst exponent d + 0.5, and no `ar` or `ma`.
    seed : int, optional
        The same seed gives the same series.
    """
    n = check_count("n", n, most=MAX_POINTS)
    noise = check_process(d, ar, ma, sigma2, family)
    series = _core.simulate(n, noise.d, noise.ar, noise.ma, noise.fgn, resolve_seed(seed))
    return _scaled(series, math.sqrt(noise.sigma2))


def _coefficients(name: str, given: object) -> list[float]:
    if given is None:
        return []
    terms = np.atleast_1d(np.asarray(given, dtype=object))
    if len(terms) > MAX_ARMA_ORDER:
        raise ValueError(f"{name} has {len(terms):,} terms; pass at most {MAX_ARMA_ORDER}.")
    values = [check_number(f"Each term of {name}", term) for term in terms]
    if any(abs(value) > 1e50 for value in values):
        raise ValueError(f"{name} has a term too large to compute with; set the scale by sigma2.")
    return values


def _scaled(values: Floats, factor: float) -> Floats:
    with np.errstate(over="ignore"):
        values *= factor
    if not np.isfinite(values).all():
        raise ValueError("sigma2 is so large that the result overflows; use other units.")
    return values
