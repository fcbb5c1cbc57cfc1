"""Builds Python objects from the tagged lists that the R package's to-python.R sends."""

from typing import Any

import numpy as np
import pandas as pd

from longwave._data.censoring import attach
from longwave._fit.result import from_bytes
from longwave._tools.network import result as network


def from_r(value: Any) -> Any:
    """Return the argument that `value` stands for."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**64:
        return int(value)  # R writes 12 for the double, and messages should echo that.
    if isinstance(value, list):
        return [from_r(item) for item in value]
    if not isinstance(value, dict):
        return value
    match value["kind"]:
        case "dates":
            return _dates(value["seconds"], value["zone"])
        case "durations":
            return pd.TimedeltaIndex(_ticks(value["seconds"], "m8"))
        case "one":
            return from_r(value["of"])[0]
        case "factor":
            return pd.Categorical.from_codes(value["codes"].astype(np.int64), value["levels"])
        case "series":
            values = from_r(value["values"])
            return _labelled(pd.Series(values, name=value["name"]), value)
        case "table":
            columns = dict(enumerate(from_r(column) for column in value["columns"]))
            table = pd.DataFrame(columns)
            return _labelled(table.set_axis(value["names"], axis=1), value)
        case "mapping":
            return dict(zip(value["names"], from_r(value["items"]), strict=True))
        case "fit":
            return from_bytes(value["state"])
        case "network":
            return network.from_bytes(value["state"])
    raise ValueError("The R and Python packages of longwave differ; install both from one clone.")


def _labelled(data: "pd.Series[Any] | pd.DataFrame", value: dict[str, Any]) -> Any:
    if value["time"] is not None:
        data.index = pd.Index(from_r(value["time"]), name=value["time_name"])
    data.attrs.update(from_r(value["attrs"]) or {})
    signs = value["limits"]
    return attach(data, [None if own is None else own.astype(np.int8) for own in signs])


def _dates(seconds: np.ndarray, zone: str | None) -> pd.DatetimeIndex:
    dates = pd.DatetimeIndex(_ticks(seconds, "M8"))
    if zone is None:
        return dates
    try:
        return dates.tz_localize("UTC").tz_convert(zone)
    except KeyError:
        raise ValueError(
            f"The time zone {zone!r} is unknown; give the times one of OlsonNames()."
        ) from None


def _ticks(seconds: np.ndarray, kind: str) -> np.ndarray:
    known = np.isfinite(seconds)
    counted = np.where(known, seconds, 0)
    # A double holds a date of our era to about a microsecond, so finer digits are noise.
    unit, factor = ("s", 1) if (counted % 1 == 0).all() else ("us", 1e6)
    ticks: np.ndarray = np.round(counted * factor).astype(np.int64).view(f"{kind}[{unit}]")
    ticks[~known] = "NaT"
    return ticks
