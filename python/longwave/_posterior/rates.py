"""How fast the trend moves: over a window, along the record, and before and after a time."""

import numpy as np
import pandas as pd

from longwave._posterior.bands import Curves, band
from longwave._posterior.changes import check_events_kept
from longwave._posterior.curves import band_draws
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._posterior.tails import quantile_slopes
from longwave._posterior.windows import window_between, windows_around
from longwave._support.advice import shown
from longwave._support.arrays import Floats, Singles

# Draws are stored in single precision, so a long record's rate is taken over more than two steps.
_MOST_RESOLVED = 2000
_ROUNDING = 8 * float(np.finfo(np.float32).eps)


def window_slopes(record: Record, start: object, end: object, share: float | None = None) -> Floats:
    """Return draws of the least-squares slope of the trend, jumps included, or of a quantile."""
    if share is None or not record.posterior.widening.size:
        _check_sloped(record)
    window = window_between(record.data.span_grid, start, end)
    weights = _slope_shares(record, window)
    if share is not None:
        return quantile_slopes(record, share, weights) * _per_time(record)
    return Mean.of_trend(record).summed(weights) * _per_time(record)


def rate_table(record: Record, window: object, level: float) -> pd.DataFrame:
    """Return the rate by time, on the modelled scale and without the jumps."""
    _check_sloped(record)
    check_events_kept(record, "the rate")
    data, mean, width = record.data, Mean.of_trend(record, jumps=False), _width(record, window)
    draws, length = band_draws(record), data.values.size if record.is_curved else 1
    # The level comes first in the basis, and has no slope.
    of_basis = _moving_slopes(mean.basis(data.span).T[1:], width).T
    weights = mean.weights[draws, 1:].T
    of_curve = np.zeros((length, draws.size if mean.is_free else 1), np.float32)
    for rows, block in mean.free_blocks():
        of_curve[:, rows] = _moving_slopes(block.T, width).T

    def rates(points: slice) -> Singles:
        return np.asarray(of_curve[points] + of_basis[points] @ weights, np.float32)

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
    before, after = windows_around(record.data.span_grid, at)
    shares = _slope_shares(record, after) - _slope_shares(record, before)
    # The line is left out, and a straight curve too, since their rounding would pass for a change.
    mean = Mean.of_trend(record, jumps=False)
    changes = Mean(record, mean.columns, trend=False).summed(shares)[mean.draws]
    for rows, block in mean.free_blocks():
        own, stored = shares @ block, np.abs(record.posterior.trend_draws[rows]).max(axis=1)
        straight = np.abs(own) <= _ROUNDING * (1 + stored) * np.abs(shares).sum()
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
        raise ValueError(
            "A constant trend has no slope; fit `trend='linear'` or `trend='wavelet'`."
        )


def _per_time(record: Record) -> float:
    return record.data.scale / record.data.grid.step


def _width(record: Record, window: object) -> int:
    """Return the odd number of points that each rate is taken over."""
    grid = record.data.span_grid
    if window is None:
        return 2 * max(1, grid.size // _MOST_RESOLVED) + 1
    steps = grid.period(window, name="window") / grid.step
    if not 1.99 < steps < grid.size + 0.01:
        raise ValueError(
            f"window must be from two steps up to the length of the record ({grid.describe()}), "
            f"not {shown(window)}."
        )
    return 2 * min(round(steps / 2), (grid.size - 1) // 2) + 1


def _slope_weights(count: int) -> Floats:
    offsets = np.arange(count) - (count - 1) / 2
    return np.asarray(offsets / (offsets @ offsets))


def _slope_shares(record: Record, window: slice) -> Floats:
    """Return what each point of the span counts for in the slope over `window`."""
    weights = _slope_weights(window.stop - window.start)
    return np.pad(weights, (window.start, record.data.values.size - window.stop))


def _moving_slopes(rows: Floats, width: int) -> Floats:
    """Return each row's slope in a centred window, which near the ends stays inside the record."""
    from scipy.ndimage import correlate1d

    weights, half = _slope_weights(width), width // 2
    # Direct sums are quicker for a few points, and keep a level stretch's slope at exactly zero.
    if width <= 64:
        slopes = correlate1d(rows, weights, axis=1)[:, half:-half]
    else:
        size = 2 ** (rows.shape[1] - 1).bit_length()
        products = np.fft.rfft(rows, size) * np.fft.rfft(weights[::-1], size)
        slopes = np.fft.irfft(products)[:, width - 1 : rows.shape[1]]
    return np.pad(slopes, ((0, 0), (half, half)), "edge")
