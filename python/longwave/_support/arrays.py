"""Names for the kinds of array that pass between modules."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
# Each parameter's draws, by name.
Draws = Mapping[str, Floats]


def scattered(count: int) -> Floats:
    """Return shares from 0 to 1, evenly spread in any stretch of them and in step with no cycle."""
    return (np.arange(count) + 0.5) * (5**0.5 - 1) / 2 % 1


def means_by_place(places: Integers, values: Floats, size: int) -> Floats:
    """Return the mean of the known values at each place, or NaN where there is none."""
    known = ~np.isnan(values)
    counts = np.bincount(places[known], minlength=size)
    totals = np.bincount(places[known], values[known], size)
    return np.asarray(totals / np.where(counts, counts, np.nan))
