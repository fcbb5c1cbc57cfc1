"""An xarray variable as the CF conventions mean it. Importing this needs xarray.

xarray leaves out some of them: valid ranges, default fill values, bounds, and times in months.
The shell and `fit_many` both come through here, so that a file means the same to either.
"""

import re
import warnings
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

import cftime
import numpy as np
import pandas as pd
import xarray as xr

from longwave._data.masking import Mask
from longwave._data.time.number_dates import SINCE, convert, from_calendar
from longwave._data.time.source import Source, option
from longwave._data.time.units import age_format, names_years, unit_named
from longwave._support.wording import quoted

# The attributes by which one variable names others that serve it.
REFERENCES = ("coordinates", "bounds", "climatology", "grid_mapping", "ancillary_variables")
_ABSOLUTE = re.compile(r"(day|month|year) as %Y(%m)?(%d)?\.%f")


@dataclass(frozen=True)
class Field:
    """A variable whose values, once read, are still to pass through `mask`.

    `labels` are the times along `dim`, if it has any. Grid mappings are among its coordinates.
    """

    array: xr.DataArray
    dim: Hashable
    labels: "pd.Index[Any] | None"
    mask: Mask
    rows: Any = ...  # Those of the file's that have a time.

    @classmethod
    def of(cls, array: xr.DataArray, time: Hashable | None, dataset: xr.Dataset | None) -> "Field":
        """`time` names a dimension or coordinate. `dataset` holds what the variable refers to."""
        if dataset is not None:
            _refuse_ragged(array, dataset)
            own = {k: v for k, v in dataset.variables.items() if set(v.dims) <= set(array.dims)}
            marks = [
                k for k, v in own.items() if k == time or _rank(k, v) > 1 or "cf_role" in v.attrs
            ]
            array = array.assign_coords({key: own[key] for key in marks if key != array.name})
        for name in referred(array, ["grid_mapping"]):
            if name not in array.coords and (found := _companion(array, name, dataset)) is not None:
                array = array.assign_coords({name: found.variable} if found.ndim == 0 else {})
        array = unpacked(array)
        dim, key = _find_time(array, time)
        if key is None:
            return cls(array, dim, None, Mask.of(array))
        # By the conventions, values whose auxiliary coordinate is missing are missing too.
        stamps = unpacked(array[key])
        if (untimed := pd.isna(Mask.of(stamps)(stamps.to_numpy())) & (key != dim)).any():
            array, stamps = array.isel({dim: ~untimed}), stamps.isel({dim: ~untimed})
        labels = _labels(_within_bounds(stamps, array, dataset), stamps)
        return cls(array, dim, labels, Mask.of(array), ~untimed)

    def to_pandas(self) -> Any:
        """Return one or two dimensions, of which the first is time."""
        array, stored = self.array, self.array.to_numpy()
        values = self.mask(stored)
        if array.ndim == 2:
            data: Any = pd.DataFrame(values, self.labels, array.get_index(array.dims[1]))
        else:
            data = pd.Series(values, self.labels, name=array.name)
        notes = self.mask.notes(self.mask.count(stored, values))
        data.attrs = {"units": array.attrs.get("units"), "notes": notes}
        return data


def attribute(variable: Any, name: str) -> Any:
    """xarray moves the attributes that it has acted on to the encoding."""
    return variable.attrs.get(name, variable.encoding.get(name))


def referred(variable: Any, kinds: Iterable[str] = REFERENCES) -> list[str]:
    """Return the names in a variable's references, such as "crs: x y" for a grid mapping."""
    texts = [attribute(variable, kind) for kind in kinds]
    return [
        word for text in texts if isinstance(text, str) for word in re.findall(r"[^\s:]+", text)
    ]


def measured(variables: "Mapping[Any, xr.Variable[Any, Any]]") -> list[Any]:
    """Return the numeric variables that serve no other, and have the most dimensions."""
    serving = {name.rpartition("/")[2] for v in variables.values() for name in referred(v)}
    depths = {
        key: sum(size > 1 for size in variable.shape)
        for key, variable in variables.items()
        if (name := str(key).rpartition("/")[2]) not in (*serving, *variable.dims)
        if variable.dtype.kind in "biuf" and variable.ndim and "cf_role" not in variable.attrs
        if not (_rank(name, variable) or re.search(r"_(bnds|bounds)$", name))
    }
    return [key for key, depth in depths.items() if depth == max(depths.values())]


def unpacked(array: xr.DataArray) -> xr.DataArray:
    """Apply the scale and the declared codes, if the file was opened without doing so."""
    if not {"_FillValue", "missing_value", "scale_factor", "add_offset"} & array.attrs.keys():
        return array
    with warnings.catch_warnings(action="ignore", category=xr.SerializationWarning):
        alone = xr.Dataset({"\0": array.variable})
        variable = xr.decode_cf(alone, decode_times=False, decode_timedelta=False)["\0"].variable
    decoded = xr.DataArray(variable, array.coords, name=array.name)
    decoded.encoding = variable.encoding
    if "dtype" not in array.encoding and "scale_factor" not in array.attrs:
        decoded.encoding.pop("dtype", None)  # It would pass for values as they were stored.
    return decoded


def _refuse_ragged(array: xr.DataArray, dataset: xr.Dataset) -> None:
    for key, variable in dataset.variables.items():
        counts = variable.attrs.get("sample_dimension") in array.dims and variable.size > 1
        indexes = "instance_dimension" in variable.attrs and set(variable.dims) <= set(array.dims)
        if counts or (indexes and np.unique(variable).size > 1):
            raise ValueError(
                f"{array.name} holds several series end to end, as {key} shows; take out one "
                "series, or give them a dimension of their own."
            )


def _is_dated(variable: "xr.Variable[Any, Any]") -> bool:
    units = str(variable.attrs.get("units")).strip()
    if variable.dtype == object and variable.ndim == 1 and variable.size:
        return isinstance(variable.values[0], cftime.datetime | pd.Period)
    dates = variable.dtype.kind == "M" or isinstance(variable.dtype, pd.PeriodDtype)
    return dates or bool(SINCE.fullmatch(units) or _ABSOLUTE.fullmatch(units))


def _rank(name: Hashable, variable: "xr.Variable[Any, Any]") -> int:
    """Say how surely a variable is the time, from 0 to 4."""
    if str(name).lower() == "time":
        return 4
    if variable.attrs.get("axis") == "T" or variable.attrs.get("standard_name") == "time":
        return 3
    timed = _is_dated(variable) or names_years(name) or bool(age_format(_title(name, variable)))
    return timed * (1 + (variable.dims == (name,)))


def _title(name: Hashable, variable: Any) -> str:
    return f"{name} ({variable.attrs.get('units', '')})"


def _find_time(array: xr.DataArray, given: Hashable | None) -> tuple[Hashable, Hashable | None]:
    """Return the time's dimension, and its coordinate if it has one."""
    coordinates = {key: each.variable for key, each in array.coords.items()}
    along = {
        dim: {key: _rank(key, v) for key, v in coordinates.items() if v.dims == (dim,)}
        for dim in array.dims
    }
    if given not in (None, *array.dims):
        if given not in coordinates or coordinates[given].ndim != 1:
            raise ValueError(f"Y has no dimension {given!r}; give dim as one of {quoted(along)}.")
        return coordinates[given].dims[0], given
    ranks = {
        dim: max([4 * (str(dim).lower() == "time"), *along[dim].values()])
        for dim in array.dims
        if given in (None, dim) and (given is not None or array.sizes[dim] != 1 or array.ndim == 1)
    }
    best = [dim for dim, rank in ranks.items() if rank == max(ranks.values())]
    spread = [key for key, v in coordinates.items() if v.ndim > 1 and _rank(key, v) > 2]
    if spread and not any(any(along[dim].values()) for dim in best):
        raise ValueError(
            f"The times in {spread[0]} differ from series to series; take out one series, or put "
            "them all on the same times."
        )
    if len(best) != 1:
        raise ValueError(f"It is not clear which of {quoted(along)} is time; name it with `dim=`.")
    dim = best[0]
    keys = [key for key, rank in along[dim].items() if rank or key == dim]
    # Dates beside a dimension that only counts are the time.
    order = {key: (_is_dated(coordinates[key]), along[dim][key]) for key in keys}
    return dim, max(keys, key=order.__getitem__, default=None)


def _companion(
    owner: xr.DataArray, name: str, dataset: xr.Dataset | None, *, dated: bool = False
) -> xr.DataArray | None:
    """Return a variable that `owner` names. A DataArray has lost it, but knows its own file."""
    if dataset is not None:
        return dataset.get(name)
    if not Path(path := str(owner.encoding.get("source"))).is_file():
        return None
    with (
        suppress(OSError, ValueError, KeyError),
        warnings.catch_warnings(action="ignore"),
        xr.open_dataset(path, decode_times=dated) as file,
    ):
        return file[name].load()
    return None


def _within_bounds(stamps: xr.DataArray, array: xr.DataArray, dataset: xr.Dataset | None) -> Any:
    """Return the times, taken from the bounds if they lie at the end of their cells or outside."""
    times, names = stamps.to_numpy(), referred(stamps, ["bounds"])
    if not names or re.search(
        rf"\b{re.escape(str(stamps.name))}: point", str(array.attrs.get("cell_methods"))
    ):
        return times
    bounds = _companion(stamps, names[0], dataset, dated=times.dtype.kind in "MO")
    rows = np.full(1, -1)
    if bounds is not None and bounds.shape[1:] == (2,):
        whole = dataset[stamps.name] if dataset is not None else bounds.coords.get(stamps.name)
        if whole is not None and (known := pd.Index(whole.to_numpy())).is_unique:
            rows = known.get_indexer(pd.Index(times))
    if bounds is None or rows.min() < 0 or pd.isna(edges := bounds.to_numpy()[rows]).any():
        if times.dtype.kind in "MO" and np.all((stamps.dt.day == 1) & (stamps.dt.hour == 0)):
            warnings.warn(
                f"The bounds {names[0]!r} are not at hand, so times on the first of a month were "
                "taken to start it; pass a Dataset with the bounds if they may end one.",
                stacklevel=2,
            )
        return times
    first, last = np.sort(edges, axis=1).T
    if np.all((first <= times) & (times < last)):
        return times
    widths = last - first
    return first if widths.max() <= widths.min() * 1.15 else first + widths / 2


def _labels(times: Any, stamps: xr.DataArray) -> Any:
    name, units = stamps.name, str(stamps.attrs.get("units", "")).strip()
    calendar, source = str(stamps.attrs.get("calendar", "standard")), Source(str(name))
    if "month_lengths" in stamps.attrs:
        raise ValueError(
            f"{name} has a calendar of its own, in month_lengths, which cannot be read; give the "
            f"times as decimal years, or count the rows with {option('time')} 'none'."
        )
    if times.dtype.kind not in "iuf" or not np.isfinite(times).all():
        unchanged = name in stamps.indexes and np.array_equal(times, stamps.to_numpy())
        return stamps.indexes[name] if unchanged else pd.Index(times, name=name)
    if absolute := _ABSOLUTE.fullmatch(units):
        return _absolute_times(times, absolute[1], calendar, source)
    if SINCE.fullmatch(units) or (" since " in units.lower() and not unit_named(units)):
        index = convert(times.astype(np.float64), units, source, calendar)
        return index.rename(index.name or name)
    if age_format(title := _title(name, stamps)):
        return pd.Index(times, name=title)
    return pd.Index(times, name="year" if names_years(name) else unit_named(units) or name)


def _absolute_times(times: Any, unit: str, calendar: str, source: Source) -> "pd.Index[Any]":
    """Read 20010315.5, in "day as %Y%m%d.%f", and the like for months and years."""
    if unit == "year":
        return convert(times.astype(np.float64), "year", source)
    dates = []
    for row, time in enumerate(times.tolist()):
        whole = int(time) if unit == "day" else int(time) * 100 + 1
        try:
            day = cftime.datetime(
                whole // 10000, whole // 100 % 100, whole % 100, calendar=calendar
            )
        except ValueError:
            raise source.error(time, row, "is not a valid date", "correct it") from None
        dates.append(day + timedelta(seconds=round(time % 1 * 86400) * (unit == "day")))
    return from_calendar(dates)
