"""Parquet and NetCDF files, whose columns have names and types already."""

import io
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from longwave._data.labelled import is_positional
from longwave._data.time.coercion import as_index
from longwave._data.time.source import Source, option
from longwave._io.formats import needing
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.table import Table, as_typed, named_columns
from longwave._io.tables.vocabulary import surely_names_time
from longwave._support.checks import as_list
from longwave._support.limits import check_table_size
from longwave._support.wording import quoted

if TYPE_CHECKING:
    import xarray as xr

_FOR_TEXT = ("decimal", "separator", "encoding", "sheet", "lines")


def read_parquet(content: bytes, name: str, options: ReadOptions) -> Table:
    with needing("parquet"):
        import pyarrow
        import pyarrow.parquet

    _refuse_unused(options, _FOR_TEXT, "Parquet")
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(content), coerce_int96_timestamp_unit="us")
        about = file.metadata
        size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        cells = about.num_rows * about.num_columns
        check_table_size(name, size=size, lines=about.num_rows, cells=cells)
        frame = file.read().to_pandas(date_as_object=False)
    except (pyarrow.ArrowException, OSError) as error:
        raise ValueError(f"{name} is a damaged Parquet file; download or save it again.") from error
    if frame.empty:
        raise ValueError(f"{name} has no rows of numbers; give a row for each time.")
    timed = any(c.dtype.kind == "M" or surely_names_time(str(name)) for name, c in frame.items())
    counts_rows = frame.index.dtype.kind in "iu" and (timed or is_positional(frame.index))
    if any(frame.index.names) or not counts_rows:
        names = [name or "time" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    columns = [
        c.dt.to_timestamp() if isinstance(c.dtype, pd.PeriodDtype) else c for _, c in frame.items()
    ]
    return typed_table(name, columns, [])


def read_netcdf(
    file: Any, name: str, options: ReadOptions, wanted: list[Any]
) -> tuple[Table, ReadOptions]:
    """Return the time, the first of `wanted`, and whatever else depends on the time alone."""
    with needing("grid"):
        from longwave._data import cf
        from longwave._io import netcdf

    _refuse_unused(options, (*_FOR_TEXT, "date_format"), "NetCDF")
    with ExitStack() as stack:
        if isinstance(file, bytes):
            content, file = file, Path(stack.enter_context(tempfile.TemporaryDirectory()), "in.nc")
            file.write_bytes(content)
        codes, notes = [str(code) for code in as_list(options.missing)], list[str]()
        variables = stack.enter_context(netcdf.open_variables(file, name, codes))
        first, *others = [None if spec is None else str(spec) for spec in wanted] or [None]
        if not wanted:  # Any variable shows which dimension is time.
            first = next(iter(cf.measured(variables)), None)
        path = netcdf.choose(variables, first, named := list(filter(None, others)))
        dataset, key = netcdf.gather(variables, path, named), path.rpartition("/")[2]
        for spec, value in options.conditions():
            dataset = _at(dataset, str(spec), value)
        counted = str(options.time or "").lower() == "none"
        for variable in dataset.variables.values() if counted else ():
            variable.attrs.pop("month_lengths", None)
        field = cf.Field.of(dataset[key], None if counted else options.time, dataset)
        if rest := [dim for dim, n in field.array.sizes.items() if dim != field.dim and n > 1]:
            raise ValueError(
                f"{key} holds a series for each {quoted(rest)}; choose one with {option('where')}, "
                "or fit them all with fit-many."
            )
        beside = [str(k) for k, v in dataset.items() if v.squeeze().dims == (field.dim,)]
        keys = [key, *(k for k in beside if k != key and k not in field.array.coords)]
        keys += [k for k in named if k in dataset.coords]
        check_table_size(name, lines=field.array.size, cells=field.array.size * len(keys))
        columns = [pd.Series(netcdf.over_time(dataset, k, field, notes), name=k) for k in keys]
        units = [str(dataset[k].attrs.get("units", "")) for k in keys]
    columns[0].name = first if wanted and first else key
    times = None
    if timed := field.labels is not None and not counted:
        times = as_index(field.labels, Source(str(field.dim)), notes)[0]
        columns.append(pd.Series(times, name=times.name or "time"))
    table = replace(typed_table(name, columns, units, times), notes=notes, declares_missing=True)
    return table, replace(options, time=len(columns) if timed else "none", where=None)


def _at(dataset: "xr.Dataset", name: str, value: str) -> "xr.Dataset":
    """Keep the place at which a coordinate has this value. A bare dimension counts from 1."""
    if name not in (*dataset.variables, *dataset.dims) or dataset[name].ndim != 1:
        raise ValueError(
            f"{option('where')} must name one of {quoted(dataset.dims)}, or a label along one, "
            f"not {name!r}."
        )
    labels = dataset[name].to_numpy() if name in dataset.variables else dataset[name].data + 1
    texts = np.char.decode(labels, errors="replace") if labels.dtype.kind == "S" else labels
    texts = np.char.strip(texts.astype(str))
    matches = np.char.lower(texts) == value.strip().lower()
    if labels.dtype.kind in "iuf":
        number, rounding = pd.to_numeric(value, errors="coerce"), 1e-6 * (labels.dtype.kind == "f")
        matches = np.isclose(labels, number, rtol=rounding, atol=0)
    if not matches.any():
        raise ValueError(f"{name} is never {value!r}; give one such as {quoted(texts.tolist())}.")
    return dataset.isel({dataset[name].dims[0]: np.flatnonzero(matches)})


def typed_table(
    name: str, columns: "list[pd.Series[Any]]", units: list[str], times: Any = None
) -> Table:
    """`times` are those of the last column, if they have been read already."""
    typed = [*map(as_typed, columns[:-1]), as_typed(columns[-1]) if times is None else times]
    cells = [(partial(_spell, column), own) for column, own in zip(columns, typed, strict=True)]
    names, count = [str(column.name) for column in columns], len(columns[0])
    units = [f"({unit})" if unit else "" for unit in units]
    named = named_columns(cells, names, units, count, Source().row)
    orders = [
        tuple(str(c).strip() for c in getattr(column.dtype, "categories", ())) for column in columns
    ]
    return Table(name, [replace(c, order=order) for c, order in zip(named, orders, strict=True)])


def _spell(column: "pd.Series[Any]", rows: np.ndarray) -> np.ndarray:
    cells = column.iloc[rows].astype(object)
    return np.array([str(cell).strip() for cell in cells.where(cells.notna(), "")], object)


def _refuse_unused(options: ReadOptions, names: Sequence[str], kind: str) -> None:
    if given := [name for name in names if getattr(options, name) is not None]:
        raise ValueError(f"{option(given[0])} does not apply to a {kind} file; leave it out.")
