"""What X says of the times at which y has no row."""

from typing import Any

import numpy as np
import pandas as pd

from longwave._data.labelled import labels_of, match_labels
from longwave._data.series import Rows
from longwave._data.time import regularize
from longwave._data.values import Columns, as_values
from longwave._support.arrays import Floats, Integers


def history_of(name: str, columns: Columns, rows: Rows, lead: int = 0) -> Floats:
    """Return a numeric covariate from `lead` steps before the grid up to its end."""
    values = np.append(
        np.full(lead, np.nan), rows.on_grid(columns.values[:, columns.names.index(name)])
    )
    places, own = own_rows(columns.given[name], rows, lead)
    if places.size:
        values[places + lead] = as_values(own, f"X column {name!r}")
    return values


def own_rows(given: Any, rows: Rows, lead: int = 0) -> tuple[Integers, Any]:
    """Return places on y's grid and the column's values there, if it has times of its own."""
    if (places := _places(labels_of(given), rows)) is None:
        return np.empty(0, np.int64), []
    inside = (places >= -lead) & (places < rows.grid.size)
    return places[inside], given[inside]


def _places(labels: "pd.Index[Any] | None", rows: Rows) -> Integers | None:
    """Return where X's own `labels` lie on y's grid, if they are other times at the same pace."""
    if labels is None or rows.labels is None or labels.equals(rows.labels):
        return None
    try:
        places = regularize(labels)[1]
    except ValueError:  # They serve only to pair the rows.
        return None
    paired = match_labels(pd.Series(places, labels), rows.labels, "X").to_numpy(float)
    shifts = np.unique((paired - rows.positions)[~np.isnan(paired)])
    return places - int(shifts[0]) if shifts.size == 1 else None


def bridged(values: Floats, *, ends: bool = False) -> Floats:
    """Fill inner gaps with their expected values, taking the covariate as an autoregression.

    A line would suppose too much of a rough covariate, and so would shrink its coefficient.
    With `ends`, what lies before the first known value and after the last is filled too.
    """
    known = np.flatnonzero(~np.isnan(values))
    if known.size < 2 or known.size == (values.size if ends else known[-1] - known[0] + 1):
        return values
    centred = values - values[known].mean()
    pairs = centred[1:] * centred[:-1]
    spread = np.nansum(0 * pairs + centred[1:] ** 2 + centred[:-1] ** 2) / 2
    kept = float(np.clip(np.nansum(pairs) / spread, 0, 1 - 1e-6)) if spread else 1 - 1e-6
    gaps = known[0] + np.flatnonzero(np.isnan(values[known[0] : known[-1]]))
    before, after = (known[np.searchsorted(known, gaps) + side] for side in (-1, 0))
    left, right = kept ** (gaps - before), kept ** (after - gaps)
    pulls = left * (1 - right**2) * centred[before] + right * (1 - left**2) * centred[after]
    filled = values.copy()
    filled[gaps] = values[known].mean() + pulls / (1 - (left * right) ** 2)
    if ends:
        nearest = np.arange(values.size).clip(known[0], known[-1])
        apart = np.abs(np.arange(values.size) - nearest)
        filled = np.where(apart > 0, values[known].mean() + kept**apart * centred[nearest], filled)
    return filled
