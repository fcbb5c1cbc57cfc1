"""Places times on the regular grid that they imply."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time.coercion import as_index
from longwave._data.time.grid import TimeGrid
from longwave._data.time.labels import LabelType, label_type
from longwave._data.time.rulers import Even, Ticks
from longwave._data.time.source import Source, option
from longwave._data.time.spacing import (
    Spacing,
    space_dates,
    space_durations,
    space_numbers,
    worst_gap,
)
from longwave._data.time.units import SECONDS, name_interval, read_as_years, unit_named
from longwave._support.arrays import Integers
from longwave._support.limits import MAX_POINTS

# Moves below this many steps are the rounding of labels, and need no mention.
_NOTABLE_MOVE = 0.1


def regularize(
    times: Any, *, name: str = "time", unit: str | None = None, source: Source | None = None
) -> tuple[TimeGrid, Integers]:
    """Return the regular grid that `times` lie on or near, and each row's position on it.

    `times` may be date strings, datetime64 values, dates, periods, durations or numbers, in any
    order and with rows absent. Numbers count as years if `unit` is "year", if their index or
    Series is called "year", or if they read as recent years. `name` is used in refusals: of
    missing, repeated or uneven times, and of more than `MAX_POINTS` grid points.
    """
    source = source or Source(name)
    index, notes = as_index(times, source)
    labels = label_type(index)
    if unit is None and labels.kind == "number":
        unit = unit_named(index.name)
    if isinstance(index, pd.RangeIndex) and index.step > 0 and len(index) <= MAX_POINTS:
        if isinstance(times, range) and read_as_years(np.array([index[0], index[-1]])):
            unit = unit or "year"
        unit = unit or ("step" if index.step == 1 else "unit")
        grid = TimeGrid(len(index), unit, Even(index.start, index.step), labels)
        return grid, np.arange(len(index), dtype=np.int64)

    ticks = labels.ticks(index)
    order = None if np.all(ticks[1:] > ticks[:-1]) else np.argsort(ticks, kind="stable")
    rows = _Rows(index, order, source)
    ticks = rows.sort(ticks)
    _refuse_repeats(ticks, rows)
    notes += _check_ends(ticks, rows)
    years = labels.kind == "number" and (unit == "year" or (not unit and read_as_years(ticks)))
    spacing = _space(ticks, labels, years=years)
    if (
        labels.zone is not None
        and np.diff(ticks).min(initial=2**62) > 3600 * labels.ticks_per_second
    ):
        local = replace(labels, wall_clock=True)
        local_ticks = rows.sort(local.ticks(index))
        by_wall = _space(local_ticks, local, years=False)
        if by_wall and (spacing is None or by_wall.moved <= spacing.moved):
            labels, ticks, spacing = local, local_ticks, by_wall
    if spacing is None:
        raise _uneven(ticks, labels, rows, years=years)
    size = int(spacing.positions[-1]) + 1
    if size > MAX_POINTS:
        raise _too_long(ticks, size, rows)

    differs = spacing.ruler.ticks(spacing.positions, labels.ticks_per_day) != ticks
    own = (spacing.positions[differs], ticks[differs]) if differs.any() else None
    unit = "year" if years else unit if labels.kind == "number" else None
    grid = TimeGrid(size, unit or _unit(labels, spacing), spacing.ruler, labels, own_labels=own)
    if spacing.moved > _NOTABLE_MOVE:
        notes.append(
            f"Times were moved by up to {spacing.moved:.0%} of a step onto a regular grid "
            f"({grid.describe()})."
        )
    return replace(grid, notes=tuple(notes)), rows.unsort(spacing.positions)


def refuse_stray_time(index: pd.Index, source: Source) -> None:
    """Refuse a lone time far beyond all the others, for times that need not be regular."""
    ticks = label_type(index).ticks(index)
    rows = _Rows(index, np.argsort(ticks, kind="stable"), source)
    _check_ends(rows.sort(ticks), rows)


class _Rows:
    """The input's rows, in the order of their times."""

    def __init__(self, index: pd.Index, order: Any, source: Source) -> None:
        self.index, self.order, self.source = index, order, source

    def sort(self, values: Ticks) -> Ticks:
        return values if self.order is None else values[self.order]

    def unsort(self, positions: Integers) -> Integers:
        if self.order is None:
            return positions
        restored = np.empty_like(positions)
        restored[self.order] = positions
        return restored

    def is_out_of_sequence(self, rank: int) -> bool:
        """Say whether this row alone spoils the input's order, forwards or backwards."""
        if self.order is None or self.order[rank] in (0, len(self.order) - 1):
            return False
        steps = np.diff(np.delete(self.order, rank))
        return bool(np.all(steps > 0) or np.all(steps < 0))

    def where(self, rank: int) -> str:
        return self.source.row(self._row(rank))

    def time(self, rank: int) -> str:
        return str(self.index[self._row(rank)]).removesuffix(" 00:00:00")

    def quote(self, rank: int) -> str:
        return f"{self.time(rank)} ({self.source.name}, {self.where(rank)})"

    def _row(self, rank: int) -> int:
        return rank if self.order is None else int(self.order[rank])


def _space(ticks: Ticks, labels: LabelType, *, years: bool) -> Spacing | None:
    if ticks.size == 1:
        stride = ticks.dtype.type(1 if labels.kind == "number" else labels.ticks_per_day)
        return Spacing(Even(ticks[0].item(), stride.item()), np.zeros(1, np.int64))
    if labels.kind == "number":
        return space_numbers(ticks, years=years)
    if labels.kind == "duration":
        return space_durations(ticks, labels.ticks_per_day)
    return space_dates(ticks, labels.ticks_per_day)


def _unit(labels: LabelType, spacing: Spacing) -> str:
    if labels.kind != "duration":
        return "year" if labels.is_dated else "unit"
    seconds = spacing.ruler.mean_stride(labels.ticks_per_day) / labels.ticks_per_second
    return next((unit for unit in ("day", "hour", "minute") if seconds >= SECONDS[unit]), "second")


def _refuse_repeats(ticks: Ticks, rows: _Rows) -> None:
    repeated = ticks[1:] == ticks[:-1]
    if repeated.any():
        rank = int(repeated.argmax())
        remedy = rows.source.remedy(
            file=f"set {option('repeats')} to mean, first or last, or keep one series' rows "
            f"with {option('where')}",
            array="keep one value for each time, or average them",
        )
        raise ValueError(
            f"The time {rows.quote(rank)} is repeated at {rows.where(rank + 1)}; {remedy}."
        )


def _check_ends(ticks: Ticks, rows: _Rows) -> list[str]:
    """Refuse a lone time far beyond the others as a typing slip, or note it if it may be true."""
    if ticks.size < 12:
        return []
    first, second, penultimate, last = ticks[[0, 1, -2, -1]].astype(np.float64)
    notes = []
    for rank, distance in ((0, second - first), (ticks.size - 1, last - penultimate)):
        spans = distance / (penultimate - second) if penultimate > second else 0
        far = spans * ticks.size > 100 and rows.is_out_of_sequence(rank)
        if spans > 20 or far:
            raise ValueError(
                f"The time {rows.quote(rank)} lies far from all the others, which would leave "
                "a grid full of gaps; correct it or drop the row."
            )
        if spans > 0.5:
            notes.append(f"The time {rows.quote(rank)} lies far from all the others; check it.")
    return notes


def _too_long(ticks: Ticks, size: int, rows: _Rows) -> ValueError:
    excess = f"a grid of {size:,} points, past the limit of {MAX_POINTS:,}"
    if ticks.size > size / 2:
        return ValueError(f"{rows.source.name} makes {excess}; average it over longer steps.")
    before = int(np.diff(ticks).argmax())
    rank = before if before < ticks.size / 2 else before + 1
    return ValueError(
        f"The time {rows.quote(rank)} implies {excess}; correct it if it is mistyped, or use "
        "longer steps."
    )


def _uneven(ticks: Ticks, labels: LabelType, rows: _Rows, *, years: bool) -> ValueError:
    rank, usual = worst_gap(ticks)
    if labels.kind == "number" and not years:
        pace, example = f"{usual:.4g} apart", f"{usual:.2g}"
    else:
        seconds = usual * SECONDS["year"] if years else usual / labels.ticks_per_second
        pace = name_interval(seconds)
        lengths = {"1s": 1, "1min": 60, "1h": 3600, "1d": 86400, "7d": 604800, "1mo": 2.7e6}
        example = next((text for text, length in lengths.items() if length >= seconds), "1y")
    remedy = rows.source.remedy(
        file=f"average them in bins with {option('every')}, such as {example}, or set "
        f"{option('time')} to the right column or 'none'",
        array="average them in bins first, as read_series(every=) and Series.resample do",
    )
    return ValueError(
        f"The times are not evenly spaced: they are typically {pace}, but {rows.quote(rank)} "
        f"follows {rows.time(rank - 1)}; {remedy}."
    )
