"""What R's `predict` gives at chosen times, within the record or after it."""

from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time import TimeGrid
from longwave._fit.result import Fit, record_of
from longwave._model.future import future_columns, steps_known_ahead
from longwave._model.terms import Lagged
from longwave._posterior.curves import curve_table
from longwave._posterior.forecast.paths import MAX_PATH_VALUES, forecast_draws, simulated
from longwave._posterior.forecast.table import MAX_HORIZON
from longwave._posterior.record import Record
from longwave._support.arrays import Integers
from longwave._support.checks import as_list, check_level

# Wide enough for months whose dates wander by a few days.
_NEAR = 0.2
_REPLICAS = 2000


def at_times(fit: Fit, time: object, X: Any, level: float, interval: str | None) -> pd.DataFrame:
    """Return a row for each of `time`: the fitted mean with its band, or else the forecast.

    `X` has a row for each time too. Without it, the record's own covariates are used.
    """
    record, level = record_of(fit), check_level(level)
    grid = record.data.grid
    positions = np.array([_position(grid, one) for one in as_list(time)], dtype=np.int64)
    if not positions.size:
        raise ValueError("time is empty; give at least one.")
    ahead = positions >= grid.size
    unknown = positions >= grid.size + steps_known_ahead(record.design)
    if X is None and record.design.covariates and unknown.any():
        raise ValueError("The fit has covariates, so newdata must give them at each future time.")
    # A time may be asked for again with other covariates, which takes another pass.
    repeats = pd.Series(positions).groupby(positions).cumcount() * (X is not None)
    parts, order = [], []
    for rows in repeats.groupby([ahead, repeats]).indices.values():
        is_ahead = ahead[rows[0]]
        steps = positions[rows] - grid.size * is_ahead
        length = int(steps.max()) + 1 if is_ahead else grid.size
        full = None if X is None else _spread(record, pd.DataFrame(X).iloc[rows], steps, length)
        if is_ahead:
            table = after_record(fit, length, full, level, interval)
        else:
            table = _within_record(record, full, level, interval, steps)
        parts.append(table.iloc[steps].assign(kind="forecast" if is_ahead else "fitted"))
        order.append(rows)
    whole: pd.DataFrame = pd.concat(parts)
    whole["kind"] = whole.pop("kind")
    return whole.take(np.argsort(np.concatenate(order)))


def after_record(
    fit: Fit, horizon: int, X: object, level: float, interval: str | None
) -> pd.DataFrame:
    """Return the forecast or, for a confidence interval, the band of the mean without the noise."""
    if interval != "confidence":
        return fit.forecast(horizon, X, level)
    paths = forecast_draws(record_of(fit), horizon, X, noise=False, effects=True)
    mean = paths.mean(axis=1)
    if record_of(fit).data.transform:
        mean = paths.apply(np.log).mean(axis=1).apply(np.exp)
    return _limits(paths, check_level(level)).assign(mean=mean)[["mean", "lower", "upper"]]


def next_times(fit: Fit, count: int) -> "pd.Index[Any]":
    return record_of(fit).data.grid.extend(count).index


def needs_covariates(fit: Fit, count: int) -> bool:
    design = record_of(fit).design
    return bool(design.covariates) and count > steps_known_ahead(design)


def _position(grid: TimeGrid, time: object) -> int:
    position = grid.locate(time, name="time")
    nearest = round(position)
    shown = str(time).removesuffix(" 00:00:00")
    if nearest < 0:
        raise ValueError(f"The time {shown} is before the record ({grid.describe()}).")
    if nearest >= grid.size + MAX_HORIZON:
        raise ValueError(f"The time {shown} is too far past the record ({grid.describe()}).")
    if abs(position - nearest) > _NEAR:
        raise ValueError(
            f"The time {shown} falls between two steps of the series ({grid.describe()}); "
            f"give one on its grid, such as {grid.label(nearest)}."
        )
    return nearest


def _spread(record: Record, X: pd.DataFrame, steps: Integers, length: int) -> pd.DataFrame:
    """Return covariates for every step. Only through a lag would the others' values matter."""
    if len(steps) < length and record.design.of_kind(Lagged):
        raise ValueError(
            "A covariate acts after a lag, so newdata must give every step of the record, "
            "or every step after it up to the last one wanted."
        )
    rows = np.zeros(length, dtype=np.int64)
    rows[steps] = np.arange(len(steps))
    return X.iloc[rows].reset_index(drop=True)


def _within_record(
    record: Record, X: pd.DataFrame | None, level: float, interval: str | None, wanted: Integers
) -> pd.DataFrame:
    if X is not None:
        # As after `lm`, other columns are passed over, and every covariate must be there.
        given = future_columns(record.design, X, grid := record.data.grid)
        named = dict(zip(given.names, given.values.T, strict=True)) | given.categorical
        record = record.supposing(pd.DataFrame(named, grid.index))
    table = curve_table(record, level, effects=True, simultaneous=False)
    if interval != "prediction":
        return table
    if (gaps := wanted[np.isnan(record.data.y[wanted])]).size:
        raise ValueError(
            f"The series has no value at {record.data.grid.label(gaps[0])} to draw again; leave "
            "out that time, or ask for the confidence interval."
        )
    count = min(_REPLICAS, MAX_PATH_VALUES // len(table))
    return table[["mean"]].join(_limits(simulated(record, count, record.seed), level))


def _limits(paths: pd.DataFrame, level: float) -> pd.DataFrame:
    limits = np.quantile(paths, [(1 - level) / 2, (1 + level) / 2], axis=1)
    return pd.DataFrame(limits.T, paths.index, ["lower", "upper"])
