"""The design's columns past the record."""

from dataclasses import replace

import numpy as np

from longwave._model.future import future_columns
from longwave._posterior.record import Record
from longwave._support.arrays import Floats
from longwave._support.limits import MAX_DESIGN_CELLS


def skipped(record: Record) -> int:
    """Forecasts start from the last observation. Return the number of empty rows after it."""
    return int(record.data.grid.size - record.data.span.stop)


def columns_ahead(record: Record, horizon: int, X: object, *, effects: bool = True) -> Floats:
    """Return (skipped + horizon, columns). Without `effects`, only the trend's are filled in."""
    design, future = record.design, record.data.grid.extend(horizon)
    if (skipped(record) + horizon) * len(design.centres) > MAX_DESIGN_CELLS:
        raise ValueError(f"horizon {horizon:,} is too long for so many covariates; shorten it.")
    wanted = design.in_trend | effects
    design = replace(
        design,
        terms=[term for term in design.terms if term.in_trend or effects],
        centres=design.centres[wanted],
        tilts=design.tilts[wanted],
    )
    columns = np.zeros((skipped(record) + horizon, wanted.size))
    columns[-horizon:, wanted] = design.ahead(future_columns(design, X, future), future)
    return columns
