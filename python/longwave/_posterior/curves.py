"""The posterior of the trend, alone or with the design's effects, along the whole grid."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._posterior.bands import Curves, band
from longwave._posterior.record import Floats, Record, TrendDraws

# Beyond this length a line and coefficients are as good as normal, and sorting draws is waste.
_LONGEST_SORTED = 8192
_DRAWS_SORTED = 4000
_DRAWS_FOR_MAXIMA = 1000
_ROWS_AT_ONCE = 2**14


def curve_table(record: Record, level: float, *, effects: bool, simultaneous: bool) -> pd.DataFrame:
    """Return the mean and band by time, in y's units."""
    if record.trend is None:
        curves = _line_curves(record, effects)
    else:
        curves = _wavelet_curves(record, record.trend, effects)
    lower, upper = band(curves, level, simultaneous=simultaneous)
    table = np.column_stack([curves.mean, lower, upper])
    table *= record.scaling.scale
    table += record.scaling.centre
    table[_unknown(record, effects)] = np.nan
    return pd.DataFrame(
        table, index=record.data.grid.index, columns=["mean", "lower", "upper"], copy=False
    )


def trend_mean(record: Record) -> Floats:
    """Return the trend's posterior mean on the grid, in y's units, without the work of a band."""
    return np.asarray(_trend_mean(record) * record.scaling.scale + record.scaling.centre)


def window_slopes(record: Record, window: slice) -> Floats:
    """Return draws of the trend's least-squares slope over `window` of the fitted span."""
    factor = record.scaling.scale / record.data.grid.step
    if record.trend is None:
        return np.asarray(record.slopes * factor)
    offsets = np.arange(window.stop - window.start) - (window.stop - window.start - 1) / 2
    weights = offsets / (offsets @ offsets)
    return np.array([factor * (draw[window] @ weights) for draw in record.trend.draws])


def _trend_mean(record: Record) -> Floats:
    if record.trend is None:
        line = record.draws["_level"].mean() + record.slopes.mean() * _from_middle(record)
        return np.asarray(line)
    inside, beyond = _split_positions(record)
    return np.asarray(record.trend.mean[inside] + record.slopes.mean() * beyond)


def _mean(record: Record, effects: bool) -> Floats:
    added = np.nan_to_num(record.effects()) / record.scaling.scale if effects else 0.0
    return _trend_mean(record) + added


def _line_curves(record: Record, effects: bool) -> Curves:
    offsets = _from_middle(record)
    matrix = record.design.matrix[:, : None if effects else 0]
    terms = np.column_stack(
        [record.draws["_level"].ravel(), record.slopes, record.coefficients[:, : matrix.shape[1]]]
    )
    terms -= terms.mean(axis=0)

    def along(points: slice, draws: Floats) -> Floats:
        basis = [np.ones_like(offsets[points]), offsets[points], np.nan_to_num(matrix[points])]
        return np.column_stack(basis) @ draws.T

    sd, most = None, _DRAWS_SORTED
    if len(offsets) > _LONGEST_SORTED:
        factor, most = np.linalg.qr(terms / np.sqrt(len(terms)), mode="r"), _DRAWS_FOR_MAXIMA
        blocks = (slice(k, k + _ROWS_AT_ONCE) for k in range(0, len(offsets), _ROWS_AT_ONCE))
        sd = np.concatenate([np.linalg.norm(along(rows, factor), axis=1) for rows in blocks])
    kept = terms[:: -(-len(terms) // most)]
    return Curves(
        _mean(record, effects), len(kept), lambda points: along(points, kept).astype(np.float32), sd
    )


def _wavelet_curves(record: Record, trend: TrendDraws, effects: bool) -> Curves:
    inside, beyond = _split_positions(record)
    slopes = record.slopes[trend.index] - record.slopes.mean()
    coefficients = record.coefficients[trend.index] - record.coefficients.mean(axis=0)

    def deviations(points: slice) -> NDArray[np.float32]:
        block = trend.draws.T[inside[points]]
        block -= trend.mean[inside[points], None].astype(np.float32)
        if beyond[points].any():
            block += np.outer(beyond[points], slopes)
        if effects and coefficients.size:
            block += np.nan_to_num(record.design.matrix[points]) @ coefficients.T
        return np.ascontiguousarray(block)

    return Curves(_mean(record, effects), len(trend.index), deviations)


def _from_middle(record: Record) -> Floats:
    span = record.data.span
    return np.asarray(np.arange(record.data.grid.size) - (span.start + span.stop - 1) / 2)


def _split_positions(record: Record) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return each grid point's nearest point of the fitted span, and how far past it it lies."""
    span = record.data.span
    positions = np.arange(record.data.grid.size) - span.start
    inside = positions.clip(0, span.stop - span.start - 1)
    return inside, positions - inside


def _unknown(record: Record, effects: bool) -> NDArray[np.bool_]:
    unknown = np.zeros(record.data.grid.size, dtype=bool)
    if effects:
        unknown |= np.isnan(record.design.matrix).any(axis=1)
    if record.trend is not None:
        # A free-form trend can be carried a short way past the observations, and no further.
        unknown |= np.abs(_split_positions(record)[1]) > max(8, len(record.trend.mean) // 50)
    return unknown
