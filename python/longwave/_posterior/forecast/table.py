"""Builds the future design, and labels the forecast."""

import numpy as np
import pandas as pd

from longwave._model.future import future_columns
from longwave._posterior.forecast.predictive import forecast
from longwave._posterior.record import Record
from longwave._support.limits import MAX_DESIGN_CELLS

MAX_HORIZON = 2**20


def forecast_table(record: Record, horizon: int, X: object, level: float) -> pd.DataFrame:
    """Return the mean and interval of y at the `horizon` times after the grid's last."""
    data, design = record.data, record.design
    future = data.grid.extend(horizon)
    # The core continues from the last observation, which may be followed by empty rows.
    skipped = data.grid.size - data.span.stop
    if (skipped + horizon) * len(design.centres) > MAX_DESIGN_CELLS:
        raise ValueError(f"horizon {horizon:,} is too long for so many covariates; shorten it.")
    ahead = np.pad(design.ahead(future_columns(design, X, future), future), ((skipped, 0), (0, 0)))
    past = design.filled(data.span)
    paths = forecast(data.values, data.errors, past, ahead, record.noise, record.posterior, level)
    table = data.restored(np.column_stack(paths)[skipped:] * data.scale + data.centre)
    return pd.DataFrame(table, index=future.index, columns=["mean", "lower", "upper"])
