"""The main entry point."""

from collections.abc import Iterable
from dataclasses import replace

from longwave._core.noise import NoiseModel
from longwave._data.series import checked_series
from longwave._fit.result import Fit
from longwave._model.design import build_design, covariates_of
from longwave._model.options import DEFAULT_NOISE, parse_model, parse_sampling
from longwave._posterior.noise_choice import choose_noise
from longwave._posterior.sampling import Fitter, fittable
from longwave._support.checks import check_flag
from longwave._support.progress import progress_bar


def fit(
    y: object,
    X: object = None,
    *,
    time: object = None,
    trend: str = "wavelet",
    noise: str = DEFAULT_NOISE,
    cycles: object = None,
    steps: object = None,
    bends: object = None,
    transform: str | None = None,
    sigma: object = None,
    select: bool = False,
    force_in: str | Iterable[str] | None = None,
    robust: bool = False,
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
        give slopes per their own unit.
    trend : {"wavelet", "linear", "constant"}
        "wavelet" takes any shape, jumps included.
    noise : str
        "arfima(p,d,q)", where a number in place of d fixes it; "fgn"; either followed by
        "+white"; "white"; or "auto", which chooses among low orders.
    cycles : period or list of periods, optional
        Numbers in the unit of `time`, or lengths such as "1y" and "7d".
    steps : time or list of times, optional
        Known jumps. Each is the first time at the new level.
    bends : time or list of times, optional
        Known changes of slope. They are part of the trend.
    sigma : number, list, array or Series, optional
        The known standard deviation of each point's measurement error, added to the noise.
    select : bool
        Let each column of `X` be in or out of the model.
    force_in : name or list of names, optional
        Columns of `X` that selection must keep.
    robust : bool
        Treat isolated wild points as gaps. Without it they are only named in a warning.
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
    >>> result = lw.fit(co2, cycles=["1y", "0.5y"], seed=1)
    >>> round(float(result.summary().loc["slope", "mean"]), 1)
    1.3
    """
    model = parse_model(
        trend=trend,
        noise=noise,
        method=method,
        wavelet=wavelet,
        select=select,
        transform=transform,
        cycles=cycles,
    )
    sampling = parse_sampling(chains=chains, draws=draws, warmup=warmup, seed=seed, threads=threads)
    robust = check_flag("robust", robust)
    progress = None if progress is None else check_flag("progress", progress)
    series = checked_series(y, time, sigma=sigma, units=units)
    design = build_design(
        covariates_of(X, series),
        series.rows,
        select=model.select,
        force_in=force_in,
        cycles=cycles,
        steps=steps,
        bends=bends,
    )
    if select and not any(design.selectable):
        raise ValueError("select has no covariate to choose among; give X, and force fewer in.")
    sampling.check_storage(len(design.names) + 3)
    series, design = fittable(series, design, model, robust=robust)
    comparison = None
    if model.noise is None:
        comparison = choose_noise(series, design, model, sampling)
        model = replace(model, noise=NoiseModel(comparison.index[0]))
    with progress_bar("Sampling", progress) as report:
        record = Fitter(design, model, series.span).fit(series, sampling.settings(), report)
    return Fit(replace(record, noise_comparison=comparison))
