"""Completes the means of bins that hold only part of a cycle, such as years with only a summer."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse, special

from longwave._data.time.calendars import fractional_days, from_seconds
from longwave._data.time.grid import TimeGrid
from longwave._data.time.units import DAYS_PER_YEAR
from longwave._support.arrays import Flags, Floats, Integers

# A bin is thin if this share of its rows would have to move for it to cover the cycle in full.
_THIN = 0.005
_FALSE_ALARM = 0.01


@dataclass(frozen=True)
class Cycle:
    """Each row's phase, or -1 if it takes no part, and whether a bin spans all the phases."""

    phases: Integers
    is_spanned: bool

    def corrections(self, values: Floats, bins: Integers, size: int) -> Floats:
        """Return what to add to each bin's mean; NaN if nothing links it to the other bins.

        The mean of each bin in each phase is fitted as the bin's level plus the phase's effect.
        """
        known, added = ~np.isnan(values) & (self.phases >= 0), np.zeros(size)
        used, rows = np.unique(bins[known], return_inverse=True)
        if 2 * used.size > rows.size:  # Too little is averaged to learn a cycle from.
            return added
        at = rows, np.unique(self.phases[known], return_inverse=True)[1]
        counts = sparse.coo_array((np.ones(rows.size), at)).toarray()
        means = sparse.coo_array((values[known], at)).toarray() / np.maximum(counts, 1)
        seen = counts > 0
        groups = sparse.csgraph.connected_components(seen.T @ seen)[1][seen.argmax(axis=1)]
        gaps = np.zeros(counts.shape)
        for group in np.unique(groups):  # As the four quarters share no phase.
            gaps[groups == group] = _shortfalls(counts[groups == group])
        if (thin := np.abs(gaps).sum(axis=1) > 2 * _THIN).any():
            added[used] = thin * (gaps @ _effects(means, seen))
        if self.is_spanned:
            added[used[groups != np.bincount(groups, seen.sum(axis=1)).argmax()]] = np.nan
        return added


def cycles_within(times: pd.Index, grid: TimeGrid) -> Iterator[Cycle]:
    """Yield the daily, weekly and annual cycles that the rows resolve and the bins divide."""
    if times.dtype.kind == "f" and grid.unit == "year" and np.abs(times).max() < 1e4:
        times = from_seconds(fractional_days(times, equal_months=True) * 86400 + 1)
    if not isinstance(times, pd.DatetimeIndex) or times.nunique() < 2:
        return
    gap = np.median(np.diff(np.unique(times.tz_localize(None))) / np.timedelta64(1, "D"))
    length = grid.step * DAYS_PER_YEAR
    width = 1 if gap < 2 else 8 if gap < 20 else 31  # In days, so that each phase recurs.
    dates = np.asarray(times.month * 31 + (times.day - 1) // width)
    dates = np.where((times.month == 2) & (times.day == 29) & (width == 1), -1, dates)
    for phases, period, parts, resolved in (
        (times.hour, 1, 24, gap < 1),
        (times.day_of_week, 7, 1, gap < 7),
        (dates, DAYS_PER_YEAR, 12, True),
    ):
        count = round(parts * length / period, 6)
        whole = count % parts == 0 or (period == 1 and length > 27)
        if resolved and (whole or (count % 1 == 0 and count > 0 and parts % count == 0)):
            yield Cycle(np.asarray(phases, np.int64), whole)


def _shortfalls(counts: Floats) -> Floats:
    """Return by how much each bin's share of rows in each phase is below that of a full bin."""
    present = counts.any(axis=0)
    full = counts[counts[:, present].all(axis=1)]
    target = full.sum(axis=0) if full.size else present
    return np.asarray(target / target.sum() - counts / counts.sum(axis=1, keepdims=True))


def _effects(means: Floats, seen: Flags) -> Floats:
    """Return the phases' effects, shrunk smoothly to nothing where they could be chance."""
    shares = seen / seen.sum(axis=1, keepdims=True)
    centred = seen * (means - (shares * means).sum(axis=1, keepdims=True))
    centred /= (unit := np.abs(centred).max() or 1)
    normal = np.diag(seen.sum(axis=0)) - seen.T @ shares
    effects, _, rank, _ = np.linalg.lstsq(normal, totals := centred.sum(axis=0), rcond=1e-10)
    explained, freedom = effects @ totals, seen.sum() - len(seen) - rank
    if min(rank, freedom, explained) <= 0:
        return np.zeros(effects.size)
    chance = special.fdtri(rank, freedom, 1 - _FALSE_ALARM) * rank / freedom
    chance *= np.sum(centred**2) - explained
    return np.asarray(unit * effects * max(0, 1 - (chance / explained) ** 2))
