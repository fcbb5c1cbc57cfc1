"""How a draw of a wavelet trend is carried past the end of the record."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_GOLDEN_RATIO = (5**0.5 - 1) / 2


def continue_trend(
    trend: NDArray[np.float32], steps: NDArray[np.int64], *, trials: range
) -> tuple[Floats, Floats]:
    """Return the trend `steps` ahead, and errors that the same rule makes inside the record.

    The rule goes on from the last value at the average slope of the last quarter. The errors have
    shape (steps, trials); each number in `trials` picks another origin, so that successive ranges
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
    return extrapolate(np.array(last), steps), errors * growth
