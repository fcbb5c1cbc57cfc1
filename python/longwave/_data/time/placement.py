"""Places times on the regular grid that they imply."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time import binning, spacing
from longwave._data.time.calendars import fractional_days, from_seconds
from longwave._data.time.coercion import as_index
from longwave._data.time.grid import OwnTimes, TimeGrid
from longwave._data.time.labels import LabelType, label_type
from longwave._data.time.rulers import Even, Ticks
from longwave._data.time.source import Source, option
from longwave._data.time.units import (
    DAYS_PER_YEAR,
    SECONDS,
    parse_length,
    read_as_years,
    unit_named,
)
from longwave._support.arrays import Flags, Integers
from longwave._support.limits import MAX_POINTS

# Moves below this many steps are the rounding of labels, and need no mention.
_NOTABLE_MOVE = 0.1
# Dates are exact, so a smaller move is real. Months differ by less than this.
_REAL_MOVE = 0.05


def regularize(
    times: Any,
    source: Source | None = None,
    *,
    unit: str | None = None,
    form: str | None = None,
    uneven: bool = False,
) -> tuple[TimeGrid, Integers]:
    """Return the regular grid that `times` lie on or near, and each row's position on it.

    `times` may be date strings, datetime64 values, dates, periods, durations or numbers, in any
    order and with rows absent. Numbers count as years if `unit` is "year", if their index or
    Series is called "year", or if they read as recent years. With `uneven`, times that follow no
    grid get one that is chosen for them, on which rows may share a position. `form` is the format
    that a file wrote them in.
    """
    source, notes = source or Source(), list[str]()
    index, form = as_index(times, source, notes, form)
    labels = label_type(index)
    unit = (unit or unit_named(index.name)) if labels.kind == "number" else None
    if isinstance(index, pd.RangeIndex) and index.step > 0 and len(index) <= MAX_POINTS:
        if isinstance(times, range) and read_as_years(np.array([index[0], index[-1]])):
            unit = unit or "year"
        unit = unit or ("step" if index.step == 1 else "unit")
        grid = TimeGrid(len(index), unit, Even(index.start, index.step), labels, written_as=form)
        return grid, np.arange(len(index), dtype=np.int64)

    rows = _Sorted.of(index, labels, source)
    rows.refuse_repeats()
    notes += rows.check_ends()
    ticks = rows.ticks
    if labels.kind == "number" and not unit and read_as_years(ticks):
        unit = "year"
    found = _space(ticks, labels, years=unit == "year")
    if labels.zone is not None and np.diff(ticks).min(initial=2**62) > labels.ticks_per_day / 24:
        local = replace(labels, wall_clock=True)
        local_ticks = local.ticks(index)[rows.order]
        by_wall = _space(local_ticks, local, years=False)
        if by_wall and (found is None or by_wall.moved <= found.moved):
            labels, ticks, found = local, local_ticks, by_wall
    own, is_chosen = None, found is None
    if found is None:
        rows.refuse_uneven(unless_by_nature=uneven)
        found = binning.chosen_bins(ticks, labels, years=unit == "year")
    elif (differs := found.ruler.ticks(found.positions, labels.ticks_per_day) != ticks).any():
        own = found.positions[differs], ticks[differs]
    if (size := int(found.positions[-1]) + 1) > MAX_POINTS:
        raise rows.too_long(size)

    unit = unit or _unit(labels, found)
    grid = TimeGrid(size, unit, found.ruler, labels, 0, own, written_as=form, is_chosen=is_chosen)
    if is_chosen:
        shares = np.bincount(found.positions)
        notes.append(
            f"The times are uneven, so results are given on a regular grid ({grid.describe()}); "
            f"{shares[shares > 1].sum():,} of the {ticks.size:,} rows share a point."
        )
    elif found.moved > _NOTABLE_MOVE:
        share = f"{found.moved:.0%} of a step"
        notes.append(f"Times were moved by up to {share} onto a regular grid ({grid.describe()}).")
    positions = np.empty_like(found.positions)
    positions[rows.order] = found.positions
    # Readings a little more or less than a day apart drift through its hours.
    excess = abs(grid.step * DAYS_PER_YEAR - 1) if labels.is_dated else 1
    moved = max(found.moved, size * excess * (excess < _REAL_MOVE))
    if is_chosen or moved > (_NOTABLE_MOVE if labels.kind == "number" else _REAL_MOVE):
        grid = grid.with_own_times(ticks[np.argsort(rows.order)])
    return replace(grid, notes=tuple(notes)), positions


def common_grid(
    each: Sequence[pd.Index], seen: Sequence[Flags], form: str | None
) -> tuple[TimeGrid, Integers]:
    """Return one grid for the times of several sites, and the position of each row in turn.

    It is the one that they all lie on, unless a typical site's `seen` rows leave much of it empty.
    """
    index = each[0].append(list(each[1:]))
    labels, (places, distinct) = label_type(index), index.factorize(sort=True)
    gaps = [
        np.diff(np.unique(labels.ticks(own[at]))).astype(float)
        for own, at in zip(each, seen, strict=True)
    ]
    # Long outages say nothing of the pace.
    paces = [np.minimum(own, np.quantile(own, 0.9)).mean() for own in gaps]
    with suppress(ValueError):
        grid, positions = regularize(pd.Index(distinct, name=index.name), form=form)
        if np.median(paces) < 1.7 * grid.ruler.mean_stride(labels.ticks_per_day):
            own = grid.own_times and OwnTimes(*(part[places] for part in grid.own_times))
            return replace(grid, own_times=own), positions[places]
    ticks = labels.ticks(index)
    unit = unit_named(index.name) if labels.kind == "number" else None
    if labels.kind == "number" and not unit and read_as_years(np.unique(ticks)):
        unit = "year"
    bins = binning.nearest_bins(ticks, labels, float(np.median(paces)), years=unit == "year")
    if (size := int(bins.positions.max()) + 1) > MAX_POINTS:
        raise ValueError(f"The times need a grid of {size:,} points; look for a mistyped one.")
    unit = unit or _unit(labels, bins)
    grid = TimeGrid(size, unit, bins.ruler, labels, written_as=form, is_chosen=True)
    note = f"The sites' times differ, so results are given on a regular grid ({grid.describe()})."
    return replace(grid.with_own_times(ticks), notes=(note,)), bins.positions


def bin_times(
    index: pd.Index, every: object, source: Source, year_start: int | None = None
) -> tuple[TimeGrid, Integers]:
    """Return a grid of bins of the length `every`, and each row's bin."""
    _Sorted.of(index, label_type(index), source).check_ends()
    size, unit = parse_length(every, option("every"))
    is_finer = unit not in (None, "year") or bool(year_start)
    if index.name == "year" and index.dtype.kind in "if" and is_finer:
        by_month = unit in ("year", "quarter", "month")
        index = from_seconds(fractional_days(index, equal_months=by_month) * 86400)
    labels = label_type(index)
    # An hour by the clock can be skipped or repeated, so such bins run on through summer time.
    hourly = size * SECONDS[unit or "day"] <= 3600 and "/" in (labels.zone or "")
    labels = replace(labels, wall_clock=labels.zone is not None and not hourly)
    bins = binning.given_bins(labels.ticks(index), labels, every, year_start)
    if (count := int(bins.positions.max()) + 1) > MAX_POINTS:
        limit = f"past the limit of {MAX_POINTS:,}"
        raise ValueError(f"{option('every')} makes {count:,} bins, {limit}; choose longer ones.")
    unit = unit_named(index.name) if labels.kind == "number" else None
    return TimeGrid(count, unit or _unit(labels, bins), bins.ruler, labels), bins.positions


def _space(ticks: Ticks, labels: LabelType, *, years: bool) -> spacing.Spacing | None:
    if ticks.size == 1:
        stride = ticks.dtype.type(1 if labels.kind == "number" else labels.ticks_per_day)
        return spacing.Spacing(Even(ticks[0].item(), stride.item()), np.zeros(1, np.int64))
    if labels.kind == "number":
        return spacing.space_numbers(ticks, years=years)
    space = spacing.space_dates if labels.is_dated else spacing.space_durations
    return space(ticks, labels.ticks_per_day)


def _unit(labels: LabelType, found: spacing.Spacing) -> str:
    if labels.kind != "duration":
        return "year" if labels.is_dated else "unit"
    seconds = found.ruler.mean_stride(labels.ticks_per_day) / labels.ticks_per_second
    return next((unit for unit in ("day", "hour", "minute") if seconds >= SECONDS[unit]), "second")


@dataclass(frozen=True)
class _Sorted:
    """The input's times in order, and the checks for those that look like mistakes."""

    index: pd.Index
    order: Integers
    ticks: Ticks
    source: Source

    @classmethod
    def of(cls, index: pd.Index, labels: LabelType, source: Source) -> "_Sorted":
        ticks = labels.ticks(index)
        order = np.argsort(ticks, kind="stable")
        return cls(index, order, ticks[order], source)

    def quote(self, rank: int) -> str:
        return self.source.quote(self.index[self.order[rank]], self.order[rank])

    def error(self, rank: int, fault: str, remedy: str, in_file: str = "") -> ValueError:
        row = self.order[rank]
        return ValueError(
            f"The time {self.source.error(self.index[row], row, fault, remedy, in_file)}"
        )

    def refuse_repeats(self) -> None:
        if (repeated := self.ticks[1:] == self.ticks[:-1]).any():
            rank = int(repeated.argmax())
            raise self.error(
                rank,
                f"is repeated at {self.source.row(self.order[rank + 1])}",
                "keep one value for each time, or average them",
                f"set {option('repeats')} to mean, first or last, or keep one series' rows with "
                + option("where"),
            )

    def check_ends(self) -> list[str]:
        """Refuse a lone time far beyond the others as a slip, or note it if it may be true."""
        count, notes = self.ticks.size, []
        if count < 12:
            return []
        first, second, penultimate, last = self.ticks[[0, 1, -2, -1]].astype(np.float64)
        for rank, distance in ((0, second - first), (count - 1, last - penultimate)):
            spans = distance / (penultimate - second) if penultimate > second else 0
            far = spans * count > 100 and self.order[rank] not in (0, count - 1)
            # This row alone spoils the input's order, forwards or backwards.
            if spans > 20 or (far and np.ptp(np.sign(np.diff(np.delete(self.order, rank)))) == 0):
                raise self.error(rank, "lies far from all the others", "correct it or drop the row")
            if spans > 0.5:
                notes.append(f"The time {self.quote(rank)} lies far from all the others; check it.")
        return notes

    def refuse_uneven(self, *, unless_by_nature: bool) -> None:
        """Times are uneven by mistake if all but a stray one or two keep a rhythm."""
        gaps = np.diff(self.ticks).astype(np.float64)
        steps = gaps / np.quantile(gaps, 0.5, method="lower")
        off = np.abs(steps - np.maximum(np.rint(steps), 1)) > 0.1 + 0.03 * steps
        stray = off & (np.append(off[1:], True) | (steps < 0.3))
        if not unless_by_nature or (stray.any() and off.sum() <= min(4, gaps.size / 6)):
            rank = int((stray if stray.any() else off).argmax()) + 1
            in_file = f"correct it, or average the rows in bins with {option('every')}"
            remedy = in_file if self.source.is_file else "correct it, or average the rows in bins"
            raise ValueError(
                f"The times are not evenly spaced, for {self.quote(rank)} breaks their rhythm; "
                f"{remedy}."
            )

    def too_long(self, size: int) -> ValueError:
        before = int(np.diff(self.ticks).argmax())
        fault = f"implies a grid of {size:,} points, past the limit of {MAX_POINTS:,}"
        remedy = "correct it if it is mistyped, or use longer steps"
        return self.error(before + (before >= self.ticks.size / 2), fault, remedy)
