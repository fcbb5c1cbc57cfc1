"""`variance_test`: tells a series from a panel, runs the chosen test, and labels the result."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from longwave._data.labelled import as_labelled, labels_of, match_labels
from longwave._data.series import checked_series, standardized
from longwave._data.time import regularize
from longwave._data.time.source import Source
from longwave._data.values import as_panel, as_values, is_table
from longwave._support.arrays import Floats
from longwave._support.checks import check_choice, check_count, resolve_seed
from longwave._tools.variance import diagnostics, one_series, panel
from longwave._tools.variance.arma import parse_arma
from longwave._tools.variance.groups import Groups, Outcome, as_groups
from longwave._tools.variance.result import VarianceTest

# The options that each method takes.
_SERIES_METHODS = {
    "pairs": (),
    "two-level": ("wavelet", "boundary"),
    "permutation": ("shuffles", "seed"),
    "score": ("wavelet", "boundary", "spread", "trend"),
}
_PANEL_METHODS = {
    "permutation": ("noise", "shuffles", "seed"),
    "shares": ("noise",),
    "score": ("noise", "wavelet", "resolution"),
}
_DEFAULTS = {"wavelet": "db8", "spread": "sd", "noise": "ar(1)", "shuffles": 9999}
# With fewer distinct shuffles than this, a p-value cannot get below 1%.
_ENOUGH_SHUFFLES = 100
_FINEST_DEFAULT_RESOLUTION = 7
_PUBLISHED = (
    "The published score test rejects too often under a rough trend or with few series; leave "
    "method out for a test of the right size."
)


@dataclass(frozen=True)
class _Run:
    method: str
    outcome: Outcome
    groups: Groups
    unit: float
    seed: int | None
    warnings: list[str]


def variance_test(
    y: object,
    groups: object,
    *,
    method: str | None = None,
    time: object = None,
    noise: str | None = None,
    wavelet: str | None = None,
    boundary: str | None = None,
    spread: str | None = None,
    trend: object = None,
    resolution: int | None = None,
    shuffles: int | None = None,
    seed: int | None = None,
) -> VarianceTest:
    """Test whether the noise has the same variance in every group, whatever the trend.

    Parameters
    ----------
    y : array, Series or DataFrame
        One series, or a panel whose rows are series with one trend and whose columns are times.
    groups : array, list or Series
        A label for each point of the series, or for each row of the panel.
    method : str, optional
        For a series: "pairs" (the default), "two-level", "permutation" or "score". For a panel:
        "permutation" (the default, unless there are too few series to shuffle), "shares" or
        "score". "score" is Mahalingam's test as published, which rejects too often.
    time : optional
        The time of each point, or of each column of a panel. By default their labels.
    noise : str, optional
        A panel's errors: "ar(1)" (the default), "white", "arma(p,q)" or "arma(p,q)(P,Q)[s]".
    wavelet, boundary : str, optional
        For "two-level" and "score". By default "db8" and "interval"; the thesis's is "periodic".
    spread : {"sd", "mad"}, optional
        How "score" measures a series' noise at the finest level.
    trend : array, optional
        A series' trend, if known, for "score".
    resolution : int, optional
        The finest level of a panel's trend, for "score". By default the finest that fits, up to 7.
    shuffles, seed : int, optional
        For "permutation". By default 9,999, and a fresh seed that is reported.
    """
    options = {
        "noise": noise,
        "wavelet": wavelet,
        "boundary": boundary,
        "spread": spread,
        "trend": trend,
        "resolution": resolution,
        "shuffles": shuffles,
        "seed": seed,
    }
    given = {name: value for name, value in options.items() if value is not None}
    y, groups = as_labelled(y), as_labelled(groups)
    run = (_test_panel if is_table(y) else _test_series)(y, groups, method, time, given)
    outcome, names, df = run.outcome, run.groups.names, len(run.groups) - 1
    counted = run.groups.take(run.groups.codes >= 0)
    if not 1e-150 < run.unit < 1e150:
        raise ValueError("The variance of y is beyond the range of a float; rescale y.")
    return VarianceTest(
        statistic=outcome.statistic,
        df=df,
        pvalue=float(chdtrc(df, outcome.statistic)) if outcome.pvalue is None else outcome.pvalue,
        method=run.method,
        variances=pd.Series(outcome.variances * run.unit**2, names, name="variance"),
        counts=pd.Series(counted.sums().astype(int), names, name="count"),
        noise=outcome.noise,
        seed=run.seed,
        warnings=run.warnings + [_PUBLISHED] * (run.method == "score"),
        _freedom=pd.Series(outcome.freedom, names),
    )


def _test_series(
    y: object, labels: object, method: str | None, time: object, given: dict[str, Any]
) -> _Run:
    method = "pairs" if method is None else method
    options = _check_options(method, given, _SERIES_METHODS, "one series")
    series = checked_series(y, time)
    if series.rows.are_shared:
        raise ValueError(
            "The times are not evenly spaced, and averaging the rows that lie close together would "
            "change their variance; keep one row a step, as `every=` with `repeats='first'` does."
        )
    by_row = as_groups(labels, series.used_rows, series.rows.labels)
    codes = np.full(len(series.values), -1, dtype=np.int64)
    codes[series.places] = by_row.codes[series.used_rows]
    groups = replace(by_row, codes=codes)

    seed, notes = None, list(series.grid.notes)
    if method == "pairs":
        outcome = one_series.pairs_test(series.values, groups)
    elif method == "permutation":
        seed = options["seed"]
        outcome = one_series.permutation_test(series.values, groups, options["shuffles"], seed)
    else:
        transform = options["wavelet"], options.get("boundary", "interval")
        if method == "score":
            series.refuse_gaps("the score test cannot cross them, so set method to 'pairs'")
        elif transform[1] == "periodic":
            series.refuse_gaps("the periodic transform cannot cross them, so leave boundary out")
        if method == "two-level":
            test = one_series.TwoLevelTest(groups, *transform)
            outcome = test(series.values)
            notes += diagnostics.level_warnings(*test.levels(series.values))
            if test.unused:
                notes.append(
                    f"{test.unused:,} points lie between gaps too close together for the two-level "
                    "test, and were left out; the pairs test can use them."
                )
        else:
            known = None
            if "trend" in options:
                rows = _known_trend(options["trend"], series.used_rows, series.rows.labels)
                known = (rows[np.argsort(series.places)] - series.centre) / series.scale
            spread = check_choice("spread", options["spread"], ("sd", "mad"))
            outcome = one_series.ScoreTest(groups, *transform, spread)(series.values, known)
    notes += diagnostics.series_warnings(series, groups, method)
    return _Run(method, outcome, groups, series.scale, seed, notes)


def _test_panel(
    y: object, labels: object, method: str | None, time: object, given: dict[str, Any]
) -> _Run:
    values, unit = _regular_panel(y, time)
    count, length = values.shape
    groups = as_groups(labels, np.ones(count, dtype=bool), labels_of(y))
    few_shuffles = panel.distinct_shuffles(groups) < math.log(_ENOUGH_SHUFFLES)
    if method is None:
        method = "shares" if few_shuffles else "permutation"
    options = _check_options(method, given, _PANEL_METHODS, "a panel")
    model = parse_arma(options["noise"], length)
    whitened = panel.whiten_about_mean(values, model)
    notes = diagnostics.panel_warnings(whitened.values, groups, shuffled=method == "permutation")

    seed = None
    if method == "shares":
        outcome = panel.shares_test(whitened, groups)
    elif method == "permutation":
        seed = options["seed"]
        outcome = panel.permutation_test(whitened, groups, options["shuffles"], seed)
        if few_shuffles:
            notes.append(
                "There are too few series for shuffling to give a small p-value; set method to "
                "'shares'."
            )
    else:
        finest = min(length.bit_length() - 2, 10)
        resolution = options.get("resolution", min(finest, _FINEST_DEFAULT_RESOLUTION))
        resolution = check_count("resolution", resolution, least=0, most=finest)
        outcome = panel.score_test(values, groups, model, options["wavelet"], resolution)
    return _Run(method, outcome, groups, unit, seed, notes)


def _check_options(
    method: object, given: dict[str, Any], methods: dict[str, tuple[str, ...]], kind: str
) -> dict[str, Any]:
    """Refuse options that the method would ignore, and fill in the rest."""
    taken = methods[check_choice(f"For {kind}, method", method, methods)]
    for name in given:
        # A seed is harmless, and a panel's default method depends on its size.
        if name not in (*taken, "seed"):
            raise ValueError(f"{name} has no effect on the {method} test of {kind}; leave it out.")
    options: dict[str, Any] = _DEFAULTS | given
    if not isinstance(options["wavelet"], str):
        raise ValueError(f"wavelet must be a name such as 'db8', not {options['wavelet']!r}.")
    options["shuffles"] = check_count("shuffles", options["shuffles"], least=19, most=10**9)
    options["seed"] = resolve_seed(options.get("seed"))
    return options


def _known_trend(trend: object, observed: Any, labels: "pd.Index[Any] | None") -> Floats:
    values = as_values(match_labels(trend, labels, "trend"), "trend")
    if len(values) != len(observed) or np.isnan(values[observed]).any():
        raise ValueError(
            "trend must have a value for each point of y; leave it out to estimate it."
        )
    return np.asarray(values[observed])


def _regular_panel(y: object, time: object) -> tuple[Floats, float]:
    """Return the panel with its columns in order of time and a range of about 1, and its unit."""
    values = as_panel(y)
    count, length = values.shape
    if isinstance(labels_of(y), pd.DatetimeIndex | pd.PeriodIndex):
        raise ValueError("The rows of y are dates, but a panel's rows are its series; pass y.T.")
    if count < 3:
        raise ValueError(f"A panel needs at least 3 series as its rows, and y has {count}.")
    if time is None and isinstance(y, pd.DataFrame):
        dated = isinstance(y.columns, pd.PeriodIndex) or y.columns.dtype.kind in "iufmM"
        time = y.columns if dated else None
    advice = "keep a stretch of time in which every series is complete"
    if time is not None:
        grid, positions = regularize(time, Source("the times of y's columns"))
        if len(positions) != length:
            raise ValueError(
                f"time has {len(positions):,} values and y has {length:,} columns; they must match."
            )
        if len(grid) > length:
            absent = int(np.setdiff1d(np.arange(length + 1), positions)[0])
            raise ValueError(f"y has no column for time {grid.label(absent)}; {advice}.")
        values = values[:, np.argsort(positions)]
    gaps = np.argwhere(np.isnan(values))
    if gaps.size:
        series, point = gaps[0] + 1
        raise ValueError(f"Series {series} of y is missing at its point {point}; {advice}.")
    if values.min() == values.max():
        raise ValueError(f"y is constant at {values.min():g}; pass series that vary.")
    scaled, _, unit = standardized(values)
    return scaled, unit
