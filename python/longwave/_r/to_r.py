"""Reduces results to numbers, text and tagged lists, which the R package's from-python.R reads.

reticulate's own conversion of pandas objects is avoided: it varies between versions.
"""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.censoring import KEY, carried, may_carry
from longwave._fit.result import Fit
from longwave._r.results import parts_of
from longwave._r.wording import in_r_terms
from longwave._tools.network import Network


def to_r(value: Any) -> Any:
    """Return `value` in a form that reticulate converts without loss."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | str | float | bytearray):
        return value
    if isinstance(value, int):
        return value if abs(value) < 2**31 else float(value)
    if isinstance(value, np.ndarray) and value.ndim != 1:
        flat = _column(pd.Series(value.ravel(order="F")))
        return {"kind": "array", "values": flat, "shape": list(value.shape)}
    if isinstance(value, np.ndarray | pd.Index):
        return _column(pd.Series(value))
    if isinstance(value, pd.Series):
        return _table(value.to_frame("value" if value.name is None else value.name), value.attrs)
    if isinstance(value, pd.DataFrame):
        return _table(value, value.attrs)
    if isinstance(value, Mapping):
        return _list(list(value.values()), [str(key) for key in value])
    if isinstance(value, list | tuple):
        return _text(value) if all(isinstance(item, str) for item in value) else _list(value, None)
    if isinstance(value, Fit | Network) or dataclasses.is_dataclass(value):
        return to_r(parts_of(value))
    return str(value)


def _table(table: pd.DataFrame, attrs: Mapping[Any, Any]) -> dict[str, Any]:
    attrs = {key: value for key, value in attrs.items() if key != KEY}
    if attrs.get("notes"):
        attrs["notes"] = list(map(in_r_terms, attrs["notes"]))
    if isinstance(attrs.get("description"), str):
        attrs["description"] = in_r_terms(attrs["description"])
    return {
        "kind": "table",
        "names": [str(name) for name in table.columns],
        "columns": [_column(column) for _, column in table.items()],
        "index": to_r(table.index),
        "index_name": None if table.index.name is None else str(table.index.name),
        "attrs": to_r(attrs),
    }


def _column(column: "pd.Series[Any]") -> dict[str, Any]:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    kind = column.dtype.kind
    if kind == "M":
        zone = column.dt.tz
        dates = column if zone is None else column.dt.tz_convert(None)
        seconds = _seconds(dates.to_numpy() - np.datetime64(0, "s"))
        return {"kind": "dates", "seconds": seconds, "zone": getattr(zone, "key", zone and "UTC")}
    if kind == "m":
        return {"kind": "durations", "seconds": _seconds(column.to_numpy())}
    if kind in "biuf":
        numbers = np.array(column.to_numpy(dtype=np.float64, na_value=np.nan))
        if may_carry(column) and (signs := carried(column)) is not None:
            return {"kind": "censored", "values": numbers, "signs": signs.astype(np.float64)}
        return {"kind": "flags" if kind == "b" else "numbers", "values": numbers}
    cells = column.tolist()
    if any(isinstance(cell, tuple | list) for cell in cells):
        return _list(cells, None)
    return _text([None if pd.isna(cell) else str(cell) for cell in cells])


def _seconds(durations: np.ndarray) -> np.ndarray:
    return np.asarray(durations / np.timedelta64(1, "s"))


def _text(items: Any) -> dict[str, Any]:
    absent = np.array([item is None for item in items], dtype=np.float64)
    return {"kind": "text", "values": [item or "" for item in items], "absent": absent}


def _list(items: Any, names: list[str] | None) -> dict[str, Any]:
    return {"kind": "list", "items": [to_r(item) for item in items], "names": names}
