"""Exact random variates whose expected cost is bounded over their whole parameter range."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from longwave._core import random as _native
from longwave._support.checks import check_count, resolve_seed

__all__ = ["gig", "truncated_normal"]

_LARGEST = 1e100
_MOST_DRAWS = 2**30


def truncated_normal(
    lower: ArrayLike = -math.inf,
    upper: ArrayLike = math.inf,
    *,
    mean: ArrayLike = 0.0,
    sd: ArrayLike = 1.0,
    size: int | Sequence[int] | None = None,
    seed: int | None = None,
) -> NDArray[np.float64]:
    """Draw from a normal distribution restricted to an interval, however far out that lies.

    Parameters
    ----------
    lower, upper : array_like
        The interval, in the units of the draws (not in standard deviations). Either end may be
        infinite.
    mean, sd : array_like
        Those of the normal distribution before truncation.
    size : int or tuple of int, optional
        The shape of the result. By default, the shape that the parameters broadcast to.
    seed : int, optional
        One seed always gives the same draws.

    Examples
    --------
    >>> draws = truncated_normal(40, size=1000, seed=1)
    >>> bool(40 < draws.min() and draws.max() < 40.5)
    True
    """
    shape, (lower, upper, mean, sd) = _broadcast(size, lower=lower, upper=upper, mean=mean, sd=sd)
    _require(np.abs(mean) <= _LARGEST, "mean must lie between -1e100 and 1e100", mean=mean)
    _require(_moderate(sd), "sd must lie between 1e-100 and 1e100", sd=sd)
    _require(lower < upper, "lower must be less than upper", lower=lower, upper=upper)
    return _native.truncated_normal(mean, sd, lower, upper, resolve_seed(seed)).reshape(shape)


def gig(
    p: ArrayLike,
    a: ArrayLike,
    b: ArrayLike,
    *,
    size: int | Sequence[int] | None = None,
    seed: int | None = None,
) -> NDArray[np.float64]:
    """Draw from the generalised inverse Gaussian distribution.

    Its density is proportional to ``x**(p - 1) * exp(-(a * x + b / x) / 2)``, which is SciPy's
    ``geninvgauss(p, sqrt(a * b), scale=sqrt(b / a))``.

    Parameters
    ----------
    p : array_like
        The index, of either sign.
    a, b : array_like
        From 1e-100 to 1e100. `b` may be zero if ``p > 0`` (a gamma distribution), and `a` may be
        zero if ``p < 0`` (an inverse gamma one).
    size : int or tuple of int, optional
        The shape of the result. By default, the shape that the parameters broadcast to.
    seed : int, optional
        One seed always gives the same draws.

    Examples
    --------
    >>> gig(0.5, 2, [1e-12, 1, 1e12], size=(100, 3), seed=1).shape
    (100, 3)
    """
    shape, (p, a, b) = _broadcast(size, p=p, a=a, b=b)
    _require(np.abs(p) <= _LARGEST, "p must lie between -1e100 and 1e100", p=p)
    rule = "{} must lie between 1e-100 and 1e100, or be zero with a {} p"
    _require(_moderate(a) | ((a == 0) & (p < 0)), rule.format("a", "negative"), a=a, p=p)
    _require(_moderate(b) | ((b == 0) & (p > 0)), rule.format("b", "positive"), b=b, p=p)
    return _native.gig(p, a, b, resolve_seed(seed)).reshape(shape)


def _moderate(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    return (values >= 1 / _LARGEST) & (values <= _LARGEST)


def _require(holds: NDArray[np.bool_], rule: str, **parameters: NDArray[np.float64]) -> None:
    if not holds.all():
        first = holds.argmin()
        found = " and ".join(f"{name} is {values[first]:g}" for name, values in parameters.items())
        raise ValueError(f"{rule}, but {found}.")


def _real_array(name: str, value: ArrayLike) -> NDArray[np.float64]:
    complaint = f"{name} must be a real number or an array of them, with none masked."
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(complaint) from None
    if array.dtype.kind not in "iuf" or np.ma.is_masked(value):
        raise ValueError(complaint)
    return array.astype(np.float64, copy=False)


def _broadcast(
    size: int | Sequence[int] | None, **parameters: ArrayLike
) -> tuple[tuple[int, ...], list[NDArray[np.float64]]]:
    """Return the shape of the result, and each parameter with one value for every draw."""
    arrays = {name: _real_array(name, value) for name, value in parameters.items()}
    shape = None
    if size is not None:
        lengths = np.ravel(np.asarray(size, dtype=object))
        shape = tuple(check_count("size", length, least=0) for length in lengths)
        check_count("size", math.prod(shape), least=0, most=_MOST_DRAWS)
    try:
        if shape is None:
            shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        return shape, [np.broadcast_to(array, shape).reshape(-1) for array in arrays.values()]
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        target = "one shape" if size is None else f"size {shape}"
        raise ValueError(f"The shapes of {shapes} must broadcast to {target}.") from None
