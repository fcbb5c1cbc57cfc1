"""The posterior of the trend, alone or with the other terms, along the whole grid."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
import pandas as pd

from longwave._posterior.bands import Curves, band
from longwave._posterior.noise import mean_variance_along
from longwave._posterior.record import Record
from longwave._posterior.windows import baseline_window
from longwave._support.arrays import Flags, Floats, Integers, Singles
from longwave._support.limits import MAX_DESIGN_CELLS

# Beyond this length, sorting a line's draws at every point is waste.
_LONGEST_SORTED = 8192
_DRAWS_SORTED = 4000
_DRAWS_FOR_MAXIMA = 1000
_ROWS_AT_ONCE = 2**14


def curve_table(record: Record, level: float, *, effects: bool, simultaneous: bool) -> pd.DataFrame:
    """Return the mean and band by time, in y's units."""
    columns = record.design.in_trend | effects
    curves = _curves(record, columns, line_draws(record), level)
    table = np.column_stack([curves.mean, *band(curves, level, simultaneous=simultaneous)])
    table *= record.data.scale
    table += record.data.centre
    return _by_time(record, record.data.restored(table), columns)


def anomaly_table(
    record: Record, baseline: object, level: float, *, simultaneous: bool
) -> pd.DataFrame:
    """Return the trend's mean and band, with each draw less its own mean over `baseline`."""
    data, columns = record.data, record.design.in_trend
    period = on_grid(record, baseline_window(data.span_grid, baseline))
    curves = _curves(record, columns, line_draws(record))
    middle = data.restored(curves.mean * data.scale + data.centre)
    unit = float(np.abs(middle[period]).mean()) if data.transform else data.scale

    def strays(points: slice) -> Singles:
        if data.transform is None:
            return curves.deviations(points)
        ratios = np.expm1(curves.deviations(points) * data.scale)
        return np.asarray(ratios * (middle[points, None] / unit), np.float32)

    totals = sum(
        block.sum(axis=0, dtype=float)
        for _, block in Curves(middle, curves.count, strays).blocks(period)
    )
    offsets = np.asarray(totals / len(middle[period]), np.float32)
    anomalies = Curves(
        (middle - middle[period].mean()) / unit, curves.count, lambda at: strays(at) - offsets
    )
    limits = band(anomalies, level, simultaneous=simultaneous)
    return _by_time(record, np.column_stack([anomalies.mean, *limits]) * unit, columns)


def trend_paths(record: Record) -> Floats:
    """Return the trend in each of `path_draws`, as (grid points, draws) in y's units."""
    size, count = record.data.grid.size, len(path_draws(record))
    if size * count > MAX_DESIGN_CELLS:
        raise ValueError(
            f"{count:,} paths of {size:,} points are too many to hold; "
            "fit means over longer periods."
        )
    paths = np.empty((size, count))
    for points, block in path_blocks(record, slice(0, size)):
        paths[points] = block
    paths[_unknown(record, record.design.in_trend)] = np.nan
    return paths


def path_blocks(record: Record, window: slice) -> Iterator[tuple[slice, Floats]]:
    """Yield the rows of `trend_paths` within `window`, a block at a time."""
    data, curves = record.data, _curves(record, record.design.in_trend, path_draws(record))
    for points, block in curves.blocks(window):
        yield points, data.restored((block + curves.mean[points, None]) * data.scale + data.centre)


def path_draws(record: Record) -> Integers:
    """Return the draws that whole paths are given for. A line that was saved may have kept none."""
    kept, count = record.posterior.kept, record.posterior.level.size
    return kept if kept.size else np.arange(0, count, -(-count // _DRAWS_FOR_MAXIMA))


def line_draws(record: Record) -> Integers:
    """Return the draws that bands are read from, where the trend is not free."""
    most = _DRAWS_SORTED if record.data.grid.size <= _LONGEST_SORTED else _DRAWS_FOR_MAXIMA
    count = record.posterior.level.size
    return np.arange(0, count, -(-count // most))


def on_grid(record: Record, window: slice) -> slice:
    """Return the places on the whole grid of a window of the fitted span."""
    return slice(record.data.span.start + window.start, record.data.span.start + window.stop)


def trend_mean(record: Record) -> Floats:
    """Return the trend's posterior mean on the grid, as modelled, without the work of a band."""
    return _mean(record, record.design.in_trend) * record.data.scale + record.data.centre


def residuals(record: Record) -> Floats:
    """Return the series less its fitted mean, on the scale that is modelled."""
    return record.data.modelled - trend_mean(record) - record.effects()


def steady_noise(record: Record) -> Floats:
    """Return the residuals without their wild points, and evened out to the noise's mean level."""
    data, posterior = record.data, record.posterior
    noise, n = np.where(data.used, residuals(record), np.nan), data.values.size
    noise[data.span] -= posterior.mean_wild_points(n) * data.scale
    noise[data.span] /= np.sqrt(mean_variance_along(record))
    return noise


def _by_time(record: Record, table: Floats, columns: Flags) -> pd.DataFrame:
    table[_unknown(record, columns)] = np.nan
    return pd.DataFrame(
        table, index=record.data.grid.index, columns=["mean", "lower", "upper"], copy=False
    )


def _curves(
    record: Record, columns: Flags, of_line: Integers, level: float | None = None
) -> Curves:
    """Given the `level` of a band, a long line has its spread worked out, to save sorting draws."""
    if record.posterior.has_free_trend:
        return _free_curves(record, columns)
    return _line_curves(record, columns, of_line, level)


def _mean(record: Record, columns: Flags) -> Floats:
    posterior = record.posterior
    if posterior.has_free_trend:
        inside, beyond = _split_positions(record)
        mean = posterior.trend_mean[inside] + posterior.slope.mean() * beyond
    else:
        mean = posterior.level.mean() + posterior.slope.mean() * _from_middle(record)
    if columns.any():
        mean += np.nan_to_num(record.design.matrix) @ (
            posterior.coefficients.mean(axis=0) * columns
        )
    return np.asarray(mean)


def _line_curves(record: Record, columns: Flags, chosen: Integers, level: float | None) -> Curves:
    posterior, offsets = record.posterior, _from_middle(record)
    terms = np.column_stack([posterior.level, posterior.slope, posterior.coefficients[:, columns]])
    terms -= terms.mean(axis=0)

    def along(points: slice, draws: Floats) -> Floats:
        own = np.nan_to_num(record.design.matrix[points, columns])
        return np.column_stack([np.ones_like(offsets[points]), offsets[points], own]) @ draws.T

    sd = None
    if level is not None and len(offsets) > _LONGEST_SORTED:
        # A slope's tails can be heavy, so each term counts with the spread that its interval has.
        tail = (1 - level) / 2
        spreads = np.ptp(np.quantile(terms, [tail, 1 - tail], axis=0), axis=0)
        spreads /= -2 * NormalDist().inv_cdf(tail)
        lengths = np.maximum(np.linalg.norm(terms, axis=0), np.finfo(float).tiny)
        factor = np.linalg.qr(terms / lengths * spreads, mode="r")
        blocks = (slice(k, k + _ROWS_AT_ONCE) for k in range(0, len(offsets), _ROWS_AT_ONCE))
        sd = np.concatenate([np.linalg.norm(along(rows, factor), axis=1) for rows in blocks])
    kept = terms[chosen]
    return Curves(
        _mean(record, columns), len(kept), lambda points: along(points, kept).astype(np.float32), sd
    )


def _free_curves(record: Record, columns: Flags) -> Curves:
    posterior, (inside, beyond) = record.posterior, _split_positions(record)
    slopes = (posterior.slope - posterior.slope.mean())[posterior.kept]
    coefficients = posterior.coefficients[:, columns]
    coefficients = (coefficients - coefficients.mean(axis=0))[posterior.kept]

    def deviations(points: slice) -> Singles:
        block = posterior.trend_draws.T[inside[points]]
        block -= posterior.trend_mean[inside[points], None].astype(np.float32)
        if beyond[points].any():
            block += np.outer(beyond[points], slopes)
        if coefficients.size:
            block += np.nan_to_num(record.design.matrix[points, columns]) @ coefficients.T
        return np.ascontiguousarray(block)

    return Curves(_mean(record, columns), len(posterior.kept), deviations)


def _from_middle(record: Record) -> Floats:
    span = record.data.span
    return np.asarray(np.arange(record.data.grid.size) - (span.start + span.stop - 1) / 2)


def _split_positions(record: Record) -> tuple[Integers, Integers]:
    """Return each grid point's nearest point of the fitted span, and how far past it it lies."""
    span = record.data.span
    positions = np.arange(record.data.grid.size) - span.start
    inside = positions.clip(0, span.stop - span.start - 1)
    return inside, positions - inside


def _unknown(record: Record, columns: Flags) -> Flags:
    unknown = np.isnan(record.design.matrix[:, columns]).any(axis=1)
    if record.posterior.has_free_trend:
        # A free-form trend can be carried a short way past the observations, and no further.
        unknown |= np.abs(_split_positions(record)[1]) > max(8, record.data.values.size // 50)
    return np.asarray(unknown)
