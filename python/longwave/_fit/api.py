"""The main entry point."""

from collections.abc import Iterable
from dataclasses import replace

from longwave._core.noise import NoiseModel
from longwave._data.series import checked_series
from longwave._fit.result import Fit
from longwave._model.design import design_for
from longwave._model.identifiability import has_too_many
from longwave._model.options import DEFAULT_NOISE
from longwave._model.spec import Sampling, Spec
from longwave._posterior.choices import settle
from longwave._posterior.holdout.noise_choice import choose_noise
from longwave._posterior.holdout.refits import Model
from longwave._posterior.sampling import Fitter
from longwave._support.calls import spelled_call
from longwave._support.progress import progress_bar

_MANY_CONTROLS = "The controls are too many to fit together, so each draw selects among them."


def fit(
    y: object,
    X: object = None,
    *,
    time: object = None,
    trend: str = "wavelet",
    noise: str = DEFAULT_NOISE,
    family: str | None = None,
    cycles: object = None,
    steps: object = None,
    bends: object = None,
    decays: object = None,
    interventions: object = None,
    lags: object = None,
    effects: object = None,
    transform: str | None = None,
    sigma: object = None,
    censored: object = None,
    exposure: object = None,
    select: bool = False,
    force_in: str | Iterable[str] | None = None,
    robust: bool = False,
    stalls: str | None = None,
    units: str | None = None,
    method: str = "adaptive",
    wavelet: str | None = None,
    chains: int = 4,
    draws: int | None = None,
    warmup: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Fit:
    """Fit ``y = trend + covariates, cycles and steps + long-memory noise``.

    Parameters
    ----------
    y : list, array or Series
        The series, of any length from 16 points. NaN and absent times are gaps.
    X : array, DataFrame or dict, optional
        Covariates, one row for each value of `y`. Text and pandas categories become 0/1
        columns. Unnamed columns are called x1, x2, ...
    time : dates or numbers, optional
        By default the index of `y`, else 0, 1, 2, ... Dates give slopes per year; plain numbers
        give slopes per their own unit. Rows at uneven times are fitted where they lie.
    trend : {"wavelet", "piecewise", "quadratic", "linear", "constant"}
        "wavelet" takes any shape, jumps and bends included. "piecewise" is a line with unknown
        jumps and bends. "quadratic" adds `acceleration`, the second derivative.
    noise : str
        "flexible", the default, is a power law that may bend, and whose size may change.
        Otherwise a sum, such as "flicker+random-walk+white", of "power-law", "flicker",
        "random-walk", "white", "fgn" and "arfima(p,d,q)", where a number in place of d fixes it.
        "auto" chooses among low orders.
    family : {"gaussian", "skewed", "counts", "amounts", "maxima", "minima"}, optional
        The kind of values; "amounts" are skewed, with true zeros. By default it is learned, with
        any rounding and bounds, unless the noise is named and the trend is not free. Whatever it
        is, the trend and the coefficients are those of the mean, in the units of `y`.
    cycles : period or list of periods, optional
        Numbers in the unit of `time`, or lengths such as "1y" and "7d". By default the yearly,
        weekly and daily cycles that are evident are fitted; [] or "none" fits none. A cycle's
        size and timing change along the record where that is evident; ``{"1y": "changing"}`` or
        ``{"1y": "fixed"}`` says which, for that cycle and its evident harmonics.
    steps : time or list of times, optional
        Known jumps. Each is the first time at the new level. Those outside the record are
        dropped, and those in one gap merged, with a note. These, like `bends` and `decays`, add
        to any that the series' file lists; [] or "none" fits none.
    bends : time or list of times, optional
        Known changes of slope. They are part of the trend.
    decays : time or list of times, optional
        Events after which the trend relaxes as ``log(1 + t / decay_time)``, with that time
        learned. List an event in `steps` too if the series also jumps there.
    interventions : time, (start, end) or list of them, optional
        When the series may depart from its course, at once or by degrees; see `Fit.impact`. After
        an end it is back on course. Give control series as `X`; if they are too many for the
        record, they are selected among.
    lags : dict, optional
        Each delayed covariate's lag in steps: a number, or a range to learn it in, as in
        ``{"enso": (0, 12)}``. Dated rows of `X` from before `y` starts are used; without them, the
        first points are left out. Selection always keeps such a covariate.
    effects : dict or str, optional
        A covariate's kind of effect, as in ``{"heat": "curved"}``: "linear", "curved", "circular"
        (in degrees), "gradual", "varying" (in time), or a sum such as "curved+gradual". One word
        is for all. By default curved, gradual and circular effects are fitted where evident,
        unless the noise is named and the trend is not free. `beta` is the sustained, average one.
    transform : {"log"}, optional
        Fit the logarithm. Draws stay on that scale, the report gives per cent, and curves and
        forecasts are in the units of `y`.
    sigma : number, list, array or Series, optional
        The known standard deviation of each point's measurement error, added to the noise.
    censored : list, array or Series, optional
        For each row, True or "<" if its value is an upper limit, and ">" if it is a lower one. By
        default the flags that `read_series` found; False says that there are none.
    exposure : list, array or Series, optional
        What each count is out of. Results are given at its mean.
    select : bool
        Let each column of `X` be in or out of the model.
    force_in : name or list of names, optional
        Columns of `X` that selection must keep.
    robust : bool
        Treat isolated wild points as gaps. Without it they are only named in a warning.
    stalls : {"keep", "drop"}, optional
        What to do with long runs of equal or interpolated values. By default they are set aside
        only if they lie off the series' bounds and are unlike the values around them.
    units : str, optional
        The units of `y`, for the report and figures. By default ``y.attrs["units"]``.
    method : {"adaptive", "ko", "remenyi"}
        The last two are the published samplers. "remenyi" has white noise and always selects.
    wavelet : str, optional
        "haar", "db2" to "db10" or "sym4" to "sym10". Each method has its own default.
    chains, draws, warmup : int
        `draws` and `warmup` are per chain. By default the chains run until each parameter has
        400 effective draws.
    seed : int, optional
        One seed gives the same draws on any number of threads. By default a fresh one is taken,
        and reported.
    threads : int, optional
        By default, all cores.
    progress : bool, optional
        By default a slow fit shows a bar on a terminal.

    Returns
    -------
    Fit
        Print it, or at least read its `warnings`.

    Examples
    --------
    >>> import longwave as lw
    >>> co2 = lw.datasets.mauna_loa_co2().resample("MS").mean()
    >>> result = lw.fit(co2, seed=1)
    >>> round(float(result.summary().loc["slope", "mean"]), 1)
    1.3
    """
    given = dict(locals())
    spec, sampling = Spec.of(given), Sampling.of(given)
    checked = checked_series(
        y,
        time,
        sigma=sigma,
        units=units,
        X=X,
        censored=censored,
        exposure=exposure,
        takes_limits=True,
    )
    series, design = design_for(checked, X, spec)
    if spec.interventions and not select and has_too_many(design, int(series.used.sum())):
        spec = replace(spec, select=True)
        series, design = design_for(checked, X, spec)
        series = replace(series, notes=(*series.notes, _MANY_CONTROLS))
    if select and not any(design.selectable):
        raise ValueError("select has no covariate to choose among; give X, and force fewer in.")
    sampling.check_storage(len(design.names) + 3)
    series, design = settle(series, design, spec)
    comparison = None
    if spec.noise is None:
        with progress_bar("Choosing the noise", progress) as report:
            comparison = choose_noise(Model(series, design, spec, sampling), report)
        spec = replace(spec, noise=NoiseModel(comparison.index[0]))
    with progress_bar("Sampling", progress) as report:
        record = Fitter(design, spec, series.span).fit(series, sampling.settings(), report)
    call = spelled_call(
        fit,
        given | {"seed": sampling.seed},
        data=("y", "X", "time", "sigma", "censored", "exposure"),
    )
    return Fit(replace(record, noise_comparison=comparison, call=call))
