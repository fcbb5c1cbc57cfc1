"""Series as the cells of an xarray grid, in memory, in a file or in Dask chunks."""

import math
import warnings
from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from longwave._data import cf
from longwave._data.attached import Attached
from longwave._data.censoring import as_signs
from longwave._data.masking import Mask
from longwave._data.time import TimeGrid
from longwave._support.arrays import Flags, Floats, Integers
from longwave._support.wording import quoted
from longwave._tools.many.interruption import listen_to_dask
from longwave._tools.many.plan import Plan, summaries
from longwave._tools.many.results import attributes, named_results, slope_units
from longwave._tools.many.running import Report, batch_growth, fit_block, shifted
from longwave._tools.many.tables import shared_sizes

# Read from a file at a time.
_VALUES_PER_SLAB = 2**23
# Fitted by one Dask task, at most, if each series needs chains.
_VALUES_PER_TASK = 2**19


class Grid:
    """A DataArray, a Dataset with one variable to fit, or a bare array whose first axis is time."""

    def __init__(
        self, Y: Any, sigma: Any, censored: Any, exposure: Any, dim: Hashable | None
    ) -> None:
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
        self._beside = self._sizes(sigma, "sigma"), self._sizes(exposure, "exposure")
        self.attached, self.apart = Attached(), dict[Hashable, Attached]()
        self._censored = None if censored is None or censored is False else self._signs(censored)
        self.is_lazy = array.chunks is not None

    def sample(self, places: NDArray[np.intp]) -> NDArray[Any]:
        cells = zip(*np.unravel_index(places, self._shape), strict=True)
        series = [self._array[dict(zip(self._cell_dims, cell, strict=True))] for cell in cells]
        return np.asarray(self._mask(np.array(series)))

    def find(self, key: Hashable) -> Flags:
        """Flag the cell with this coordinate, or tuple of them, which may be given as text."""
        parts = key if isinstance(key, tuple) else (key,)
        found = np.full(self._shape, len(parts) == len(self._shape))
        for axis, (dim, part) in enumerate(zip(self._cell_dims, parts, strict=False)):
            labels = self._array.get_index(dim)
            matches = np.asarray((labels.map(str) if isinstance(part, str) else labels) == part)
            np.moveaxis(found, axis, 0)[~matches] = False
        return found.ravel()

    def fit(
        self, plan: Plan, steps: Integers | None, fdr: float, report: Report | None
    ) -> xr.Dataset:
        steps = None if steps is None else steps.reshape(*self._shape, 1)
        # Most cells lack most of the possible cycles, whose columns would take most of the memory.
        types: dict[str, Any] = dict.fromkeys(plan.columns, np.float64)
        types |= dict.fromkeys(summaries(plan.parameters_of(plan.possible_cycles)), np.float32)
        if self.is_lazy:
            rows = self._lazy_rows(plan, steps)
            columns = {name: rows[..., at].astype(types[name]) for name, at in plan.columns.items()}
        else:
            columns = {name: np.empty(self._shape, kind) for name, kind in types.items()}
            self._fill(columns, plan, steps, report)
        named = named_results(columns, plan, fdr, partial(_times, plan.rows.grid))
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
        about, variables = attributes(plan, fdr), {}
        mapping = cf.referred(self._array, ["grid_mapping"])
        mapped = mapping and set(mapping) <= set(coordinates)
        for name, values in named.items():
            attrs = {"grid_mapping": cf.attribute(self._array, "grid_mapping")} if mapped else {}
            key = name.replace("/", "_")  # In NetCDF a slash would start a group.
            key += "_" * (key != name and key in named)
            if key != name:
                attrs["long_name"] = name
            if name in summaries(["slope", "net_slope"]):
                attrs["units"] = slope_units(about, self._array.attrs.get("units", ""))
            variables[key] = xr.Variable(self._cell_dims, values, attrs)
        return xr.Dataset(variables, coordinates, about)

    def _fill(
        self, columns: dict[str, Any], plan: Plan, steps: Integers | None, report: Report | None
    ) -> None:
        done = masked = 0
        for parts in _slabs(self._shape, max(1, _VALUES_PER_SLAB // self.length)):
            slab = dict(zip(self._cell_dims, parts, strict=False))
            # Masking is quicker in the order in which the values are stored.
            stored = self._array[slab].load().data
            masked += self._mask.count(stored, values := self._mask(stored))
            values = np.moveaxis(values, self._array.dims.index(self._dim), -1)
            sigma, exposure = (
                own and self._time_last(own[0][slab].load(), own[1]) for own in self._beside
            )
            chosen = None if steps is None else steps[parts]
            signs = None if self._censored is None else self._censored[parts]
            rows = fit_block(
                values, sigma, chosen, signs, exposure, plan=plan, report=shifted(report, done)
            )
            for name, place in plan.columns.items():
                columns[name][parts] = rows[..., place]
            done += values.size // self.length
        for note in self._mask.notes(masked):
            warnings.warn(note, stacklevel=4)

    def _lazy_rows(self, plan: Plan, steps: Integers | None) -> Any:
        import dask.array as da

        listen_to_dask()
        values = self._time_last(self._array, self._mask)
        most = _VALUES_PER_TASK * batch_growth(plan, are_apart=any(self._beside))
        if math.prod(values.chunksize[:-1]) * self.length > most:
            values = values.rechunk(
                (*["auto"] * len(self._shape), -1),
                block_size_limit=max(most, self.length) * values.dtype.itemsize,
            )
        values = values.rechunk({values.ndim - 1: -1})
        errors, exposure = (own and self._time_last(*own) for own in self._beside)
        chunked: Any = da.asarray
        others = [
            None if given is None else chunked(given).rechunk((*values.chunks[:-1], -1))
            for given in (errors, steps, self._censored, exposure)
        ]
        return da.map_blocks(  # type: ignore[no-untyped-call]
            partial(fit_block, plan=plan),
            values,
            *others,
            chunks=(*values.chunks[:-1], (len(plan.columns),)),
            meta=np.empty((0,) * values.ndim),
        )

    def _time_last(self, array: xr.DataArray, mask: Mask | None) -> Any:
        values = array.transpose(*self._cell_dims, self._dim).data
        if mask is None:
            return values
        return mask(values) if array.chunks is None else values.map_blocks(mask, dtype=values.dtype)

    def _signs(self, flags: Any) -> NDArray[Any]:
        """Return the signs in memory, with time last."""
        array = self._array
        if isinstance(flags, xr.DataArray) and set(flags.dims) == set(array.dims):
            flags = flags.reindex_like(array, fill_value=False).transpose(*array.dims)
        return np.moveaxis(as_signs(flags, array.shape), array.dims.index(self._dim), -1)

    def _sizes(self, given: Any, name: str) -> tuple[xr.DataArray, Mask | None] | None:
        """Return `sigma` or `exposure` spread over the grid, and what marks its missing values."""
        if given is None:
            return None
        mask = Mask.of(cf.unpacked(given)) if isinstance(given, xr.DataArray) else None
        if not isinstance(given, xr.DataArray):
            if np.ndim(given) < 2:
                given = xr.DataArray(
                    shared_sizes(given, self.length, self.labels, name), dims=[self._dim]
                )
            elif np.shape(given) == self._array.shape:
                given = xr.DataArray(given, dims=self._array.dims)
            else:
                raise ValueError(f"{name} has shape {np.shape(given)}; give it that of Y.")
        if not set(given.dims) <= set(self._array.dims):
            raise ValueError(f"{name} has a dimension that Y lacks; give it only those of Y.")
        try:
            xr.align(self._array, given, join="exact", copy=False)
        except ValueError:
            raise ValueError(
                f"The coordinates of {name} differ from Y's; make them equal."
            ) from None
        if self._array.chunks is not None and given.chunks is None:
            given = given.chunk()
        spread: xr.DataArray = cf.unpacked(given).broadcast_like(self._array)
        return spread, mask


def _slabs(shape: tuple[int, ...], most: int) -> Iterator[tuple[slice, ...]]:
    """Yield runs of at most so many cells, in order."""
    layer = math.prod(shape[1:])
    thickness = max(1, most // layer)
    for start in range(0, shape[0], thickness):
        for inner in _slabs(shape[1:], most) if layer > most else [()]:
            yield slice(start, start + thickness), *inner


def _times(grid: TimeGrid, places: Floats) -> NDArray[Any]:
    """Label places with dates where NumPy can hold them, and otherwise with numbers."""
    labels = grid.index.to_numpy()
    labels = labels if labels.dtype.kind in "Mmiuf" else grid.coordinates()
    blank = np.array(
        "NaT" if labels.dtype.kind in "Mm" else np.nan,
        labels.dtype if labels.dtype.kind in "Mm" else float,
    )
    return np.asarray(np.append(labels, blank)[np.nan_to_num(places, nan=-1).astype(np.intp)])


def _as_data_array(Y: Any) -> xr.DataArray:
    if isinstance(Y, xr.Dataset):
        names = [name for name in cf.measured(Y.variables) if name in Y.data_vars]
        names = list(Y.data_vars) if len(Y.data_vars) == 1 or not names else names
        if len(names) != 1:
            raise ValueError(
                f"Y is a Dataset of {len(names)} variables; pass one ({quoted(names)})."
            )
        array: xr.DataArray = Y[names[0]]
        return array
    if isinstance(Y, xr.DataArray):
        return Y
    return xr.DataArray(Y, dims=["time", *(f"dim_{axis}" for axis in range(1, np.ndim(Y)))])
