"""When the trend first passes a value."""

from typing import Any

import numpy as np
import pandas as pd

from longwave._posterior.curves import on_grid, path_draws, trend_paths
from longwave._posterior.detection import level_errors
from longwave._posterior.forecast.paths import forecast_draws
from longwave._posterior.record import Record
from longwave._posterior.windows import baseline_window
from longwave._support.arrays import Flags, Floats

_LONGEST_DEFAULT = 2**14


def default_horizon(record: Record) -> int:
    return min(record.data.values.size, _LONGEST_DEFAULT)


def crossing_table(
    record: Record, value: float, baseline: object, horizon: int, level: float
) -> "pd.Series[Any]":
    """Return the median and the interval over all draws. What lies past the horizon is missing."""
    if record.model.trend == "constant" and not record.is_curved:
        raise ValueError("A constant trend passes no value; fit trend='linear' or 'wavelet'.")
    data, paths = record.data, trend_paths(record)
    if baseline is not None:
        targets = value + paths[on_grid(record, baseline_window(data.span_grid, baseline))].mean(0)
    else:
        # The paths' level includes the noise's own mean, which matters to an absolute value.
        errors = level_errors(record, path_draws(record)) * data.scale
        errors *= np.random.default_rng(record.seed).standard_normal(errors.size)
        targets = value + errors if data.transform is None else value * np.exp(errors)
    paths = paths[data.span.start :]
    way = _way(paths - targets)
    places, times = _first(way * (paths - targets) >= 0), data.grid.index[data.span.start :]
    if horizon and np.isinf(places).any():
        ahead = forecast_draws(record, horizon, None, noise=False)
        places = np.minimum(places, len(times) + _first(way * (ahead.to_numpy() - targets) >= 0))
        times = times.append(ahead.index)
    shares = {"time": 0.5, "earliest": (1 - level) / 2, "latest": (1 + level) / 2}
    quantiles = np.quantile(places, list(shares.values()), method="inverted_cdf")
    missing = np.nan if data.grid.labels.kind == "number" else pd.NaT
    dates = [times[int(place)] if np.isfinite(place) else missing for place in quantiles]
    return pd.Series(
        [*dates, float(np.isfinite(places).mean())], [*shares, "probability"], object, "crossing"
    )


def _way(excesses: Floats) -> int:
    """Return 1 if the trend starts below the value, so that it must rise to pass it, or else -1."""
    return 1 if np.median(excesses[0]) < 0 else -1


def _first(passed: Flags) -> Floats:
    return np.where(passed.any(axis=0), passed.argmax(axis=0), np.inf)
