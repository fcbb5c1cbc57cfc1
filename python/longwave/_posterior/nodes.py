"""What changes slowly along the record is worked out at a few places, and joined by lines."""

import numpy as np
import pandas as pd

from longwave._posterior.family import seen_mean
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._support.arrays import Flags, Floats, Integers

_MOST_DRAWS, _MOST_THROUGH_A_FAMILY = 2000, 400


def nodes_over(record: Record, count: int = 60) -> Integers:
    """Return the span's first point, the middles of `count` equal parts of it, and its last."""
    span = record.data.span
    middles = ((np.arange(count) + 0.5) / count * (span.stop - span.start)).astype(np.int64)
    return np.array([span.start, *(span.start + middles), span.stop - 1])


def stretched(record: Record, table: pd.DataFrame) -> pd.DataFrame:
    """Turn a table by nodes into one by time, which is NaN outside the span."""
    grid, nodes = record.data.grid, table.index.to_numpy()
    places = np.arange(grid.size)
    columns = {name: np.interp(places, nodes, own, np.nan, np.nan) for name, own in table.items()}
    return pd.DataFrame(columns, grid.index)


def some_draws(record: Record) -> Integers:
    """Return enough of the draws for a band. Only the kept ones can go through a family."""
    posterior = record.posterior
    if posterior.latent is None:
        return np.arange(0, posterior.level.size, -(-posterior.level.size // _MOST_DRAWS))
    return posterior.kept[:: -(-posterior.kept.size // _MOST_THROUGH_A_FAMILY)]


def seen_around(record: Record, places: Integers, effects: Floats, averaged: Flags) -> Floats:
    """Return the mean of what is seen, with latent `effects` added to the trend at `places`.

    Both are (places, rows, `some_draws`). The `averaged` columns vary as they do over the record.
    """
    draws, trend = some_draws(record), Mean.of_trend(record.gaussian)
    centres = np.array([trend.at(slice(k, k + 1), draws) for k in places.tolist()]) + effects
    within = np.repeat(places - record.data.span.start, centres.shape[1])
    seen = seen_mean(record, centres.reshape(-1, draws.size), within, draws, averaged)
    return seen.reshape(centres.shape)
