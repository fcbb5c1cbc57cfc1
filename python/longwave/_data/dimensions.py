"""Which dimension of an xarray object is time. Importing this needs xarray."""

from collections.abc import Hashable

import pandas as pd
import xarray as xr

from longwave._support.wording import quoted


def time_dimension(array: xr.DataArray, given: Hashable | None) -> Hashable:
    """Return `given`, or else the one dimension that is named or indexed as time."""
    listed = quoted(array.dims)
    if given is not None:
        if given not in array.dims:
            raise ValueError(f"Y has no dimension {given!r}; give dim as one of {listed}.")
        return given
    named = [name for name in array.dims if str(name).lower() == "time"]
    dated = [
        name
        for name in array.dims
        if isinstance(array.indexes.get(name), pd.DatetimeIndex | pd.PeriodIndex | xr.CFTimeIndex)
    ]
    if len(named or dated) != 1:
        raise ValueError(f"It is not clear which of {listed} is time; name it with dim (--time).")
    return (named or dated)[0]
