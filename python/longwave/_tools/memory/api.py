"""`estimate_d`: checks the options, and passes the series to one of five estimators."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from numpy.typing import ArrayLike

from longwave._core.noise import NoiseModel
from longwave._posterior.checks.calendar import left_out_cycles_warning
from longwave._support.arrays import Floats
from longwave._support.checks import check_choice, check_level
from longwave._tools.memory import arma, diagnosis, fourier, gaps
from longwave._tools.memory.exact import exact
from longwave._tools.memory.finding import Finding, normal_width
from longwave._tools.memory.result import MemoryEstimate
from longwave._tools.memory.sample import Sample, prepare
from longwave._tools.memory.wavelet import wavelet_likelihood

_ESTIMATORS: dict[str, Callable[..., Finding]] = {
    "wavelet": wavelet_likelihood,
    "whittle": fourier.whittle,
    "local-whittle": fourier.local_whittle,
    "gph": fourier.gph,
    "exact": exact,
}
METHODS = tuple(_ESTIMATORS)
METHODS_TAKING = {
    "noise": ("whittle", "exact"),
    "frequencies": ("local-whittle", "gph"),
    "first_level": ("wavelet",),
    "wavelet": ("wavelet",),
    "boundary": ("wavelet",),
}


def estimate_d(
    y: ArrayLike,
    X: object = None,
    *,
    method: str = "local-whittle",
    time: object = None,
    trend: str = "constant",
    cycles: object = None,
    steps: object = None,
    noise: str | None = None,
    frequencies: int | None = None,
    first_level: int | None = None,
    wavelet: str | None = None,
    boundary: str | None = None,
    level: float = 0.95,
) -> MemoryEstimate:
    """Estimate the memory parameter d, with a standard error and an interval.

    Parameters
    ----------
    y : array-like
        At least 16 values, with NaN in any gaps. It need not be stationary.
    X, time, cycles, steps
        As in `fit`. "exact" fits their effects together with d, and reports them; the other
        methods first remove them by least squares.
    method : {"local-whittle", "gph", "wavelet", "whittle", "exact"}
        The first three use only long scales, and so resist short memory. The last two are more
        precise if `noise` is right.
    trend : {"constant", "linear"}
        The mean that is fitted or removed.
    noise : str, optional
        For "whittle" and "exact": "arfima(p,d,q)", by default "arfima(0,d,0)".
    frequencies : int, optional
        For "local-whittle" and "gph": how many to use, by default n^0.65 and n^0.5.
    first_level : int, optional
        For "wavelet": the K of W(K), the finest level used. By default 2, rising to 3 from 4,096
        points and by one more for each further factor of 32.
    wavelet, boundary : str, optional
        For "wavelet", as in `wavelets.dwt`. By default "db2", periodic if n is a power of two and
        otherwise on the interval. Below 48 points the defaults are "haar" and first_level=1.
    level : float
        The confidence level of the intervals.

    Examples
    --------
    >>> from longwave import simulate
    >>> found = estimate_d(simulate(4000, d=0.3, seed=1), method="whittle")
    >>> found.lower < 0.3 < found.upper
    True
    """
    if isinstance(X, str):
        raise ValueError(f"X must hold covariates; to choose a method, write `method={X!r}`.")
    check_choice("method", method, METHODS)
    options = {
        "noise": noise,
        "frequencies": frequencies,
        "first_level": first_level,
        "wavelet": wavelet,
        "boundary": boundary,
    }
    check_options(options, [method])
    sample = prepare(y, X, time=time, trend=trend, cycles=cycles, steps=steps)
    estimate = Estimation(sample, level).run(method, options)
    estimate.warnings.extend(filter(None, [left_out_cycles_warning(sample.data, sample.design)]))
    return estimate


def check_options(options: dict[str, Any], methods: list[str]) -> None:
    """Refuse an option that none of `methods` would use."""
    for name, value in options.items():
        takers = METHODS_TAKING[name]
        if value is not None and set(takers).isdisjoint(methods):
            raise ValueError(
                f"{name} applies only to method {' or '.join(map(repr, takers))}; "
                "choose that method or leave it out."
            )
    if options.get("noise") is not None:
        _search(options["noise"])


class Estimation:
    """Runs estimators on one sample, sharing its periodogram and the filling of its gaps."""

    def __init__(self, sample: Sample, level: object) -> None:
        self.sample, self.level = sample, check_level(level)
        self._width = normal_width(self.level)

    @cached_property
    def fills(self) -> list[Floats]:
        return gaps.draw_fills(self.sample)

    def find(self, method: str, options: dict[str, Any]) -> Finding:
        """Run one estimator with those of `options` that it takes."""
        own = {k: v for k, v in options.items() if v is not None and method in METHODS_TAKING[k]}
        if "noise" in own:
            own["search"] = search = _search(own.pop("noise"))
            observed = self.sample.size - self.sample.gaps.size
            if 6 * (search.ar + search.ma) + len(self.sample.fitted) > observed - 4:
                raise ValueError(
                    f"noise {search.model} has too many terms for {observed} points; use fewer."
                )
        estimator = partial(_ESTIMATORS[method], width=self._width, **own)
        if method == "exact" or not self.sample.gaps.size:
            return estimator(self.sample)
        gaps.check_fillable(self.sample)
        return gaps.pooled(estimator, self.sample, self.fills, self._width)

    def run(
        self, method: str, options: dict[str, Any], *, check_fit: bool = True
    ) -> MemoryEstimate:
        sample, finding = self.sample, self.find(method, options)
        d, warnings = finding.d, [*sample.data.notes, *finding.warnings]
        if (
            check_fit
            and finding.settings.get("noise") == str(arma.FRACTIONAL.model)
            and not sample.gaps.size
        ):
            with suppress(ValueError):  # The mean may leave too few low frequencies to check with.
                warnings += filter(None, [diagnosis.misfit(d, self.find("local-whittle", {}).d)])
        if d.upper < -0.5 or d.lower > 2:
            advice = "sum" if d.upper < 0 else "difference"
            warnings.append(
                f"d lies beyond -0.5 to 2, where no estimator is reliable; {advice} the series."
            )
        return MemoryEstimate(
            d=d.estimate,
            se=d.se,
            lower=d.lower,
            upper=d.upper,
            level=self.level,
            method=method,
            settings=finding.settings,
            n_observed=sample.size - sample.gaps.size,
            n_missing=sample.gaps.size,
            sigma2=finding.sigma2,
            log_likelihood=finding.log_likelihood,
            warnings=warnings,
            _parameters=finding.parameters,
            _sample=sample,
        )


def _search(noise: object) -> arma.Search:
    try:
        return arma.Search(NoiseModel(str(noise)))
    except ValueError:
        raise ValueError(
            f"noise must be 'arfima(p,d,q)', such as 'arfima(1,d,0)', not {noise!r}; "
            "fit takes the other models."
        ) from None
