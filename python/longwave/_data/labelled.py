"""The row labels of a user's data, and the pairing of rows by them."""

from typing import Any

import numpy as np
import pandas as pd

from longwave._data.frames import as_pandas
from longwave._support.arrays import Integers


def as_labelled(data: Any) -> Any:
    """Return xarray's objects, and any library's frame or column, as pandas'."""
    if not (hasattr(data, "dims") and hasattr(data, "to_pandas")):
        return as_pandas(data)
    from longwave._data.cf import Field, measured

    if hasattr(data, "data_vars"):
        names = [name for name in measured(data.variables) if name in data.data_vars]
        names += [name for name, v in data.items() if v.ndim == 1 and v.dtype.kind in "OSU"]
        if not names or any(data[name].ndim != 1 for name in names):
            raise ValueError("The Dataset must hold series over time alone; pass one variable.")
        columns = {name: Field.of(data[name], None, data).to_pandas() for name in names}
        frame = pd.DataFrame(columns)
        frame.attrs = {"notes": [note for each in columns.values() for note in each.attrs["notes"]]}
        return frame
    return Field.of(data, data.dims[0], None).to_pandas() if data.ndim in (1, 2) else data


def labels_of(data: object) -> "pd.Index[Any] | None":
    """Return the row labels of a frame or an xarray object, and None for anything else."""
    data = as_labelled(data)
    return data.index if isinstance(data, pd.Series | pd.DataFrame) else None


def match_labels(column: Any, labels: "pd.Index[Any] | None", name: str) -> Any:
    """Return `column` in the order of y's `labels`, where both have labels that mean something."""
    own = labels_of(column)
    if labels is None or own is None or own.equals(labels):
        return column
    if (rows := rows_by_period(own, labels)) is not None:
        return column.reset_index(drop=True).reindex(rows).set_axis(labels)
    comparable = own.is_unique and own.nlevels == labels.nlevels
    found = labels.isin(own) if comparable else np.zeros(1, dtype=bool)
    numbered = len(own) == len(labels) and (is_positional(own) or is_positional(labels))
    if numbered and not found.all():
        return column
    if found.any():
        return column.reindex(labels)
    raise ValueError(
        f"The index of {name} does not match that of y; give them the same labels, "
        f"or pass {name} as an array to pair the rows by position."
    )


def rows_by_period(own: "pd.Index[Any]", wanted: "pd.Index[Any]") -> Integers | None:
    """Return where each wanted month, quarter or year is in `own`, or -1, if both keep that pace.

    Producers stamp a month on its first day, its last or its middle.
    """
    if not all(isinstance(each, pd.DatetimeIndex | pd.PeriodIndex) for each in (own, wanted)):
        return None
    dates: list[Any] = [own, wanted]
    for length in (12, 3, 1):
        have, need = (pd.Index((12 * each.year + each.month - 1) // length) for each in dates)
        if all(each.is_unique and not each.hasnans for each in (have, need)):
            rows = have.get_indexer(need)
            paced = all(len(e) < 2 or np.diff(e.sort_values()).min() == 1 for e in (have, need))
            # One date shows no pace, and could be any day's.
            if paced and len(own) > 1 and rows.max() >= 0:
                return np.asarray(rows, np.int64)
    return None


def describe_row(position: int, labels: "pd.Index[Any] | None") -> str:
    """Return "row 3", counted from 1, followed by the row's label where it has one."""
    if labels is None or is_positional(labels):
        return f"row {position + 1}"
    return f"row {position + 1} ({str(labels[position]).removesuffix(' 00:00:00')})"


def is_positional(labels: "pd.Index[Any]") -> bool:
    return labels.dtype.kind in "iu" and labels.equals(pd.RangeIndex(len(labels)))
