"""Takes any library's data frame or column, such as polars' or Arrow's, as pandas'."""

from typing import Any

import numpy as np
import pandas as pd

_OWN = (pd.DataFrame, pd.Series, pd.Index, np.ndarray, list, tuple, dict, range, str, float, int)


def as_pandas(data: Any, *, indexed: bool = True) -> Any:
    """Return a frame or column as a pandas object, and anything else as it is.

    Such frames have no index, so one column of dates among others is `indexed` in its place.
    """
    if data is None or isinstance(data, _OWN):
        return data
    import narwhals.stable.v2 as nw

    if type(data).__module__.startswith("pyarrow") and not hasattr(data, "to_batches"):
        import pyarrow

        data = pyarrow.table(data) if hasattr(data, "schema") else pyarrow.chunked_array(data)
    native = nw.from_native(data, pass_through=True, allow_series=True)
    if isinstance(native, nw.Series):
        return _column(native)
    if isinstance(native, nw.LazyFrame):
        native = native.collect()
    if not isinstance(native, nw.DataFrame):
        return data
    frame = pd.DataFrame({column.name: _column(column) for column in native.iter_columns()})
    dated = [name for name, dtype in frame.dtypes.items() if dtype.kind in "mM"]
    return frame.set_index(dated) if indexed and len(dated) == 1 < frame.shape[1] else frame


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
