"""When the trend first passes a value."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from longwave._model.terms import Step
from longwave._posterior.curves import baseline_period, path_blocks, path_draws, period_means
from longwave._posterior.detection import level_errors
from longwave._posterior.forecast.paths import forecast_draws
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._support.arrays import Floats

_LONGEST_DEFAULT = 2**14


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
    if record.spec.trend == "constant" and not record.is_curved:
        raise ValueError("A constant trend passes no value; fit trend='linear' or 'wavelet'.")
    grid, span = record.data.grid, record.data.span
    targets = _targets(record, value, baseline)
    way = 1 if _start_below(record, targets) else -1
    places = np.full(targets.size, np.inf)

    def note_passages(first: int, paths: Floats) -> None:
        passed = way * (paths - targets) >= 0
        own = np.where(passed.any(axis=0), first + passed.argmax(axis=0), np.inf)
        np.minimum(places, own, out=places)

    for points, block in path_blocks(Mean.of_trend(record), path_draws(record), span):
        note_passages(points.start, block)
    if (ahead := grid.size - span.stop + horizon) and np.isinf(places).any():
        note_passages(span.stop, forecast_draws(_trimmed(record), ahead, noise=False).to_numpy())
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
    return _start_below(record, _targets(record, value, baseline))


def _start_below(record: Record, targets: Floats) -> bool:
    first = record.data.span.start
    _, starts = next(
        path_blocks(Mean.of_trend(record), path_draws(record), slice(first, first + 1))
    )
    return bool(np.median(starts - targets) < 0)


def _targets(record: Record, value: float, baseline: object) -> Floats:
    """Return the height that each path has to pass."""
    data, draws = record.data, path_draws(record)
    if baseline is not None:
        return value + period_means(Mean.of_trend(record), draws, baseline_period(record, baseline))
    # The paths' level includes the noise's own mean, which matters to an absolute value.
    errors = level_errors(record, draws)
    errors = errors * np.random.default_rng(record.seed).standard_normal(errors.size)
    shifts = (errors - _last_steps(record)[draws]) * data.scale
    return value + shifts if data.transform is None else value * np.exp(shifts)


def _last_steps(record: Record) -> Floats:
    """Return draws of how far known steps leave the series' end above the trend."""
    design = record.design
    row = np.zeros(len(design.names))
    for term, own in design.places():
        if isinstance(term, Step) and not term.in_trend:
            row[own] = design.matrix[record.data.span.stop - 1, own]
    return np.asarray(record.posterior.coefficients @ row)


def _trimmed(record: Record) -> Record:
    """Return the record without its last empty rows, so that its trend's future covers them."""
    data, design, stop = record.data, record.design, record.data.span.stop
    grid = data.grid.window(0, stop)
    return replace(
        record,
        data=replace(data, rows=replace(data.rows, grid=grid), y=data.y[:stop], sigma=None),
        design=replace(design, grid=grid, matrix=design.matrix[:stop]),
    )
