"""What kind of values a series holds: their bounds, their rounding, and which way they may skew."""

import numpy as np

from longwave._data.family import Family
from longwave._data.faults import Status, UnfitError
from longwave._data.series import CheckedSeries
from longwave._model.spec import Spec
from longwave._support.arrays import Floats

# Rounding matters from this share of the noise's size. Below it, allowing for it changes nothing.
_COARSE = 0.4
# So many zeros are no slip, however far they lie from the rest.
_MANY_ZEROS = 0.05
# Larger counts are as good as continuous.
_LARGEST_COUNT_SPREAD = 10
_OF_STATISTIC = {"max": "maxima", "min": "minima", "count": "counts"}
_SKEWNESS = {"gaussian": "none", "skewed": "either", "minima": "left"}


def family_of(series: CheckedSeries, spec: Spec) -> Family:
    """Return the family that is named, or else the one that the values show.

    Whether an "if evident" skew is there is left to the sampler, which averages over that.
    """
    name, flags = spec.family, series.censored
    if series.sigma is not None or spec.method != "adaptive":
        if name not in (None, "gaussian") or flags is not None or series.exposure is not None:
            cause = "sigma" if series.sigma is not None else f"method {spec.method!r}"
            raise ValueError(
                f"{cause} is for Gaussian values that are measured exactly, and cannot go with "
                f"limits, an exposure or another family; leave {cause.split()[0]} out."
            )
        return Family()
    used, is_logged = series.used_rows, spec.transform is not None
    values = (series.by_row * (1 if series.exposure is None else series.exposure))[used]
    limits = np.zeros(values.size, np.int8) if flags is None else flags[used]
    order = np.argsort(series.rows.positions[used], kind="stable")
    exact = values[order][limits[order] == 0]
    _check(name, exact, is_logged=is_logged)
    if name in (None, "gaussian") and not spec.allows_uneven_noise:
        return Family()
    spread = float(np.abs(np.diff(exact)).mean()) * np.pi**0.5 / 2
    whole = exact if series.exposure is None else exact.round(6)
    low, high = bounds_of(values[order][limits[order] == 0]) if not is_logged else (None, None)
    grain = _grain_of(whole)
    if name is None and not is_logged:
        name = _OF_STATISTIC.get(series.stat or "") or _name_of(whole, low, grain, spread)
    if name == "counts":
        return Family(name, "right", 0.0, high, 1.0)
    # Limits near zero hide the very values that would show a skew.
    is_trace = (limits < 0).any() and 0 < values.min() < 2 * values.std() and not is_logged
    if name == "amounts" or (is_trace and name != "gaussian"):
        name, low = name or "skewed", 0.0
    # Near a bound or a limit, a skew may stretch the smallest values far apart.
    is_open = limits.any() or low is not None or high is not None
    grain *= bool(grain > _COARSE * spread or (is_open and 10 * grain > np.quantile(exact, 0.1)))
    if name is None:
        return Family("gaussian", "none" if is_logged else "if evident", low, high, grain)
    skewness = "right" if low == 0 and name == "skewed" else _SKEWNESS.get(name, "right")
    return Family(name, skewness, low, high, grain)


def bounds_of(values: Floats) -> tuple[float | None, float | None]:
    """Return the least and the greatest of values in order of time, where they pile up there."""
    distinct, counts = np.unique(values, return_counts=True)
    if distinct.size < 2:
        return None, None
    reach = max(values.std(), 1.01 * np.median(np.diff(distinct)) * (distinct.size > 4))

    def bound(end: int, inner: int) -> float | None:
        value, is_near = distinct[end], abs(distinct[end] - distinct[inner]) < reach
        if value == 0 and counts[end] >= (2 if is_near else _MANY_ZEROS * values.size + 1):
            return 0.0
        # A sensor that sticks does so once, and at no round figure.
        visits = np.count_nonzero(np.diff(values == value, prepend=False, append=False)) // 2
        is_natural = visits > 1 or (value in (1, 100) and distinct[0] >= 0)
        is_pile = counts[end] > 2 * counts[inner] + 2 and distinct.size > 4
        return float(value) if is_natural and is_pile and is_near else None

    return bound(0, 1), bound(-1, -2)


def _grain_of(values: Floats) -> float:
    """Return the usual step between values that repeat, or zero if most of them do not."""
    distinct, counts = np.unique(values, return_counts=True)
    repeated = counts > 1
    if distinct.size < 2:
        return 0.0
    if repeated.sum() > 2 and 2 * counts[repeated].sum() > values.size:
        distinct, counts = distinct[repeated], counts[repeated]
    steps, weights = np.diff(distinct), np.minimum(counts[1:], counts[:-1])
    grain = float(np.quantile(steps, 0.25, weights=weights, method="inverted_cdf"))
    on_lattice = np.abs((steps / grain + 0.5) % 1 - 0.5) < 0.05
    return float(f"{grain:.9g}") if weights @ on_lattice > 0.7 * weights.sum() else 0.0


def _name_of(values: Floats, low: float | None, grain: float, spread: float) -> str | None:
    # Counts vary by at least about the root of their mean, and rounded readings need not.
    varies_so = values.mean() / 2 < spread**2 < _LARGEST_COUNT_SPREAD**2
    if grain == 1 and _are_counts(values) and (low == 0 or varies_so):
        return "counts"
    return "amounts" if low == 0 else None


def _are_counts(values: Floats) -> bool:
    return bool(values.min() >= 0 and np.abs(values - values.round()).max() < 1e-6)


def _check(name: str | None, exact: Floats, *, is_logged: bool) -> None:
    if np.unique(exact).size < 2:
        raise UnfitError(
            "y has under two different values that are not limits, which leaves its size unknown; "
            "fit how often it passes the limit, as counts.",
            Status.CONSTANT,
        )
    if is_logged and name in ("counts", "amounts"):
        raise ValueError(
            f"family {name!r} has zeros, which have no logarithm; leave transform out."
        )
    if (name == "counts" and not _are_counts(exact)) or (name == "amounts" and exact.min() < 0):
        faulty = exact[(exact < 0) | ((np.abs(exact - exact.round()) >= 1e-6) & (name == "counts"))]
        raise UnfitError(
            f"y holds {faulty[0]:g}, which {name} cannot; correct it, or leave family out.",
            Status.OUT_OF_RANGE,
        )
