"""Reads a variable from a NetCDF file, and writes results to one."""

import re
import secrets
import warnings
from collections.abc import Hashable, Sequence
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import xarray as xr

from longwave._data.dimensions import time_dimension

_CALENDAR_UNITS = re.compile(r"\s*(month|year)s?\s+since\s+(\d{1,4})(?:-(\d{1,2}))?", re.IGNORECASE)


def open_file(path: str, missing: Sequence[str] = ()) -> xr.Dataset:
    """Open without reading the values. `missing` are codes, as stored, besides the file's own."""
    try:
        codes = [float(code) for code in missing]
    except ValueError:
        raise ValueError("--missing must be a number for a NetCDF file.") from None
    raw = xr.open_dataset(Path(path).resolve(), engine="netcdf4", decode_cf=False, cache=False)
    for name, variable in list(raw.variables.items()):
        # Values that were never written hold the format's default, which xarray does not mask.
        default = netCDF4.default_fillvals.get(variable.dtype.str[1:])
        marked = {"_FillValue", "missing_value"} & variable.attrs.keys()
        if name in raw.data_vars and default and variable.dtype.itemsize > 1 and not marked:
            variable.attrs["_FillValue"] = variable.dtype.type(default)
        if codes and name in raw.data_vars and variable.dtype.kind in "iuf":
            given = np.array(codes, variable.dtype if variable.dtype.kind == "f" else float)
            variable.attrs["missing_value"] = [
                *np.ravel(variable.attrs.get("missing_value", [])),
                *given,
            ]
        # xarray does not read times in months or years, which have no fixed length.
        if name in raw.dims and (since := _CALENDAR_UNITS.match(str(variable.attrs.get("units")))):
            months = variable.to_numpy() * (12 if since[1].lower() == "year" else 1)
            origin = np.datetime64(f"{int(since[2]):04}-{int(since[3] or 1):02}")
            raw.coords[name] = (origin + np.floor(months + 1e-3).astype(np.int64)).astype("M8[s]")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*multiple fill values")
        return xr.decode_cf(raw, decode_timedelta=False)


def choose(
    dataset: xr.Dataset, name: str | None, dim: str | None, covariates: Sequence[str]
) -> tuple[xr.DataArray, Hashable, pd.DataFrame | None]:
    """Return the variable to fit, its time dimension, and the covariates."""
    bounds = {variable.attrs.get("bounds") for variable in dataset.variables.values()}
    candidates = [
        key
        for key, variable in dataset.data_vars.items()
        if variable.ndim > 1 and variable.dtype.kind in "biuf" and key not in bounds
    ]
    if not candidates:
        raise ValueError("The file has no numeric variable over time and another dimension.")
    deepest = max(dataset[key].ndim for key in candidates)
    likely = [key for key in candidates if dataset[key].ndim == deepest]
    if name not in candidates and (name is not None or len(likely) > 1):
        fault = "several variables" if name is None else f"no grid of series called {name!r}"
        raise ValueError(
            f"The file has {fault}; give --y as one of {', '.join(map(str, candidates))}."
        )
    array = dataset[likely[0] if name is None else name]
    time = time_dimension(array, dim)
    for key in covariates:
        if key not in dataset.variables or dataset[key].dims != (time,):
            raise ValueError(f"--x {key} must name a variable that depends on {time!r} alone.")
    columns = {key: dataset[key].to_numpy() for key in covariates}
    return array, time, pd.DataFrame(columns) if columns else None


def write(result: xr.Dataset, path: Path) -> None:
    """Write so that `path` is never left half finished."""
    # A slash would start a group, and bounds that are not written must not be pointed to.
    result = result.rename({name: str(name).replace("/", "_") for name in result.data_vars}).copy()
    for coordinate in result.coords.values():
        coordinate.attrs.pop("bounds", None)
    result["status"].encoding["dtype"] = "S1"
    path = path.resolve()
    partial = path.with_name(f".longwave-{secrets.token_hex(6)}.part")
    try:
        result.to_netcdf(partial, engine="netcdf4")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
