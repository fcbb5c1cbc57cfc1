"""A file's rows, each with its place among the times."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.censoring import Signs, sign_of
from longwave._data.time import TimeGrid, bin_times, regularize
from longwave._data.time.labels import label_type
from longwave._data.time.number_dates import is_numeric_format
from longwave._data.time.rulers import Even
from longwave._data.time.seasons import Cycle, cycles_within
from longwave._data.time.source import Source, option
from longwave._data.time.units import DAYS_PER_YEAR
from longwave._io.tables import mixtures
from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.echoes import echoes_time
from longwave._io.tables.files import open_table
from longwave._io.tables.indices import Calendar, Statistic
from longwave._io.tables.options import ColumnSpec, ReadOptions
from longwave._io.tables.table import Column, Table
from longwave._io.tables.time_columns import TimeColumns
from longwave._io.tables.timing import find_time
from longwave._io.tables.wide import unroll
from longwave._support.arrays import Flags, Floats
from longwave._support.checks import as_list
from longwave._support.wording import listed

_EVENT_OPTIONS = {"offset": "steps", "break": "bends", "log": "decays", "exp": "decays"}
_EVENT = re.compile(rf"(?m)^#\s*({'|'.join(_EVENT_OPTIONS)})\s+(\d+\.?\d*)(?!\S)(.*)")


@dataclass(frozen=True)
class Record:
    """`index` is the grid's or, if the times are uneven, holds them as they are.

    `positions` holds each row's place in it; rows that share one are merged.
    """

    table: Table
    options: ReadOptions
    grid: TimeGrid
    index: pd.Index
    positions: np.ndarray
    time: TimeColumns | None
    row_times: pd.Index
    spread: str  # The columns that were unrolled, in words.
    attrs: dict[str, Any]  # What a fit needs to know, beyond the values and their times.
    calendar: Calendar | None = None  # If an index is taken only of bins that are complete.

    def holds_time(self, column: Column) -> bool:
        return self.time is not None and column in self.time.columns

    def echoes_time(self, column: Column) -> bool:
        # Only a few leading columns of a wide table can be the time again.
        possible = column.kind is Kind.NUMBER and (column.number <= 12 or column.role)
        if self.time is None or self.spread or not possible:
            return False
        return echoes_time(column, self.time, self.row_times)

    def on_grid(self, values: np.ndarray, column: Column, *, averaged: bool = True) -> np.ndarray:
        """Return one value for each time, with NaN where the file has none."""
        placed, positions = np.full(len(self.index), np.nan, values.dtype), self.positions
        if self.options.repeats is not None or self.options.every is not None:
            rule = self.options.repeats or "mean"
            averaged &= values.dtype != object and rule in ("mean", "plain")
            rule = "mean" if averaged else "last" if rule == "last" else "first"
            merged = pd.Series(values, dtype=values.dtype).groupby(positions).agg(rule).dropna()
            placed[merged.index] = merged
            by_season = averaged and self.options.every and self.options.repeats != "plain"
            return self._completed(placed, values, column) if by_season else placed
        placed[positions] = values
        return placed

    def signs_on_grid(self, values: Floats, signs: Signs, column: Column) -> Signs:
        """Return the signs of what `on_grid` gives, and refuse to average limits."""
        options, signs_at = self.options, np.where(np.isnan(values), np.nan, signs)
        if options.statistic() or (options.every and options.repeats not in ("first", "last")):
            given = [option(n) for n in ("every", "stat", "year_start") if getattr(options, n)]
            raise ValueError(
                f"Some values of {column} are detection limits, which cannot be merged in bins; "
                f"leave out {listed(given)}, as samples are fitted where they lie."
            )
        mixed = pd.Series(signs_at).groupby(self.positions).nunique() > 1
        if options.repeats in ("mean", "plain") and mixed.any():
            row = int(np.argmax(self.positions == mixed.idxmax()))
            raise ValueError(
                f"A detection limit in {column} shares its time with a value, from "
                f"{column.source.row(row)}, so they have no mean; set {option('repeats')} to first."
            )
        return np.asarray(np.nan_to_num(self.on_grid(signs_at, column, averaged=False)), np.int8)

    def index_of(self, stat: Statistic, values: Floats, column: Column) -> Floats:
        """Return a sum, an extreme or the like for each bin."""
        known, plain = ~np.isnan(values), f"set {option('repeats')} to plain"
        if self.calendar is None:
            return stat.of(values[known], self.positions[known], self.grid.size)
        merged = pd.Series(values).groupby(self.calendar.places).agg(self.options.repeats or "mean")
        values = merged.reindex(range(self.calendar.bins.size)).to_numpy()
        result, thin, months = self.calendar.take(stat, values, self.grid.size)
        if thin.any():
            self.table.notes.append(
                f"Bins of {column} that hold under {stat.least_share:.0%} of their rows, in all or "
                f"in some month, were left out ({self._named(thin)}); {plain} to keep them."
            )
        if months and not np.isnan(result).all():
            self.table.notes.append(
                f"No year of {column} covers month {listed([*map(str, months)], 12)}, so those "
                f"rows were left out; {plain} to keep them."
            )
        return result

    def _named(self, bins: Flags) -> str:
        places = np.flatnonzero(bins).tolist()
        return listed([*map(self.grid.label, places[:5]), *[""] * (len(places) - 5)], 5)

    @cached_property
    def _cycles(self) -> list[Cycle]:
        return list(cycles_within(self.row_times, self.grid))

    def _completed(self, means: Floats, values: Floats, column: Column) -> Floats:
        parts = (cycle.corrections(values, self.positions, means.size) for cycle in self._cycles)
        if not (added := sum(parts, np.zeros(means.size))).any():
            return means
        for bins, fate in (
            (np.abs(added) > 0, "completed by its usual cycle"),
            (np.isnan(added), "left out, as they share no part of it with the rest"),
        ):
            if bins.any():
                names = self._named(bins)
                self.table.notes.append(
                    f"Bins of {column} that hold only part of the year, week or day ({names}) were "
                    f"{fate}; set {option('repeats')} to plain for the plain means."
                )
        return np.asarray(np.clip(means + added, np.nanmin(values), np.nanmax(values)))


def read_record(path: Any, options: ReadOptions, wanted: list[ColumnSpec | None]) -> Record:
    """Read a file. `wanted` are the series and other values, which are not taken for the time."""
    return next(read_records(path, options, wanted, None))[1]


def read_records(
    path: Any, options: ReadOptions, wanted: list[ColumnSpec | None], by: ColumnSpec | None
) -> Iterator[tuple[str, Record]]:
    """Yield each label in the column `by` with the record of its rows, or else the whole file's."""
    wanted = [*wanted, by] if by is not None else wanted
    table, options = open_table(path, options, wanted)
    specs = [spec for spec in wanted if spec is not None]
    table, spread = _unrolled(_matching_rows(table, options), options, specs)
    chosen = [column for spec in specs if (column := table.find(spec))]
    time = find_time(table, replace(options, time=None) if spread else options, chosen)
    times: pd.Index = pd.RangeIndex(table.columns[0].rows.size)
    if time is not None:
        table, time = _timed_rows(table, time)
        mixtures.refuse_mixed_periods(table, time)
        times = time.read(table.notes, options)
    is_guessed = bool(wanted and not chosen)
    if by is None:
        yield "", _placed(table, options, time, times, spread, is_guessed=is_guessed)
        return
    if time is None:
        raise ValueError(f"{table.name} has no column of times; name it with {option('time')}.")
    places, labels = pd.factorize((sites := table.column(by)).cells)
    if "" in labels:
        row = int(np.argmax(sites.cells == ""))
        raise ValueError(
            f"{sites.source.row(row).capitalize()} has no site in {sites}; fill it in."
        )
    for place, label in enumerate(labels):
        own, own_time = _without(replace(table, notes=[*table.notes]), time, places != place)
        yield label, _placed(own, options, own_time, times[places == place], spread)


def _placed(
    table: Table,
    options: ReadOptions,
    time: TimeColumns | None,
    times: pd.Index,
    spread: str,
    *,
    is_guessed: bool = False,
) -> Record:
    """`is_guessed` says that a series is wanted, and its column was not named."""
    source, attrs = Source("the row number", is_file=True), dict[str, Any]()
    if time is not None:
        if (events := _events(table, time, times)).any():
            table.notes.append(
                f"{events.sum():,} rows with no value, between readings, were skipped."
            )
            (table, time), times = _without(table, time, events), times[~events]
        mixtures.refuse_several_series(table, time, times, options)
        if is_guessed:
            mixtures.refuse_runs_of_years(table, time, times)
        source = time.source
        table.notes.extend(() if spread else _turning_back(times, source))
        if is_numeric_format(time.form) or time.form == "year.month":
            attrs["time_format"] = time.form
            attrs |= _listed_events(table, time.form)
    if options.time is None and (time is None or time.form == "number"):
        table.notes.extend(_unread_dates(table))
    calendar = None
    if options.statistic() and options.repeats != "plain":
        grid, calendar = _calendar(times, options, source)
        index, positions = grid.index, calendar.bins[calendar.places]
    else:
        grid, index, positions = _place(times, options, source, table.notes)
    index = index.rename("time") if isinstance(index, pd.DatetimeIndex) else index
    return Record(table, options, grid, index, positions, time, times, spread, attrs, calendar)


def _listed_events(table: Table, form: str) -> dict[str, list[float]]:
    """Hector's .mom files list known events. In other files such words may start any comment."""
    events = dict[str, list[float]]()
    for word, number, rest in _EVENT.findall("\n".join(table.prose)):
        if (form == "mjd" and float(number) > 1e4) or (word == "offset" and not rest.strip()):
            events.setdefault(_EVENT_OPTIONS[word], []).append(float(number))
    for name, times in events.items():
        table.notes.append(
            f"The file's {'offsets' if name == 'steps' else 'events'} at "
            f"{listed([f'{time:.12g}' for time in times])} are fitted as {name}, unless "
            f"{option(name)} is 'none'."
        )
    return events


def _turning_back(times: pd.Index, source: Source) -> Iterator[str]:
    """Warn of rows that are in order but for a few jumps, as when a clock passes midnight."""
    rises = np.asarray(times[1:] > times[:-1])
    against = np.flatnonzero(rises != (2 * rises.sum() > rises.size)) + 1
    if 0 < against.size < rises.size / 5 and times.is_unique:
        first = int(against[0])
        yield (
            f"The times turn back at {source.quote(times[first], first)}, and the rows "
            "were sorted; if they start again there, as with a new day, century or water year, "
            "write them in full."
        )


def _unread_dates(table: Table) -> Iterator[str]:
    """Warn of a column that was passed over, though each of its cells differs and holds a year."""
    for column in (c for c in table.columns[:8] if c.kind is Kind.WORD or c.role == "month"):
        dated = {cell for cell in column.sample if re.search(r"(1[89]|20)\d\d", cell)}
        if len(dated) > max(3, 0.9 * len(column.sample)):
            yield (
                f"No dates were read from {column}; if it holds the times, name it with "
                f"{option('time')} and give a {option('date_format')}."
            )


def _matching_rows(table: Table, options: ReadOptions) -> Table:
    for spec, value in options.conditions():
        column, words = table.column(spec), value.casefold().split()
        matches = np.array([cell.casefold().split() == words for cell in column.cells])
        if not matches.any() and kind_of(value) is Kind.NUMBER:
            matches = column.plain_numbers == pd.to_numeric(value, errors="coerce")
        if not matches.any():
            present = ", ".join(map(repr, pd.unique(column.cells)[:9]))
            raise ValueError(f"No row has {value!r} in {column}; give one such as {present}.")
        table = table.take(matches)
    return table


def _unrolled(table: Table, options: ReadOptions, wanted: list[ColumnSpec]) -> tuple[Table, str]:
    """Unroll a year-by-month table, unless one of its own columns was asked for."""
    if not (unrolled := unroll(table)):
        return table, ""
    long, spread = unrolled
    if chosen := next(filter(None, map(table.find, wanted)), None):
        note = f"Only {chosen} was read; name no column to read all {len(spread)} in turn."
        table.notes.extend([note] * (chosen in spread))
        return table, ""
    given = [table.find(spec) for spec in as_list(options.time)]
    if given and not (spread[0].heading and all(c and c.role == "year" for c in given)):
        return table, ""
    first, last = (str(column).removeprefix("column ") for column in (spread[0], spread[-1]))
    pace = {4: "quarters", 12: "months"}.get(len(spread), "days")
    return long, f"columns {first} to {last} as successive {pace}"


def _timed_rows(table: Table, time: TimeColumns) -> tuple[Table, TimeColumns]:
    """Drop rows with no time and no values; refuse values that have no time."""
    spelt = all(column.keys.dtype == object for column in time.columns)
    if not (untimed := np.all([spelt and c.cells == "" for c in time.columns], axis=0)).any():
        return table, time
    numeric = [column for column in table.columns if column.kind is Kind.NUMBER]
    for row in np.flatnonzero(untimed).tolist():
        if any(kind_of(column.cells[row]) is Kind.NUMBER for column in numeric):
            raise ValueError(
                f"{time.source.row(row).capitalize()} has values but no time in {time.source.name}"
                f"; fill it in or delete the row, or name the time's column with {option('time')}."
            )
    return _without(table, time, untimed)


def _events(table: Table, time: TimeColumns, times: pd.Index) -> Flags:
    """Flag rows off the beat that lack what the others measure, as a logger's messages do."""
    if times.dtype.kind not in "mM" or times.nunique() < 3:
        return np.zeros(len(times), bool)
    ticks = label_type(times).ticks(times)
    phases = pd.Series(ticks % np.quantile(np.diff(np.unique(ticks)), 0.5, method="lower"))
    events = np.array((phases != phases.mode()[0]) | times.duplicated(keep=False))
    if not 0 < events.mean() < 0.5:
        return events & False
    usual, measured = np.flatnonzero(~events)[:50], False
    for column in (c for c in table.columns if c.kind is Kind.NUMBER and c not in time.columns):
        if any(column.spell(column.rows[usual])) and not echoes_time(column, time, times):
            cells, measured = column.spell(column.rows[events]), True
            events[events] = [not re.search(r"\d", cell) for cell in cells]
        if not events.any():
            break
    for column in table.columns if measured and events.any() else ():
        events[events] = [not sign_of(cell) for cell in column.spell(column.rows[events])]
    return events & measured


def _without(table: Table, time: TimeColumns, dropped: Flags) -> tuple[Table, TimeColumns]:
    table = table.take(~dropped)
    parts = {part: table.columns[column.number - 1] for part, column in time.parts.items()}
    return table, replace(time, parts=parts)


def _calendar(times: pd.Index, options: ReadOptions, source: Source) -> tuple[TimeGrid, Calendar]:
    unbinned = replace(options, every=None, stat=None, year_start=None)
    own, _, places = _place(times, unbinned, source, [])
    if own.is_chosen:
        raise ValueError(
            f"The times are uneven, so a bin's {options.statistic()} depends on how often it was "
            f"sampled; if the rows list every event, set {option('repeats')} to plain."
        )
    return Calendar.around(own, places, options.every, options.first_month(), source)


def _place(
    times: pd.Index, options: ReadOptions, source: Source, notes: list[str]
) -> tuple[TimeGrid, pd.Index, np.ndarray]:
    if options.every is not None:
        grid, positions = bin_times(times, options.every, source, options.first_month())
        return grid, grid.index, positions
    places: Any = slice(None)
    if options.repeats is not None:
        places, distinct = pd.factorize(times)
        rows, where = np.unique(places, return_index=True)[1].tolist(), source.row
        times, source = distinct.rename(times.name), replace(source, row=lambda at: where(rows[at]))
    unit = "unit" if times.name == "time" else None
    grid, positions = regularize(times, source, unit=unit, form="number", uneven=True)
    if grid.is_chosen:  # The fit places these, so that it can weight the rows that it averages.
        return grid, times.sort_values(), np.argsort(times.argsort())[places]
    notes += grid.notes
    if 5 * len(times) < grid.size:
        notes.append(
            f"Only {len(times):,} of {grid.size:,} grid points have a row; if the record is not "
            f"that sparse, look for a mistyped time, or use {option('every')}."
        )
    # Dates take the grid's labels where those are tidy, so that different files line up.
    days = grid.step * DAYS_PER_YEAR
    untidy = isinstance(grid.ruler, Even) and days > 1 and abs(days - round(days)) > 1e-6
    grid = replace(grid, own_labels=None) if grid.is_dated and not untidy else grid
    return grid, grid.index, positions[places]
