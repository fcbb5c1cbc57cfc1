"""A file's rows, each placed on a regular time grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time import regularize
from longwave._data.time.placement import refuse_stray_time
from longwave._data.time.rulers import Even
from longwave._data.time.source import Source, option
from longwave._data.time.units import DAYS_PER_YEAR
from longwave._io.tables.binning import bin_times
from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.decoding import read_document
from longwave._io.tables.echoes import echoes_time
from longwave._io.tables.layout import find_table
from longwave._io.tables.options import ColumnSpec, ReadOptions
from longwave._io.tables.table import Column, Table, list_names
from longwave._io.tables.time_columns import TimeColumns, read_times
from longwave._io.tables.timing import find_time
from longwave._io.tables.unrolling import unroll
from longwave._support.checks import as_list


@dataclass(frozen=True)
class Record:
    """`positions` holds each row's place in `index`; rows that share one are merged."""

    table: Table
    options: ReadOptions
    index: pd.Index
    positions: np.ndarray
    time: TimeColumns | None
    row_times: pd.Index
    origin: str  # Where the time came from, in words.
    spread: str = ""  # The columns that were unrolled, in words.

    def is_time(self, column: Column) -> bool:
        if self.time is not None and column.number in self.time.numbers:
            return True
        if self.time is None or self.spread or column.kind is not Kind.NUMBER:
            return False
        # Only a few leading columns of a wide table can be the time again.
        return (column.number <= 12 or bool(column.role)) and echoes_time(column, self.row_times)

    def on_grid(self, values: np.ndarray) -> np.ndarray:
        """Return one value for each grid point, with NaN where the file has none."""
        placed = np.full(len(self.index), np.nan, values.dtype)
        if self.options.repeats is None and self.options.every is None:
            placed[self.positions] = values
            return placed
        rule = self.options.repeats or "mean"
        rule = "first" if values.dtype == object and rule == "mean" else rule
        merged = pd.Series(values, dtype=values.dtype).groupby(self.positions).agg(rule).dropna()
        placed[merged.index.to_numpy()] = merged.to_numpy()
        return placed


def read_record(path: Any, options: ReadOptions, wanted: Sequence[ColumnSpec] = ()) -> Record:
    """Read a file. Columns that are `wanted` as values are not mistaken for the time."""
    table = _matching_rows(find_table(read_document(path, options), options), options)
    table, spread = _unrolled(table, options, wanted)
    chosen = [column for spec in wanted if (column := table.find(spec))]
    time = find_time(table, replace(options, time=None) if spread else options, chosen)
    if time is None:
        table, row_times = _counted_rows(table)
        source = Source("the row number", table.where, is_file=True)
        origin = "no time column"
    else:
        table = _timed_rows(table, time)
        source = Source(str(time), table.where, is_file=True)
        times = read_times(time, table, options, source)
        table, row_times = replace(table, notes=table.notes + times.notes), times.index
        origin = f"time from {time.describe()}"
    index, positions, notes = _place(row_times, options, source)
    table = replace(table, notes=table.notes + notes)
    return Record(table, options, index, positions, time, row_times, origin, spread)


def _matching_rows(table: Table, options: ReadOptions) -> Table:
    for spec, value in options.conditions():
        column = table.column(spec)
        matches = np.array([cell.casefold() == value.strip().casefold() for cell in column.cells])
        if not matches.any() and kind_of(value) is Kind.NUMBER:
            matches = column.plain_numbers == pd.to_numeric(value, errors="coerce")
        if not matches.any():
            present = list_names([repr(cell) for cell in dict.fromkeys(column.cells)])
            raise ValueError(f"No row has {value!r} in {column}; choose among {present}.")
        table = replace(table.take(matches), empty_lines=table.empty_lines[:0])
    return table


def _unrolled(
    table: Table, options: ReadOptions, wanted: Sequence[ColumnSpec]
) -> tuple[Table, str]:
    """Unroll a year-by-month table, unless one of its own columns was asked for."""
    if not (unrolled := unroll(table)):
        return table, ""
    long, spread = unrolled
    if chosen := [column for spec in wanted if (column := table.find(spec))]:
        if chosen[0] not in spread:
            return table, ""
        note = f"Only {chosen[0]} was read; name no column to read all {len(spread)} in turn."
        return table.noting(note), ""
    first, last = spread[0], spread[-1]
    if options.time is not None:
        columns = [table.find(spec) for spec in as_list(options.time)]
        if not (first.heading and all(column and column.role == "year" for column in columns)):
            return table, ""
    pace = "quarters" if len(spread) == 4 else "months" if len(spread) == 12 else "days"
    ends = (
        f"{first.name!r} to {last.name!r}" if first.heading else f"{first.number} to {last.number}"
    )
    return long, f"columns {ends} as successive {pace}"


def _counted_rows(table: Table) -> tuple[Table, pd.Index]:
    """Number the rows. In a lone column an empty line is how a spreadsheet writes a gap."""
    count, empty = table.lines.size, table.empty_lines
    if len(table.columns) > 1 or empty.size == 0 or empty.size >= count - 1:
        return table, pd.RangeIndex(count)
    note = (
        f"{empty.size:,} empty line(s), the first at {table.row_word} {empty[0]}, were read as "
        "missing values; delete them if they are not."
    )
    return table.noting(note), pd.Index(np.arange(count) + np.searchsorted(empty, table.lines))


def _timed_rows(table: Table, time: TimeColumns) -> Table:
    """Drop rows with no time and no values; refuse values that have no time."""
    untimed = np.logical_and.reduce([column.cells == "" for column in time.parts.values()])
    if not untimed.any():
        return table
    numeric = [column for column in table.columns if column.kind is Kind.NUMBER]
    for row in np.flatnonzero(untimed).tolist():
        if any(kind_of(column.cells[row]) is Kind.NUMBER for column in numeric):
            raise ValueError(
                f"{table.where(row).capitalize()} has values but no time in {time}; fill it in or "
                f"delete the row, or name the time's column with {option('time')}."
            )
    return table.take(~untimed)


def _place(
    times: pd.Index, options: ReadOptions, source: Source
) -> tuple[pd.Index, Any, list[str]]:
    if options.every is not None:
        refuse_stray_time(times, source)
        index, positions = bin_times(times, options.every)
        return _named(index), positions, []
    places = np.arange(len(times))
    if options.repeats is not None:
        places, distinct = pd.factorize(times)
        rows, where = np.unique(places, return_index=True)[1], source.row
        times, source = distinct.rename(times.name), replace(source, row=lambda at: where(rows[at]))
    grid, positions = regularize(
        times, source=source, unit="unit" if times.name == "time" else None
    )
    notes = list(grid.notes)
    if 5 * len(times) < grid.size:
        notes.append(
            f"Only {len(times):,} of {grid.size:,} grid points have a row; if the record is not "
            f"that sparse, look for a mistyped time, or use {option('every')}."
        )
    # Dates take the grid's labels where those are tidy, so that different files line up.
    days = grid.step * DAYS_PER_YEAR
    untidy = isinstance(grid.ruler, Even) and days > 1 and abs(days - round(days)) > 1e-6
    index = (replace(grid, own_labels=None) if grid.is_dated and not untidy else grid).index
    return _named(index), positions[places], notes


def _named(index: pd.Index) -> pd.Index:
    return index.rename("time") if isinstance(index, pd.DatetimeIndex) else index
