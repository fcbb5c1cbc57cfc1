"""A cycle's amplitude and phase in many series, given the normal law of its cosine and sine."""

from statistics import NormalDist

import numpy as np

from longwave._data.time import TimeGrid
from longwave._model.terms import Cycle
from longwave._posterior.summary import describe
from longwave._support.arrays import Floats

# From this many standard deviations on, an amplitude is as good as normal.
_CLEAR = 3
# Evenly spread points of a standard normal pair: a sunflower's seeds.
_SHARES = (np.arange(377) + 0.5) / 377
_ARROWS = np.sqrt(-2 * np.log(_SHARES)) * np.exp(1j * np.pi * (3 - 5**0.5) * np.arange(377))


def cycle_summaries(cycle: Cycle, moments: Floats, grid: TimeGrid, level: float) -> Floats:
    """Return the mean, standard deviation and interval of the amplitude, and then of the phase.

    Series run along the last axis. `moments` holds the two means, and then the first's variance,
    the covariance and the second's variance.
    """
    x, y, xx, xy, yy = moments
    reach = NormalDist().inv_cdf((1 + level) / 2)
    widest = (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
    is_clear = (x * x + y * y > max(_CLEAR, 1.5 * reach) ** 2 * widest) & (not cycle.alternates)
    found = np.empty((8, x.size))
    found[:, is_clear] = _far_from_zero(moments[:, is_clear], reach)
    if not is_clear.all():
        found[:, ~is_clear] = _by_points(cycle, moments[:, ~is_clear], grid, level)
    return found


def _far_from_zero(moments: Floats, reach: float) -> Floats:
    """Expand in the errors along the mean and across it. The phase's interval is Fieller's."""
    x, y, xx, xy, yy = moments
    size, angle = np.sqrt(x * x + y * y), np.arctan2(y, x)
    angle += 2 * np.pi * (angle < 0)
    # These are in units of the size.
    x, y = x / size**2, y / size**2
    along = x * x * xx + 2 * x * y * xy + y * y * yy
    across = (xx + yy) / size**2 - along
    both = x * y * (yy - xx) + (x * x - y * y) * xy
    mean, sd = size * (1 + across / 2), size * np.sqrt(along - across * (along - across / 2))
    turn = np.sqrt(across * (1 + 3 * along - 2 * across + 10 * along**2) + 3 * both**2)
    rest, shift = 1 - reach**2 * along, -(reach**2) * both
    half = np.sqrt(shift**2 + rest * reach**2 * across)
    ends = [angle + np.arctan((shift + sign * half) / rest) for sign in (-1, 1)]
    return np.array([mean, sd, mean - reach * sd, mean + reach * sd, angle - both, turn, *ends])


def _by_points(cycle: Cycle, moments: Floats, grid: TimeGrid, level: float) -> Floats:
    x, y, xx, xy, yy = moments[..., None]
    shared = xy / np.sqrt(xx)
    along = shared * _ARROWS.real + np.sqrt((yy - shared**2).clip(0)) * _ARROWS.imag
    points = cycle.parameters(np.array([x + np.sqrt(xx) * _ARROWS.real, y + along]), grid)
    return np.array([row for own in points.values() for row in describe(own, level).values()])
