"""Draws of the trend past the last point, without the design's own columns."""

from typing import NamedTuple

import numpy as np

from longwave._core.forecast import continue_trends
from longwave._posterior.mean import Mean
from longwave._posterior.posterior import Events
from longwave._posterior.record import Record
from longwave._support.arrays import Flags, Floats, Integers


class TrendAhead(NamedTuple):
    """As cpp/forecast/continuation.hpp describes it, but the `means` are heights."""

    means: Floats  # (steps, draws)
    variances: Floats  # (steps, draws * trials)
    is_flat: Flags


def trend_ahead(record: Record, draws: Integers, steps: Integers, trials: int = 1) -> TrendAhead:
    posterior, stop = record.posterior, record.data.span.stop
    ends = Mean(record, np.zeros_like(record.design.in_trend)).at(slice(stop - 1, stop), draws)
    if not posterior.has_free_trend:
        lines = ends + np.outer(steps, posterior.slope[draws])
        return TrendAhead(lines, np.tile(0 * lines, trials), np.zeros(draws.size, bool))
    rows = posterior.kept_rows[draws]
    jumps, bends = (_among(events, rows) for events in (posterior.jumps, posterior.bends))
    rises, variances, is_flat = continue_trends(
        posterior.trend_draws[rows], jumps, bends, steps.tolist(), trials
    )
    return TrendAhead(ends + rises.T, variances.T, np.array(is_flat))


def _among(events: Events, rows: Integers) -> Floats:
    """Return the events of these rising rows, numbered by their place among them."""
    table = np.column_stack([np.searchsorted(rows, events.rows), events.positions, events.sizes])
    return np.asarray(table[np.isin(events.rows, rows)], float)
