"""When the trend first passes a value."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from longwave._model.terms import Intervention, Step
from longwave._posterior.curves import baseline_period, path_blocks, period_means
from longwave._posterior.detection import level_errors
from longwave._posterior.family import mean_curve
from longwave._posterior.forecast.paths import forecast_draws
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._support.arrays import Floats

_LONGEST_DEFAULT = 2**14
_REACH = 3


def default_horizon(record: Record) -> int:
    """Return the record's length, halved until pandas can hold its last date."""
    horizon = min(record.data.values.size, _LONGEST_DEFAULT)
    while horizon:
        with suppress(ValueError):
            return record.data.grid.extend(horizon).size
        horizon //= 2
    return 0


def crossing_table(
    record: Record, value: float, baseline: object, horizon: int, level: float
) -> "pd.Series[Any]":
    """Return the median and the interval over all draws. What lies past the horizon is missing."""
    record.check_noise_is_whole()
    if record.spec.trend == "constant" and not record.is_curved:
        raise ValueError(
            "A constant trend passes no value; fit `trend='linear'` or `trend='wavelet'`."
        )
    grid, span = record.data.grid, record.data.span
    targets = _targets(course := _course(record, baseline), value, baseline)
    way = 1 if _start_below(course, targets) else -1
    places = np.full(targets.size, np.inf)

    def note_passages(first: int, paths: Floats) -> None:
        passed = way * (paths - targets) >= 0
        own = np.where(passed.any(axis=0), first + passed.argmax(axis=0), np.inf)
        np.minimum(places, own, out=places)

    for points, block in path_blocks(course, record.posterior.kept, span):
        note_passages(points.start, block)
    if (ahead := grid.size - span.stop + horizon) and np.isinf(places).any():
        future = forecast_draws(_trimmed(record), ahead, noise=False).to_numpy()
        note_passages(span.stop, _raised(record, future, _last_steps(course)))
    shares = {"time": 0.5, "earliest": (1 - level) / 2, "latest": (1 + level) / 2}
    missing = np.nan if grid.labels.kind == "number" else pd.NaT
    dates = [
        grid.window(int(place), int(place) + 1).index[0] if np.isfinite(place) else missing
        for place in np.quantile(places, list(shares.values()), method="inverted_cdf")
    ]
    return pd.Series(
        [*dates, float(np.isfinite(places).mean())], [*shares, "probability"], object, "crossing"
    )


def starts_below(record: Record, value: float, baseline: object) -> bool:
    """Whether the passage that is looked for is upwards."""
    return _start_below(course := _course(record, baseline), _targets(course, value, baseline))


def _course(record: Record, baseline: object) -> Mean:
    """Return what has to pass: the trend and its known steps, which an anomaly leaves out."""
    columns = record.design.in_trend.copy()
    for term, own in record.design.places():
        columns[own] |= baseline is None and isinstance(term, Step | Intervention)
    return Mean(record, columns)


def _start_below(course: Mean, targets: Floats) -> bool:
    first = course.record.data.span.start
    _, starts = next(path_blocks(course, course.record.posterior.kept, slice(first, first + 1)))
    return bool(np.median(starts - targets) < 0)


def _targets(course: Mean, value: float, baseline: object) -> Floats:
    """Return the height that each path has to pass."""
    record, draws = course.record, course.record.posterior.kept
    if baseline is not None:
        return value + period_means(Mean.of_trend(record), draws, baseline_period(record, baseline))
    # The paths' level includes the noise's own mean, which matters to an absolute value.
    errors = level_errors(record, draws)
    errors = errors * np.random.default_rng(record.seed).standard_normal(errors.size)
    if record.posterior.latent is not None:
        # The error is one of the latent level, which the mean follows along a curve.
        height = record.data.standardized(np.array([value]))[0]
        levels, means = mean_curve(record, _REACH, ~course.columns)
        for k, (own, mean) in enumerate(zip(levels.T, means.T, strict=True)):
            level = np.interp(height, mean, own)
            errors[k] = np.diff(np.interp([level, level + errors[k]], own, mean))[0]
    return _raised(record, value, errors)


def _last_steps(course: Mean) -> Floats:
    """Return how far the known steps leave each path's end above the trend."""
    record, stop = course.record, course.record.data.span.stop
    last = slice(stop - 1, stop), record.posterior.kept
    return np.ravel(course.at(*last) - Mean.of_trend(record).at(*last))


def _raised(record: Record, heights: Floats | float, shifts: Floats) -> Floats:
    """Return `heights` in y's units, moved by `shifts` on the scale that is fitted."""
    shifts = shifts * record.data.scale
    return heights + shifts if record.data.transform is None else heights * np.exp(shifts)


def _trimmed(record: Record) -> Record:
    """Return the record without its last empty rows, so that its trend's future covers them."""
    data, design, stop = record.data, record.design, record.data.span.stop
    grid = data.grid.window(0, stop)
    return replace(
        record,
        data=replace(data, rows=replace(data.rows, grid=grid), y=data.y[:stop], sigma=None),
        design=replace(design, grid=grid, matrix=design.matrix[:stop]),
    )
