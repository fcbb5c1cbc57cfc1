"""How a draw of a wavelet trend is carried past the end of the record."""

import numpy as np
from numpy.typing import NDArray

from longwave._support.arrays import Floats

_GOLDEN_RATIO = (5**0.5 - 1) / 2


def continue_trend(
    trend: NDArray[np.float32], steps: NDArray[np.int64], *, trials: range
) -> tuple[Floats, Floats]:
    """Return the trend `steps` ahead, and sizes that its error may have.

    The rule goes on from the last value at the average slope of the last quarter. The sizes,
    (steps, trials), combine what the rule gets wrong inside the record with what it will if the
    present bend lasts. Each number in `trials` picks another origin, so that successive ranges
    spread their origins evenly. A straight trend has no error.
    """
    last = trend.size - 1
    window = max(1, last // 4)

    def extrapolate(origin: NDArray[np.int64], ahead: NDArray[np.int64]) -> Floats:
        start = trend[origin].astype(np.float64)
        return start + ahead * (start - trend[origin - window]) / window

    ahead = np.minimum(steps, last // 2)[:, None]
    shares = np.array(trials) * _GOLDEN_RATIO % 1
    origins = window + (shares * (last - ahead - window + 1)).astype(np.int64)
    errors = trend[origins + ahead] - extrapolate(origins, ahead)
    # Further ahead than can be tried, errors grow as they would if the slope were a random walk.
    growth = steps[:, None] / ahead * np.sqrt((steps[:, None] + window) / (ahead + window))
    recent = max(1, window // 4)
    end, lately, earlier = trend[[last, last - recent, last - window]].astype(np.float64)
    quickening = (end - lately) / recent - (end - earlier) / window
    bend = quickening * steps * (steps + window) / max(1, window - recent)  # As on a parabola.
    return extrapolate(np.array(last), steps), np.hypot(errors * growth, bend[:, None])
