"""Long-memory noise: its autocovariance, and exact draws of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from longwave._core import process as _core
from longwave._core.noise import NoiseModel
from longwave._support.arrays import Floats
from longwave._support.checks import check_choice, check_count, check_number, resolve_seed
from longwave._support.limits import MAX_ARMA_ORDER, MAX_POINTS

_SWING = {"swing_period": (2.5, 1e5), "swing_width": (0.02, 1), "swing_strength": (0, 1)}


@dataclass(frozen=True)
class Process:
    """A noise model and its checked values."""

    model: NoiseModel
    values: list[float]

    def autocovariance(self, n: int) -> Floats:
        return _finite(_core.autocovariance(self.model, self.values, n))

    def draw(self, n: int, seed: int) -> Floats:
        return _finite(_core.simulate(self.model, self.values, n, seed))


def check_process(
    d: object,
    ar: object,
    ma: object,
    sigma2: object,
    family: object,
    noise: object = None,
    parameters: object = None,
) -> Process:
    """Check the arguments that every function of the noise's parameters takes."""
    ars, mas = _coefficients("ar", ar), _coefficients("ma", ma)
    if check_choice("family", family, ("arfima", "fgn")) == "fgn":
        if ars or mas:
            raise ValueError(
                "`family='fgn'` has no ar or ma terms; drop them or use `family='arfima'`."
            )
        if noise is not None:
            raise ValueError("family and noise both name the model; drop family.")
        noise = "fgn"
    if noise == "auto":
        raise ValueError("noise='auto' chooses a model from data; name the one to draw.")
    model = NoiseModel(f"arfima({len(ars)},d,{len(mas)})" if noise is None else str(noise))
    if not isinstance(parameters, Mapping | None):
        raise ValueError("parameters must map names to numbers, such as {'sigma2_white': 4}.")
    given = {"d": check_number("d", d), "sigma2": check_number("sigma2", sigma2)} | ars | mas
    if "d" not in model.names and not given["d"]:
        del given["d"]
    given |= {name: check_number(name, value) for name, value in (parameters or {}).items()}
    return Process(model, _values(model, given))


def _values(model: NoiseModel, given: dict[str, float]) -> list[float]:
    """Put named values in the model's order. Users give a bend's corner as a period."""
    names = [name.replace("log_corner", "period") for name in model.names]
    swing = []
    if model.is_flexible:
        swing = _swing_values({name: given[name] for name in _SWING if name in given})
        given = {name: value for name, value in given.items() if name not in _SWING}
        bends = sum(name.startswith("period") for name in given)
        names = [*names[:-1][: 1 + 2 * bends], "sigma2"]
    if odd := sorted(set(names) ^ set(given)):
        fault = f"needs {odd[0]}" if odd[0] in names else f"has no {odd[0]}"
        if model.is_flexible:
            names = ["d", "sigma2", "period1", "change1 up to period3", "change3", *_SWING]
        raise ValueError(f"noise '{model}' {fault}; its parameters are {', '.join(names)}.")
    for name, value in given.items():
        if name.startswith("d") and not -0.5 <= value <= 1.5:
            raise ValueError(f"{name} must lie between -0.5 and 1.5, not {value:g}.")
        if name.startswith("sigma2") and value <= 0:
            raise ValueError(f"{name} must be positive, not {value:g}.")
        if name.startswith("period") and not 2 <= value <= 1e12:
            raise ValueError(f"{name} must lie between 2 and 1e12 steps, not {value:g}.")
        if name.startswith("change") and not 0 < abs(value) <= 5:
            raise ValueError(f"{name} must lie between -5 and 5 and not be zero, not {value:g}.")
    values = [
        math.log(2 * math.sin(math.pi / given[name])) if name.startswith("period") else given[name]
        for name in names
    ]
    unused = [0.0] * (len(model.names) - len(names) - len(swing))
    return values[:-1] + unused + swing + values[-1:]


def _swing_values(given: dict[str, float]) -> list[float]:
    if not given:
        return []
    given = {"swing_strength": 1.0} | given
    for name, (least, most) in _SWING.items():
        if name not in given:
            raise ValueError(f"noise 'flexible' needs {name} for its swing.")
        if not least <= given[name] <= most:
            raise ValueError(
                f"{name} must lie between {least:g} and {most:g}, not {given[name]:g}."
            )
    period, width, strength = (given[name] for name in _SWING)
    return [math.log(2 * math.pi / period), math.log(width), strength]


def autocovariance(
    n: int,
    *,
    d: float = 0.0,
    ar: ArrayLike | None = None,
    ma: ArrayLike | None = None,
    sigma2: float = 1.0,
    family: str = "arfima",
    noise: str | None = None,
    parameters: Mapping[str, float] | None = None,
) -> Floats:
    """Return the autocovariances at lags 0 to n - 1 of stationary noise.

    The parameters are those of `simulate`, with d in [-0.5, 0.5) in every part.

    Examples
    --------
    >>> autocovariance(3, d=0.4).round(3)
    array([2.07 , 1.38 , 1.208])
    """
    n = check_count("n", n, most=MAX_POINTS)
    return check_process(d, ar, ma, sigma2, family, noise, parameters).autocovariance(n)


def simulate(
    n: int,
    *,
    d: float = 0.0,
    ar: ArrayLike | None = None,
    ma: ArrayLike | None = None,
    sigma2: float = 1.0,
    family: str = "arfima",
    noise: str | None = None,
    parameters: Mapping[str, float] | None = None,
    seed: int | None = None,
) -> Floats:
    """Return a draw of n points of any Gaussian noise that `fit` takes.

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
    noise : str, optional
        In place of `family`, a model as `fit` names it, such as "flexible" or "flicker+white".
    parameters : dict, optional
        Its values by the names in a fit's summary, such as {"sigma2_white": 4}. They override
        `d`, `ar`, `ma` and `sigma2`. "flexible" takes up to three bends: at periods shorter than
        `period1` steps its exponent gains `change1`, and so on. It also takes a peak at
        `swing_period` steps, whose half-width is `swing_width` times its frequency. A
        `swing_strength` of 1, the default, makes that an AR(2) filter, and less a lower peak.
    seed : int, optional
        The same seed gives the same series.
    """
    n = check_count("n", n, most=MAX_POINTS)
    return check_process(d, ar, ma, sigma2, family, noise, parameters).draw(n, resolve_seed(seed))


def _coefficients(name: str, given: object) -> dict[str, float]:
    if given is None:
        return {}
    terms = np.atleast_1d(np.asarray(given, dtype=object))
    if len(terms) > MAX_ARMA_ORDER:
        raise ValueError(f"{name} has {len(terms):,} terms; pass at most {MAX_ARMA_ORDER}.")
    values = [check_number(f"Each term of {name}", term) for term in terms]
    if any(abs(value) > 1e50 for value in values):
        raise ValueError(f"{name} has a term too large to compute with; set the scale by sigma2.")
    return {f"{name}{lag}": value for lag, value in enumerate(values, 1)}


def _finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise ValueError("sigma2 is so large that the result overflows; use other units.")
    return values
