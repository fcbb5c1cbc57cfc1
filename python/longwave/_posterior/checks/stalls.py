"""Stretches that hold no measurement."""

import math
from collections.abc import Callable

import numpy as np

from longwave._data.series import CheckedSeries, Stretch
from longwave._posterior.checks.values import bounds_of
from longwave._support.arrays import Flags, Floats
from longwave._support.limits import MIN_POINTS

# The kind of a stretch that is left out because its lagged covariates are unknown.
UNEXPLAINED = "before its lags"

_SHORTEST = 8
_FALSE_ALARMS = 1e-4
# What must remain for the rest to be fitted on its own.
_LEAST_SHARE = 0.2
# Where this share of the values on either side behave alike, a run is only more of the same.
_COMMON = 0.35


def stalled_stretches(series: CheckedSeries, *, judged: bool = True) -> tuple[Stretch, ...]:
    """Return the runs of equal values, or along a line, that are far too long to be chance.

    Those that are `judged` must also lie off the series' bounds, and be unlike their surroundings.
    """
    y = series.y.copy()
    if series.censored is not None:
        y[series.rows.positions[series.censored != 0]] = np.nan
    times = np.flatnonzero(~np.isnan(y))
    if times.size < MIN_POINTS or np.ptp(values := y[times]) == 0:
        return ()
    bounds = bounds_of(values) if judged else ()
    rises = np.diff(values)
    resolution = max(_resolution(rises), 1e-12 * float(np.ptp(values)))
    stuck = [
        (first, last + 1)
        for first, last in _long_runs(rises == 0, judged)
        if values[first] not in bounds
    ]
    # Rounding moves a line's second differences by at most one unit.
    straight = np.abs(np.diff(rises)) <= 1.01 * resolution

    def is_line(first: int, last: int) -> bool:
        own = values[first : last + 2]
        moves = np.count_nonzero(rises[first : last + 1]) > 2 and np.median(own) not in bounds
        return bool(moves) and _is_line(own, resolution)

    lines = [(first, last + 2) for first, last in _long_runs(straight, judged, is_line)]
    stuck = [run for run in stuck if not any(a < run[1] and run[0] < b for a, b in lines)]
    # The first value of a stuck run is real, and so are both ends of a line.
    runs = [(a + 1, b, "stuck") for a, b in stuck] + [
        (a + 1, b - 1, "interpolated") for a, b in lines
    ]
    kept = np.ones(values.size, dtype=bool)
    for start, stop, _ in runs:
        kept[start:stop] = False
    inside = kept & ~np.isin(values, [bound for bound in bounds if bound is not None])
    if inside.sum() < MIN_POINTS or kept.sum() < _LEAST_SHARE * kept.size:
        return ()
    # At the start of a record there is no telling that a stuck value was ever real.
    runs = [(0 if (a, kind) == (1, "stuck") else a, b, kind) for a, b, kind in sorted(runs)]
    return tuple(Stretch(int(times[a]), int(times[b - 1]) + 1, kind) for a, b, kind in runs)


def _resolution(rises: Floats) -> float:
    sizes = np.abs(rises)
    return float(sizes.min(where=sizes > 1e-9 * sizes.max(), initial=np.inf))


def _long_runs(
    flags: Flags, judged: bool, counts: Callable[[int, int], bool] = lambda *_: True
) -> list[tuple[int, int]]:
    """Return (first, stop) of the runs that the rate and persistence of the short ones rule out."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    lengths = edges[:, 1] - edges[:, 0]
    short = lengths[lengths < _SHORTEST]
    rate = (short.sum() + 1) / (flags.size - lengths[lengths >= _SHORTEST].sum() + 2)
    persistence = max(np.sum(short > k) / (np.sum(short >= k) + 3) for k in (1, 2, 3))
    needed = math.log(_FALSE_ALARMS / flags.size) / math.log(max(rate, persistence))
    runs = [(first, stop) for first, stop in edges[lengths >= max(needed, _SHORTEST)].tolist()]
    runs = [run for run in runs if counts(*run)]
    others = flags.astype(float)
    for first, stop in runs:
        others[first:stop] = np.nan

    def stands_out(first: int, stop: int) -> bool:
        reach = 4 * _SHORTEST
        sides = (others[max(first - reach, 0) : first], others[stop : stop + reach])
        return all(np.nansum(side) <= _COMMON * np.isfinite(side).sum() + 1 for side in sides)

    return [run for run in runs if not judged or stands_out(*run)]


def _is_line(values: Floats, resolution: float) -> bool:
    steps = np.arange(values.size)
    errors = values - np.polyval(np.polyfit(steps, values, 1), steps)
    return bool(np.median(np.abs(errors)) < 0.6 * resolution)
