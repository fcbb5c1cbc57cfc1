"""The posterior of the trend, alone or with the other terms, along the whole grid."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
import pandas as pd

from longwave._posterior.bands import Curves, band, point_blocks
from longwave._posterior.mean import Mean, as_modelled, bounded, in_units
from longwave._posterior.noise import mean_variance_along
from longwave._posterior.record import Record
from longwave._posterior.windows import baseline_window
from longwave._support.arrays import Floats, Integers, Singles
from longwave._support.limits import MAX_DESIGN_CELLS

# Beyond this length, sorting a line's draws at every point is waste.
_LONGEST_SORTED = 8192
_DRAWS_SORTED = 4000
_DRAWS_FOR_MAXIMA = 1000


def curve_table(record: Record, level: float, *, effects: bool, simultaneous: bool) -> pd.DataFrame:
    """Return the mean and band by time, in y's units."""
    mean = Mean.whole(record) if effects else Mean.of_trend(record)
    draws, scale, middle = band_draws(record), record.data.scale, modelled_average(mean)

    def deviations(points: slice) -> Singles:
        block = as_modelled(record, mean.at(points, draws), draws) - middle[points, None]
        return np.asarray(block / scale, np.float32, order="C")

    curves = Curves(np.zeros(middle.size), draws.size, deviations, _long_line_sd(mean, level))
    table = np.column_stack([curves.mean, *band(curves, level, simultaneous=simultaneous)])
    return _by_time(mean, bounded(record, record.data.restored(table * scale + middle[:, None])))


def anomaly_table(
    record: Record, baseline: object, level: float, *, simultaneous: bool
) -> pd.DataFrame:
    """Return the trend's mean and band, with each draw less its own mean over `baseline`."""
    data, mean, draws = record.data, Mean.of_trend(record), band_draws(record)
    period, middle = baseline_period(record, baseline), data.restored(modelled_average(mean))
    unit = float(np.abs(middle[period]).mean()) if data.transform else data.scale
    middle, offsets = middle - middle[period].mean(), period_means(mean, draws, period)

    def deviations(points: slice) -> Singles:
        block = in_units(record, mean.at(points, draws), draws) - offsets - middle[points, None]
        return np.asarray(block / unit, np.float32, order="C")

    limits = band(Curves(middle / unit, draws.size, deviations), level, simultaneous=simultaneous)
    return _by_time(mean, np.column_stack([middle / unit, *limits]) * unit)


def paths_of(mean: Mean) -> Floats:
    """Return it in each of the kept draws, as (grid points, draws) in y's units."""
    size, draws = mean.record.data.grid.size, mean.record.posterior.kept
    if size * draws.size > MAX_DESIGN_CELLS:
        raise ValueError(
            f"{draws.size:,} paths of {size:,} points are too many to hold; "
            "fit means over longer periods."
        )
    paths = np.empty((size, draws.size))
    for points, block in path_blocks(mean, draws, slice(0, size)):
        paths[points] = block
    paths[mean.unknown()] = np.nan
    return paths


def path_blocks(mean: Mean, draws: Integers, window: slice) -> Iterator[tuple[slice, Floats]]:
    """Yield these draws within `window` in y's units, a block of points at a time."""
    for points in point_blocks(window, draws.size):
        yield points, in_units(mean.record, mean.at(points, draws), draws)


def period_means(mean: Mean, draws: Integers, period: slice) -> Floats:
    """Return each draw's mean over a period, in y's units."""
    totals = sum(block.sum(axis=0) for _, block in path_blocks(mean, draws, period))
    return np.asarray(totals / (period.stop - period.start))


def band_draws(record: Record) -> Integers:
    """Return the draws that bands are read from."""
    if record.posterior.has_free_trend:
        return record.posterior.kept
    most = _DRAWS_SORTED if record.data.grid.size <= _LONGEST_SORTED else _DRAWS_FOR_MAXIMA
    count = record.posterior.level.size
    return np.arange(0, count, -(-count // most))


def baseline_period(record: Record, baseline: object) -> slice:
    """Return the places of a reference period on the whole grid."""
    window, start = baseline_window(record.data.span_grid, baseline), record.data.span.start
    return slice(start + window.start, start + window.stop)


def modelled_average(mean: Mean) -> Floats:
    """Return its posterior mean on the grid, as modelled, without the work of a band."""
    return as_modelled(mean.record, mean.average())


def average_curve(mean: Mean) -> Floats:
    """The same in y's units, and NaN where it is unknown."""
    return np.where(mean.unknown(), np.nan, mean.record.data.restored(modelled_average(mean)))


def residuals(record: Record) -> Floats:
    """Return the series less its fitted mean, on the scale that is modelled."""
    mean = Mean.whole(record)
    return np.where(mean.unknown(), np.nan, record.data.modelled - modelled_average(mean))


def gaussian_residuals(record: Record) -> Floats:
    """Return the residuals where the series is used or, under a family, its latent noise.

    That is one draw of it, since an average would shrink whatever is known only as an interval.
    """
    data, latent = record.data, record.posterior.latent_noise
    if not latent.size:
        return np.where(data.used, residuals(record), np.nan)
    # Rows that are gathered at one point share its noise.
    places = np.flatnonzero(data.used[data.span])
    places = places[np.unique(places // record.posterior.stride, return_index=True)[1]]
    noise = np.full(data.grid.size, np.nan)
    noise[data.span.start + places] = latent[-1, places] * data.scale
    return noise


def steady_noise(record: Record) -> Floats:
    """Return the residuals without their wild points, and evened out to the noise's mean level."""
    data, posterior = record.data, record.posterior
    noise = gaussian_residuals(record)
    if not posterior.latent_noise.size:
        noise[data.span] -= posterior.mean_wild_points(data.values.size) * data.scale
    noise[data.span] /= np.sqrt(mean_variance_along(record))
    return noise


def _by_time(mean: Mean, table: Floats) -> pd.DataFrame:
    table[mean.unknown()] = np.nan
    return pd.DataFrame(
        table, index=mean.record.data.grid.index, columns=["mean", "lower", "upper"], copy=False
    )


def _long_line_sd(mean: Mean, level: float) -> Floats | None:
    """Return the spread of a long line, which saves sorting its draws."""
    size = mean.record.data.grid.size
    if mean.is_free or size <= _LONGEST_SORTED:
        return None
    # A slope's tails can be heavy, so each term counts with the spread that its interval has.
    terms, tail = mean.weights - mean.weights.mean(axis=0), (1 - level) / 2
    spreads = np.ptp(np.quantile(terms, [tail, 1 - tail], axis=0), axis=0)
    spreads /= -2 * NormalDist().inv_cdf(tail)
    lengths = np.maximum(np.linalg.norm(terms, axis=0), np.finfo(float).tiny)
    factor = np.linalg.qr(terms / lengths * spreads, mode="r")
    blocks = point_blocks(slice(0, size), len(factor))
    return np.concatenate([np.linalg.norm(mean.basis(own) @ factor.T, axis=1) for own in blocks])
