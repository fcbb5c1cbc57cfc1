"""The entry point for many series."""

import warnings
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from longwave._data.censoring import refuse_limits
from longwave._data.faults import Status, UnfitError
from longwave._data.frames import as_pandas
from longwave._data.long_table import LongTable, by_site
from longwave._data.series import Rows
from longwave._data.values import as_columns, check_informative
from longwave._model.design import build_design
from longwave._model.identifiability import check_design
from longwave._model.options import DEFAULT_NOISE
from longwave._model.spec import Sampling, Spec
from longwave._model.terms.step import Step
from longwave._posterior.checks.calendar import candidates, cycles_in
from longwave._posterior.choices import settle
from longwave._support.arrays import Integers
from longwave._support.checks import as_list, check_level, check_number, resolve_seed
from longwave._support.limits import MIN_POINTS
from longwave._support.progress import progress_bar
from longwave._tools.many.checkpoint import open_folder
from longwave._tools.many.contrast import parse_test
from longwave._tools.many.own_steps import listed_apart, parse_own_steps
from longwave._tools.many.plan import Plan
from longwave._tools.many.results import stacked, unfitted
from longwave._tools.many.tables import Table

if TYPE_CHECKING:
    import pandas as pd

    from longwave._tools.many.grids import Grid

_SERIES_CHECKED_FOR_A_CYCLE = 12


def fit_many(
    Y: object,
    X: object = None,
    *,
    time: object = None,
    by: object = None,
    y: Hashable | None = None,
    dim: Hashable | None = None,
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
    robust: bool = False,
    stalls: str | None = None,
    level: float = 0.95,
    fdr: float = 0.05,
    test: object = None,
    checkpoint: object = None,
    wavelet: str | None = None,
    chains: int = 4,
    draws: int | None = None,
    warmup: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Any:
    """Fit one model to every column of a table, every site of a long one, or every cell of a grid.

    Options that are not listed here mean what they do in `fit`.

    Parameters
    ----------
    Y : DataFrame, dict of columns, array or xarray DataArray
        Time runs down the rows of a table, and along the first axis of an array. Data in Dask
        chunks give a lazy result.
    X : array, DataFrame or dict, optional
        Covariates that all series share, one row for each time.
    by : name or array, optional
        The column that names each row's site, in a long table. Each site is then fitted on its
        own times. `time`, `X`, `sigma` and `censored` may name columns, or have one entry a row.
    y : name, optional
        The column of values in a long table, if several could be.
    dim : str, optional
        The time dimension of a DataArray. By default the one called "time", or holding dates.
    steps : times, or dict of them, optional
        Known jumps of all series, or of each by its name, as in ``{"a": ["2004-03"]}``. A cell of
        a grid is named by its coordinate, or a tuple of them.
    sigma : number or array, optional
        Known measurement errors: one number, one for each time, or one for each value of `Y`.
    censored : table or array, optional
        A flag for each value of `Y`, as in `fit`. A table or dict need hold only some columns.
    exposure : array, optional
        What the counts are out of, in any of the shapes of `sigma`.
    level : float
        The probability of each interval.
    fdr : float
        The false discovery rate among the series that are said to stand out.
    test : str or dict, optional
        What a series stands out by, if not its slope: a parameter, or a contrast such as
        ``{"beta[a]": 1, "beta[b]": -1}``. It is summarised as `test`, `test_p` and so on.
    checkpoint : path, optional
        A folder for finished batches. The same call, made again, takes up where it stopped.
    threads : int, optional
        By default all cores or, under Dask, one for each task.

    Returns
    -------
    DataFrame with a row for each series, or Dataset on the grid
        `status`; for each parameter its mean, as in `slope`, with `slope_sd`, `slope_lower` and
        `slope_upper`; `slope_p`, `slope_q` and `stands_out`; the worst `ess_bulk` and `r_hat`;
        `n_observed`; the `family`; and the `engine`, which is "chain", "exact" or "importance".
        Without a chain `r_hat` is NaN, and without draws so is `ess_bulk`. Wavelet and piecewise
        trends add the likeliest change, as `change_kind`, `change_time`, `change_probability` and
        `change_size`. A series that cannot be fitted has NaN and a status that says why, and only
        one that is "ok" can stand out. The seed is in `attrs`.

    Examples
    --------
    >>> import numpy as np, longwave as lw
    >>> flat, rising = lw.simulate(300, d=0.2, seed=1), lw.simulate(300, d=0.2, seed=2)
    >>> table = {"flat": flat, "rising": rising + 0.02 * np.arange(300), "stuck": np.ones(300)}
    >>> result = lw.fit_many(table, trend="linear", seed=1)
    >>> result["stands_out"].tolist(), result.loc["stuck", "status"]
    ([False, True, False], 'constant')
    """
    given = dict(locals())
    spec = Spec.of(given | {"steps": None if isinstance(steps, Mapping) else steps})
    if spec.noise is None:
        raise ValueError(
            "noise cannot be 'auto' for many series, which share one model; "
            "try 'auto' on a few of them with fit, and name the model that it chooses."
        )
    if not 0 < check_number("fdr", fdr) < 1:
        raise ValueError(f"fdr must lie between 0 and 1, such as 0.05, not {fdr!r}.")
    if sigma is not None and exposure is not None:
        raise ValueError(
            "sigma is for Gaussian values, and cannot go with an exposure; leave it out."
        )
    given["level"] = check_level(level)
    if by is not None:
        return _fit_long(given, spec)
    if y is not None:
        raise ValueError("y names the values of a long table; give `by=` too, or leave it out.")

    source = _source(Y, sigma, censored, exposure, dim)
    plan, chosen_steps, notes = _planned(source, spec, given)
    for sentence in notes:
        warnings.warn(sentence, stacklevel=2)
    with progress_bar("Fitting", False if source.is_lazy else progress) as bar:
        report = None if bar is None else lambda done: bar(done, source.count)
        return source.fit(plan, chosen_steps, fdr, report)


def _fit_long(given: dict[str, Any], spec: Spec) -> "pd.DataFrame":
    """Each site is a table of one column."""
    if given["dim"] is not None:
        raise ValueError("dim applies only to an xarray grid; leave it out.")
    table = LongTable.of(given["Y"], given)
    if given["checkpoint"] is None:
        given = given | {"seed": resolve_seed(given["seed"])}
    rows, notes, attrs = [], {}, dict[Any, Any]()
    with progress_bar("Fitting", given["progress"]) as bar:
        for site in table.sites:
            try:
                with site.named_in_errors():
                    check_informative(site.values)
                    source = Table(site.y.to_frame("y"), site.sigma, site.censored, site.exposure)
                    own = given | {"X": site.X, "time": None, "steps": site.steps_option("y")}
                    plan, steps, notes[site.name] = _planned(source, replace(spec, steps=None), own)
                    rows.append(source.fit(plan, steps, given["fdr"], None))
                    attrs = rows[-1].attrs
            except UnfitError as error:
                rows.append(unfitted(error.status, site.count))
            if bar is not None:
                bar(len(rows), len(table.sites))
    for sentence in (*table.attached.notes, *by_site(notes)):
        warnings.warn(sentence, stacklevel=3)
    if not attrs:
        raise table.none_fitted([row["status"].iloc[0] for row in rows])
    return stacked(rows, table.names, attrs)


def _planned(
    source: "Table | Grid", spec: Spec, given: dict[str, Any]
) -> tuple[Plan, Integers | None, list[str]]:
    """Return the plan, each series' place among its own steps, and notes."""
    X, time, steps, seed, threads = map(given.get, ("X", "time", "steps", "seed", "threads"))
    refuse_limits(X=X)
    if source.count == 0 or source.length < MIN_POINTS:
        raise ValueError(
            f"Y has {source.count:,} series of {source.length:,} points; it needs at least one of "
            f"{MIN_POINTS}, with time down the rows."
        )
    attached = source.attached
    rows = Rows.place(time, source.labels, source.length, form=attached.time_format, X=X)
    events = attached.events_on(rows.grid, rows.positions, rows.labels)
    columns = as_columns(X, source.length, labels=source.labels, keep_categorical=True)
    own_steps: tuple[tuple[Step, ...], ...] = ((),)
    chosen_steps = None
    by_name = dict(steps) if isinstance(steps, Mapping) else {}
    for key, times in listed_apart(source.apart, events, spec, rows).items():
        if asked := as_list(by_name.get(key, times)):
            by_name[key] = [*asked, *(time for time in times if time not in asked)]
    if by_name:
        own_steps, chosen_steps = parse_own_steps(by_name, rows.grid, source.count, source.find)
    design, notes = build_design(columns, rows, np.unique(rows.positions), spec, events)
    known = np.sort(rows.positions[~np.isnan(design.matrix[rows.positions]).any(axis=1)])
    if known.size < MIN_POINTS:
        message = f"X is complete in only {known.size} rows; fill it in, or drop columns."
        raise UnfitError(message, Status.MISSING_X)
    check_design(design, known, has_line=spec.has_line)

    folder = None
    if given["checkpoint"] is not None:
        folder, seed = open_folder(given["checkpoint"], seed)
    threads = 1 if threads is None and source.is_lazy else threads
    sampling = Sampling.of(given | {"seed": seed, "threads": threads})
    sampling.check_storage(len(design.centres))
    plan = Plan(rows, design, spec, sampling, given["level"], folder, own_steps, stat=attached.stat)
    plan = replace(plan, test=parse_test(given["test"], plan))
    notes = [*attached.notes, *rows.grid.notes, *notes]
    return plan, chosen_steps, list(filter(None, [*notes, _left_out_cycle(source, plan)]))


def _source(
    Y: Any, sigma: object, censored: object, exposure: object, dim: Hashable | None
) -> "Table | Grid":
    library = type(Y).__module__.partition(".")[0]
    if library == "dask" and not hasattr(Y, "chunks"):
        raise ValueError("Y is a Dask table, which is split by time; pass Y.compute() or an array.")
    Y = as_pandas(Y)
    if isinstance(Y, list | tuple):
        try:
            Y = np.array(Y)
        except ValueError:
            raise ValueError("The rows of Y differ in length; make them equal.") from None
    if library not in ("xarray", "dask") and (isinstance(Y, Mapping) or np.ndim(Y) <= 2):
        if dim is not None:
            raise ValueError("dim applies only to an xarray grid; leave it out.")
        return Table(Y, sigma, censored, exposure)
    try:
        from longwave._tools.many.grids import Grid
    except ImportError:
        raise ValueError("A grid needs xarray; install it with `pip install xarray`.") from None
    return Grid(Y, sigma, censored, exposure, dim)


def _left_out_cycle(source: "Table | Grid", plan: Plan) -> str | None:
    """Look for an annual cycle in a few series, spread through those that are in memory."""
    if source.is_lazy or plan.spec.finds_cycles or not any(candidates(plan.design)):
        return None
    places = np.unique(np.linspace(0, source.count - 1, _SERIES_CHECKED_FOR_A_CYCLE).astype(int))
    found, spec = [], replace(plan.spec, robust=False)
    for row in source.sample(places).astype(float):
        with suppress(UnfitError):
            check_informative(row)
            series, design = settle(plan.rows.series(row, None), plan.design, spec)
            found.append(bool(cycles_in(series, design)))
    if not any(found):
        return None
    return (
        f"{sum(found)} of {len(found)} series that were checked have a calendar cycle that the "
        "model leaves out; add it to cycles, or leave cycles out to fit those that are evident."
    )
