"""How fast the trend moves: over a window, along the record, and before and after a time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from longwave._posterior.bands import Curves, band
from longwave._posterior.changes import check_events_kept
from longwave._posterior.curves import line_draws
from longwave._posterior.record import Record
from longwave._posterior.windows import window_between, windows_around
from longwave._support.arrays import Floats, Singles

# Draws are stored in single precision, so a long record's rate is taken over more than two steps.
_MOST_RESOLVED = 2000
_ROUNDING = 8 * float(np.finfo(np.float32).eps)
_BLOCK_CELLS = 2**20


def window_slopes(record: Record, start: object, end: object) -> Floats:
    """Return draws of the trend's least-squares slope from `start` to `end`, jumps included."""
    _check_sloped(record)
    posterior, window = record.posterior, window_between(record.data.span_grid, start, end)
    weights = _slope_weights(window.stop - window.start)
    of_columns = weights @ _trend_columns(record)[window]
    slopes = posterior.coefficients[:, record.design.in_trend] @ of_columns
    if posterior.has_free_trend:
        slopes = slopes[posterior.kept] + [draw[window] @ weights for draw in posterior.trend_draws]
    else:
        slopes += posterior.slope
    return np.asarray(slopes * _per_time(record))


def rate_table(record: Record, window: object, level: float) -> pd.DataFrame:
    """Return the rate by time, on the modelled scale and without the jumps."""
    _check_sloped(record)
    check_events_kept(record, "the rate")
    data, posterior, width = record.data, record.posterior, _width(record, window)
    draws = posterior.kept if posterior.has_free_trend else line_draws(record)
    coefficients = posterior.coefficients[draws][:, record.design.in_trend]
    of_columns = _moving_slopes(_trend_columns(record).T, width).T
    length = data.values.size if record.is_curved else 1
    if posterior.has_free_trend:
        own = np.empty((length, len(draws)), np.float32)
        for rows, block in _without_jumps(record):
            own[:, rows] = _moving_slopes(block, width).T
    else:
        own = np.broadcast_to(posterior.slope[draws].astype(np.float32), (length, len(draws)))

    def rates(points: slice) -> Singles:
        return np.asarray(own[points] + of_columns[points] @ coefficients.T, np.float32)

    curves, rising = Curves.of(rates, length, len(draws)), np.empty(length)
    for points, drawn in Curves(curves.mean, curves.count, rates).blocks():
        rising[points] = np.mean(drawn > 0, axis=1)
    table = np.full((data.grid.size, 4), np.nan)
    table[data.span] = np.column_stack(
        [curves.mean, *band(curves, level, simultaneous=False), rising]
    )
    table[:, :3] *= _per_time(record)
    return pd.DataFrame(
        table, index=data.grid.index, columns=["mean", "lower", "upper", "p_rising"]
    )


def quickenings(record: Record, at: object) -> Floats:
    """Return draws of the slope after `at` less that before, jumps left out; zero if straight."""
    _check_sloped(record)
    check_events_kept(record, "a quickening")
    posterior, weights = record.posterior, np.zeros(record.data.values.size)
    for sign, window in zip((-1, 1), windows_around(record.data.span_grid, at), strict=True):
        weights[window] += sign * _slope_weights(window.stop - window.start)
    changes = posterior.coefficients[:, record.design.in_trend] @ (weights @ _trend_columns(record))
    if posterior.has_free_trend:
        changes = changes[posterior.kept]
        for rows, block in _without_jumps(record):
            own, stored = block @ weights, np.abs(posterior.trend_draws[rows]).max(axis=1)
            straight = np.abs(own) <= _ROUNDING * (1 + stored) * np.abs(weights).sum()
            changes[rows] += np.where(straight, 0, own)
    return np.asarray(changes * _per_time(record))


def quickening_table(record: Record, at: object, level: float) -> "pd.Series[float]":
    changes = quickenings(record, at)
    lower, upper = np.quantile(changes, [(1 - level) / 2, (1 + level) / 2])
    figures = {"change": changes.mean(), "lower": lower, "upper": upper}
    chances = {"p_faster": changes > 0, "p_same": changes == 0, "p_slower": changes < 0}
    return pd.Series(figures | {k: own.mean() for k, own in chances.items()}, name="quickening")


def _check_sloped(record: Record) -> None:
    if record.spec.trend == "constant" and not record.is_curved:
        raise ValueError("A constant trend has no slope; fit trend='linear' or 'wavelet'.")


def _per_time(record: Record) -> float:
    return record.data.scale / record.data.grid.step


def _trend_columns(record: Record) -> Floats:
    return record.design.matrix[record.data.span, record.design.in_trend]


def _width(record: Record, window: object) -> int:
    """Return the odd number of points that each rate is taken over."""
    grid = record.data.span_grid
    if window is None:
        return 2 * max(1, grid.size // _MOST_RESOLVED) + 1
    steps = grid.period(window, name="window") / grid.step
    if not 1.99 < steps < grid.size + 0.01:
        raise ValueError(
            f"window must be from two steps up to the length of the record ({grid.describe()}), "
            f"not {window!r}."
        )
    return 2 * min(round(steps / 2), (grid.size - 1) // 2) + 1


def _slope_weights(count: int) -> Floats:
    offsets = np.arange(count) - (count - 1) / 2
    return np.asarray(offsets / (offsets @ offsets))


def _moving_slopes(rows: Floats, width: int) -> Floats:
    """Return each row's slope in a centred window, which near the ends stays inside the record."""
    from scipy.ndimage import correlate1d

    weights, half = _slope_weights(width), width // 2
    # Direct sums are quicker for a few points, and keep a level stretch's slope at exactly zero.
    if width <= 64 or not rows.size:
        slopes = correlate1d(rows, weights, axis=1)[:, half:-half]
    else:
        size = 2 ** (rows.shape[1] - 1).bit_length()
        products = np.fft.rfft(rows, size) * np.fft.rfft(weights[::-1], size)
        slopes = np.fft.irfft(products)[:, width - 1 : rows.shape[1]]
    return np.pad(slopes, ((0, 0), (half, half)), "edge")


def _without_jumps(record: Record) -> Iterator[tuple[slice, Floats]]:
    """Yield the free trend's draws less their jumps, a block of rows at a time."""
    jumps, draws = record.posterior.jumps, record.posterior.trend_draws
    count, length = draws.shape
    for start in range(0, count, height := max(1, _BLOCK_CELLS // length)):
        rows = slice(start, min(start + height, count))
        block = draws[rows].astype(float)
        block -= np.cumsum([jumps.impulses(row, length) for row in range(count)[rows]], axis=1)
        yield rows, block
