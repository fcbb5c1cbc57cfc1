"""Series as the cells of an xarray grid, in memory, in a file or in Dask chunks."""

import math
from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from longwave._data import cf
from longwave._data.masking import Mask
from longwave._support.arrays import Floats
from longwave._support.wording import quoted
from longwave._tools.many.interruption import listen_to_dask
from longwave._tools.many.plan import STATISTICS, Plan
from longwave._tools.many.results import attributes, named_results
from longwave._tools.many.running import Report, fit_block, shifted
from longwave._tools.many.tables import shared_errors

# Read from a file at a time.
_VALUES_PER_SLAB = 2**26
# Fitted by one Dask task, at most: tens of seconds of work.
_VALUES_PER_TASK = 2**19


class Grid:
    """A DataArray, a Dataset with one variable to fit, or a bare array whose first axis is time."""

    time_unit = time_format = None

    def __init__(self, Y: Any, sigma: Any, dim: Hashable | None) -> None:
        array = _as_data_array(Y)
        if array.dtype.kind not in "biuf":
            raise ValueError(f"Y must hold real numbers, not {array.dtype}; convert it.")
        field = cf.Field.of(array, dim, Y if isinstance(Y, xr.Dataset) else None)
        array, self._dim, self._mask = field.array, field.dim, field.mask
        self._cell_dims = [name for name in array.dims if name != self._dim]
        if not self._cell_dims:
            raise ValueError("Y has no dimension besides time; use fit for a single series.")
        self._array = array
        self._shape = tuple(array.sizes[name] for name in self._cell_dims)
        self.labels: pd.Index[Any] | None = field.labels
        self.length, self.count = array.sizes[self._dim], math.prod(self._shape)
        self._sigma_mask = Mask.of(cf.unpacked(sigma)) if isinstance(sigma, xr.DataArray) else None
        self._sigma = None if sigma is None else self._errors(sigma)
        self.is_lazy = array.chunks is not None

    def sample(self, places: NDArray[np.intp]) -> NDArray[Any]:
        cells = zip(*np.unravel_index(places, self._shape), strict=True)
        series = [self._array[dict(zip(self._cell_dims, cell, strict=True))] for cell in cells]
        return np.asarray(self._mask(np.array(series)))

    def fit(self, plan: Plan, fdr: float, report: Report | None) -> xr.Dataset:
        rows = self._lazy_rows(plan) if self.is_lazy else self._rows(plan, report)
        named = named_results(rows, plan, fdr)
        coordinates = {
            k: v.variable.copy(deep=False)
            for k, v in self._array.coords.items()
            if self._dim not in v.dims
        }
        for coordinate in coordinates.values():  # The bounds themselves are left behind.
            coordinate.attrs.pop("bounds", None)
            coordinate.encoding.pop("bounds", None)
        if clashes := [name for name in (*coordinates, *self._cell_dims) if name in named]:
            raise ValueError(f"Y has a coordinate {clashes[0]!r}, as a result has; rename it.")
        result = xr.Dataset(coords=coordinates, attrs=attributes(plan, fdr))
        mapping = cf.referred(self._array, ["grid_mapping"])
        mapped = mapping and set(mapping) <= set(coordinates)
        for name, values in named.items():
            attrs = {"grid_mapping": cf.attribute(self._array, "grid_mapping")} if mapped else {}
            key = name.replace("/", "_")  # In NetCDF a slash would start a group.
            key += "_" * (key != name and key in named)
            result[key] = (
                self._cell_dims,
                values,
                attrs | ({"long_name": name} if key != name else {}),
            )
        if plan.has_slope:
            units = f"{self._array.attrs.get('units', '')} per {plan.rows.grid.unit}".strip()
            for suffix in STATISTICS:
                result[f"slope{suffix}"].attrs["units"] = units
        return result

    def _rows(self, plan: Plan, report: Report | None) -> Floats:
        layer = self.count // self._shape[0]
        rows = np.empty((*self._shape, len(plan.columns)))
        thickness = max(1, _VALUES_PER_SLAB // (layer * self.length))
        for start in range(0, len(rows), thickness):
            part = slice(start, start + thickness)
            slab = {self._cell_dims[0]: part}
            values = self._time_last(self._array[slab].load(), self._mask)
            sigma = (
                None
                if self._sigma is None
                else self._time_last(self._sigma[slab].load(), self._sigma_mask)
            )
            told = shifted(report, start * layer)
            rows[part] = fit_block(values, sigma, plan=plan, report=told)
        return rows

    def _lazy_rows(self, plan: Plan) -> Any:
        import dask.array as da

        listen_to_dask()
        values = self._time_last(self._array, self._mask)
        if math.prod(values.chunksize[:-1]) * self.length > _VALUES_PER_TASK:
            values = values.rechunk(
                (*["auto"] * len(self._shape), -1),
                block_size_limit=max(_VALUES_PER_TASK, self.length) * values.dtype.itemsize,
            )
        values = values.rechunk({values.ndim - 1: -1})
        blocks = [values]
        if self._sigma is not None:
            errors = self._time_last(self._sigma, self._sigma_mask)
            blocks.append(da.asarray(errors).rechunk(values.chunks))  # type: ignore[no-untyped-call]
        return da.map_blocks(  # type: ignore[no-untyped-call]
            partial(fit_block, plan=plan),
            *blocks,
            chunks=(*values.chunks[:-1], (len(plan.columns),)),
            meta=np.empty((0,) * values.ndim),
            token="fit-many",
        )

    def _time_last(self, array: xr.DataArray, mask: Mask | None) -> Any:
        values = array.transpose(*self._cell_dims, self._dim).data
        if mask is None:
            return values
        return mask(values) if array.chunks is None else values.map_blocks(mask, dtype=values.dtype)

    def _errors(self, sigma: Any) -> xr.DataArray:
        if not isinstance(sigma, xr.DataArray):
            if np.ndim(sigma) < 2:
                sigma = xr.DataArray(
                    shared_errors(sigma, self.length, self.labels), dims=[self._dim]
                )
            elif np.shape(sigma) == self._array.shape:
                sigma = xr.DataArray(sigma, dims=self._array.dims)
            else:
                raise ValueError(f"sigma has shape {np.shape(sigma)}; give it that of Y.")
        if not set(sigma.dims) <= set(self._array.dims):
            raise ValueError("sigma has a dimension that Y lacks; give it only those of Y.")
        try:
            xr.align(self._array, sigma, join="exact", copy=False)
        except ValueError:
            raise ValueError("The coordinates of sigma differ from Y's; make them equal.") from None
        if self._array.chunks is not None and sigma.chunks is None:
            sigma = sigma.chunk()
        spread: xr.DataArray = cf.unpacked(sigma).broadcast_like(self._array)
        return spread


def _as_data_array(Y: Any) -> xr.DataArray:
    if isinstance(Y, xr.Dataset):
        names = [name for name in cf.measured(Y.variables) if name in Y.data_vars]
        names = list(Y.data_vars) if len(Y.data_vars) == 1 or not names else names
        if len(names) != 1:
            raise ValueError(
                f"Y is a Dataset of {len(names)} variables; pass one ({quoted(names)})."
            )
        return Y[names[0]]
    if isinstance(Y, xr.DataArray):
        return Y
    return xr.DataArray(Y, dims=["time", *(f"dim_{axis}" for axis in range(1, np.ndim(Y)))])
