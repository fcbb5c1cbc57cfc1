"""Takes any library's data frame or column, such as polars' or Arrow's, as pandas'."""

from typing import Any

import numpy as np
import pandas as pd

_OWN = (pd.DataFrame, pd.Series, pd.Index, np.ndarray, list, tuple, dict, range, str, float, int)


def as_pandas(data: Any, *, indexed: bool = True) -> Any:
    """Return a frame or column as a pandas object, and anything else as it is.

    Unless such a frame kept an index from pandas, one column of times among others is `indexed` in
    its place.
    """
    if data is None or isinstance(data, _OWN):
        return data
    frame = _converted(data)
    if not (indexed and isinstance(frame, pd.DataFrame)):
        return frame
    dated = [name for name, dtype in frame.dtypes.items() if dtype.kind in "mM"]
    numbered = frame.index.dtype.kind in "iu" and frame.index.name is None
    return frame.set_index(dated) if numbered and len(dated) == 1 < frame.shape[1] else frame


def time_among(X: Any) -> "pd.Index[Any] | None":
    """Return the dates in a frame of covariates that has no index, for a series that has none."""
    frame = None if isinstance(X, _OWN) else as_pandas(X)
    if not isinstance(frame, pd.DataFrame) or frame.index.dtype.kind not in "mM":
        return None
    if frame.index.dtype.kind == "m":
        raise ValueError(
            f"X column {frame.index.name!r} holds durations; give it as time if it is the series' "
            "time, or else convert it to numbers."
        )
    return frame.index


def _converted(data: Any) -> Any:
    import narwhals.stable.v2 as nw

    if type(data).__module__.startswith("pyarrow"):
        import pyarrow

        if hasattr(data, "schema"):
            return pyarrow.table(data).to_pandas(date_as_object=False)
        return pyarrow.chunked_array(data).to_pandas(date_as_object=False).rename(None)
    native = nw.from_native(data, pass_through=True, allow_series=True)
    if isinstance(native, nw.Series):
        return _column(native)
    if isinstance(native, nw.LazyFrame):
        native = native.collect()
    if not isinstance(native, nw.DataFrame):
        return data
    return pd.DataFrame({each.name: _column(each) for each in native.iter_columns()}, copy=False)


def _column(column: Any) -> "pd.Series[Any]":
    """Convert through NumPy, because polars' own way to pandas needs Arrow."""
    import narwhals.stable.v2 as nw

    dtype, name = column.dtype, column.name or None
    if dtype == nw.Datetime and dtype.time_zone:
        utc = column.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
        return pd.Series(pd.DatetimeIndex(utc, tz="UTC").tz_convert(dtype.time_zone), name=name)
    if dtype in (nw.Categorical, nw.Enum):
        levels = dtype.categories if dtype == nw.Enum else None
        return pd.Series(pd.Categorical(column.to_list(), levels), name=name)
    if dtype in (nw.Date, nw.Decimal):
        column = column.cast(nw.Datetime("us") if dtype == nw.Date else nw.Float64)
    return pd.Series(column.to_numpy(), name=name)
