"""The default trend beside those of wavethresh's BAYES.THR and smoots' msmooth."""

from collections.abc import Callable
from functools import cache

import numpy as np

from longwave import datasets, fit, simulate
from longwave._support.arrays import Floats
from longwave.rbridge._comparison import Comparison, NotComparableError
from longwave.rbridge._peers import bayes_thr, msmooth
from longwave.rbridge._session import evaluate

_LEAST_CORRELATION = 0.95
_MOST_EXTRA_ERROR = 0.25
# msmooth assumes short memory, so where its trend is weak, much of that may be smoothed noise.
_LEAST_VARIANCE_EXPLAINED = 0.5
_LENGTH = 512
_REPEATS = 4


def default_trend(values: Floats, noise: str = "arfima(0,d,0)") -> Floats:
    return np.asarray(fit(values, noise=noise, seed=1, progress=False).trend()["mean"])


def beside_smoots(values: Floats, name: str) -> Comparison:
    """Compare the shapes of the two trends of a real series."""

    def clear_trend() -> Floats:
        trend = msmooth(values)
        explained = 1 - np.var(values - trend) / np.var(values)
        if explained < _LEAST_VARIANCE_EXPLAINED:
            raise NotComparableError(
                f"msmooth's trend explains {explained:.0%} of the variance, too little to have a "
                "shape that long memory could not give."
            )
        if _resembles_a_random_walk(values):
            raise NotComparableError(
                "The series may be a random walk, which msmooth takes for trend."
            )
        return trend

    return Comparison(
        what="trend beside msmooth",
        series=name,
        package="smoots",
        ours=lambda: default_trend(values),
        theirs=clear_trend,
        measure="1 - correlation",
        difference=lambda ours, theirs: 1 - np.corrcoef(ours, theirs)[0, 1],
        tolerance=round(1 - _LEAST_CORRELATION, 10),
    )


def _resembles_a_random_walk(values: Floats) -> bool:
    """Say whether R's tests find neither a pull back to a line nor a drift."""
    code = "list(p = c(stats::PP.test(y)$p.value, stats::t.test(diff(y))$p.value))"
    return bool((evaluate("stats", code, y=values)["p"] > 0.01).all())


def truth_checks() -> list[Comparison]:
    """Score both trends on simulated series. longwave may be better by any margin."""
    t = np.linspace(0, 1, _LENGTH)
    smooth = np.array([2 * np.sin(2 * np.pi * t), 6 * t**2, 3 * np.tanh(8 * (t - 0.5))] * _REPEATS)
    shapes = [
        datasets.signal(name, _LENGTH) for name in ("blocks", "bumps", "doppler", "heavisine")
    ]
    rough = np.array([5 * shape / shape.std() for shape in shapes] * 2)
    return [
        _against_truth("BAYES.THR", "wavethresh", bayes_thr, rough, "test signals, white noise"),
        _against_truth("msmooth", "smoots", msmooth, smooth, "smooth, AR(1) noise", ar=0.5),
        _against_truth("msmooth", "smoots", msmooth, smooth, "smooth, d = 0.3", d=0.3),
    ]


def _against_truth(
    function: str,
    package: str,
    smoother: Callable[[Floats], Floats],
    truth: Floats,
    name: str,
    *,
    d: float = 0.0,
    ar: float | None = None,
) -> Comparison:
    @cache
    def series() -> list[Floats]:
        return [f + simulate(_LENGTH, d=d, ar=ar, seed=seed) for seed, f in enumerate(truth)]

    def error(trends: Floats) -> float:
        return float(np.sqrt(np.mean((trends - truth) ** 2)))

    noise = "arfima(1,d,0)" if ar else "arfima(0,d,0)"
    return Comparison(
        what=f"trend's error beside {function}",
        series=name,
        package=package,
        ours=lambda: np.array([default_trend(y, noise) for y in series()]),
        theirs=lambda: np.array([smoother(y) for y in series()]),
        measure="RMSE ratio - 1",
        difference=lambda ours, theirs: error(ours) / error(theirs) - 1,
        tolerance=_MOST_EXTRA_ERROR,
        remark=lambda ours, theirs: f"RMSE {error(ours):.3f}; in R {error(theirs):.3f}.",
    )
