"""Values as they were read, to tell later what a user's arithmetic has made of them."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._support.arrays import Floats, Integers


def keys_of(labels: Any) -> NDArray[Any]:
    """Return numbers for labels, which are the same in any time zone or resolution."""
    if labels.dtype.kind in "mM":
        return np.asarray(labels.as_unit("us").asi8)
    return np.asarray(labels if labels.dtype.kind in "iuf" else np.arange(len(labels)))


def traced(column: Any, keys: "pd.Index[Any]", read: Floats) -> tuple[int, Integers] | None:
    """Return 1 or -1 if the column is a strictly rising or falling function of what was `read`.

    With it comes the place at which each of its rows was read.
    """
    values = column.to_numpy(np.float64, na_value=np.nan)
    seen = ~np.isnan(values)
    pairings = [keys.get_indexer(pd.Index(keys_of(column.index)))] if keys.is_unique else []
    pairings += [np.arange(len(keys))] * (len(keys) == len(values))  # Only the labels changed.
    for rows in (rows for rows in pairings if np.all(rows[seen] >= 0)):
        order = np.argsort(read[rows[seen]])
        before, after = (np.sign(np.diff(own[order])) for own in (read[rows[seen]], values[seen]))
        for direction in (1, -1):
            if np.array_equal(direction * before, after):
                return direction, np.asarray(rows, np.int64)
    return None
