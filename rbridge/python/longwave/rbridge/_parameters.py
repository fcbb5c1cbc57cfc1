"""d and the coefficients against R's fracdiff and arfima."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from longwave import estimate_d, fit, simulate
from longwave._support.arrays import Floats
from longwave.rbridge._comparison import Comparison, NotComparableError
from longwave.rbridge._peers import ArfimaFit, arfima, fracdiff

# In standard errors. arfima maximises the same likelihood; fracdiff truncates it at 100 lags; and a
# posterior mean is not a maximum.
_SAME_LIKELIHOOD = 0.1
_NEARBY_LIKELIHOOD = 0.5
_POSTERIOR_MEAN = 1.0

# R's packages stop at d = 0.5, and their estimates crowd against that limit.
_HIGHEST_D = 0.48
_LOWEST_D = {"arfima": -0.48, "fracdiff": 0.01}

_Estimates = tuple[Floats, Floats]


def series_checks(values: Floats, name: str) -> list[Comparison]:
    """Compare d and the slope of a real series, or of its changes if it is not stationary."""
    if estimate_d(values, method="whittle", trend="linear").d > _HIGHEST_D:
        values, name = np.diff(values), f"changes of {name}"
    # R's optimisers take steps of a fixed size.
    y = (values - values.mean()) / values.std()
    X = {"time": np.linspace(-1, 1, len(y))}
    detrended = y - np.polyval(np.polyfit(X["time"], y, 1), X["time"])  # fracdiff fits no line.
    return [
        likelihood_check("d", name, "fracdiff", detrended, None, ["d"]),
        likelihood_check("d and slope", name, "arfima", y, X, ["d", "beta[time]"]),
    ]


def simulated_checks() -> list[Comparison]:
    """Compare every kind of coefficient, on a series where a wrong sign cannot pass."""
    # fracdiff conditions on the first values, which at 1,000 points can move its AR and MA terms
    # 0.7 standard errors from arfima's and ours. It is quick, so it gets a longer series.
    noise = simulate(4000, d=0.25, ar=-0.4, ma=0.7, seed=1)
    X = {"x": simulate(1000, d=0.2, seed=2)}
    y, name = noise[:1000] + 0.5 * X["x"], "simulated ARFIMA(1,d,1)"
    names = ["d", "ar1", "ma1", "beta[x]"]

    def posterior() -> _Estimates:
        result = fit(y, X, trend="constant", noise="arfima(1,d,1)", seed=1, progress=False)
        table = result.summary().loc[names]
        return table["mean"].to_numpy(), table["sd"].to_numpy()

    return [
        likelihood_check("d, AR and MA", name, "fracdiff", noise, None, names[:3], p=1, q=1),
        likelihood_check("d, AR, MA and covariate", name, "arfima", y, X, names, p=1, q=1),
        _in_standard_errors(
            "fit's posterior means",
            name,
            "arfima",
            posterior,
            lambda: arfima(y, X, p=1, q=1),
            names,
            _POSTERIOR_MEAN,
        ),
    ]


def likelihood_check(
    what: str,
    series: str,
    package: str,
    y: Floats,
    X: dict[str, Floats] | None,
    names: Sequence[str],
    *,
    p: int = 0,
    q: int = 0,
) -> Comparison:
    """Compare the maximum likelihood estimates of `names`."""

    def ours() -> _Estimates:
        found = estimate_d(y, X, method="exact", noise=f"arfima({p},d,{q})")
        table = found.summary().loc[list(names)]
        return table["estimate"].to_numpy(), table["se"].to_numpy()

    def theirs() -> ArfimaFit:
        if package == "arfima":
            return arfima(y, X, p=p, q=q)
        return fracdiff(y, p=p, q=q)

    tolerance = _SAME_LIKELIHOOD if package == "arfima" else _NEARBY_LIKELIHOOD
    return _in_standard_errors(what, series, package, ours, theirs, names, tolerance)


def _in_standard_errors(
    what: str,
    series: str,
    package: str,
    ours: Callable[[], _Estimates],
    theirs: Callable[[], ArfimaFit],
    names: Sequence[str],
    tolerance: float,
) -> Comparison:
    """Compare estimates in longwave's standard errors, since fracdiff's are often far too small."""
    ours = cache(ours)

    def inside_its_range() -> Floats:
        estimate = theirs().estimate
        if not _LOWEST_D[package] < estimate["d"] < _HIGHEST_D:
            raise NotComparableError(f"Its d of {estimate['d']:.2f} is at the edge of its range.")
        return np.array([estimate[name] for name in names])

    return Comparison(
        what=what,
        series=series,
        package=package,
        ours=lambda: ours()[0],
        theirs=inside_its_range,
        measure="standard errors",
        difference=lambda mine, other: float(np.max(np.abs(mine - other) / ours()[1])),
        tolerance=tolerance,
        remark=lambda mine, other: f"d = {mine[0]:.4f}; in R {other[0]:.4f}.",
    )
