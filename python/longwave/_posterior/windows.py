"""Stretches of the fitted span, from the times that a user gives."""

import math
import re

import pandas as pd

from longwave._data.time import TimeGrid
from longwave._model.terms.base import position_of, spelling
from longwave._support.advice import shown
from longwave._support.checks import as_list

_ROUNDING = 1e-9


def window_between(grid: TimeGrid, start: object, end: object) -> slice:
    """Return the points from `start` to `end`, both included: two at least."""
    window = _enclosed(grid, *_ends(grid, start, end, ("start", "end")))
    if window.stop - window.start < 2:
        raise ValueError(
            f"start and end must enclose two points of the record ({grid.describe()}), "
            f"which {start!r} and {end!r} do not."
        )
    return window


def windows_around(grid: TimeGrid, at: object) -> tuple[slice, slice]:
    """Return the points up to `at`, and those from it on."""
    position = position_of(at, grid, "at")
    if not 1 - _ROUNDING < position < grid.size - 2 + _ROUNDING:
        raise ValueError(
            f"at must leave two points of the record ({grid.describe()}) on each side, "
            f"which {at!r} does not."
        )
    return _enclosed(grid, 0, position), _enclosed(grid, position, grid.size - 1)


def baseline_window(grid: TimeGrid, baseline: object) -> slice:
    """Return the points of a reference period. Part of one would shift every anomaly unseen."""
    if len(pair := as_list(baseline)) != 2:
        raise ValueError(
            f"baseline must be a first and a last time, such as `(1951, 1980)`, "
            f"not {shown(baseline)}."
        )
    first, last = _ends(grid, pair[0], pair[1], ("the baseline's start", "the baseline's end"))
    window = _enclosed(grid, first, max(last, _last_within(grid, pair[1], last)))
    if first <= -1 or last >= grid.size or window.stop <= window.start:
        raise ValueError(
            f"The baseline must run forwards within the record ({grid.describe()}), "
            f"which {pair[0]!r} to {pair[1]!r} does not."
        )
    return window


def _last_within(grid: TimeGrid, time: object, start: float) -> float:
    """Return the last point of a year, quarter, month or day that begins at `start`."""
    text = spelling(time)
    if grid.unit != "year" or not re.fullmatch(r"\d{1,4}|\d{4}((-\d\d){1,2}|Q\d)", text):
        return start
    after = int(text) + 1 if text.isdigit() else pd.Period(text) + 1
    following = position_of(after, grid, "the baseline's end")
    # Ages run backwards, and a number may count days.
    is_period = 0 < (following - start) * grid.step < 1.01
    return math.ceil(following - _ROUNDING) - 1 if is_period else start


def _ends(
    grid: TimeGrid, start: object, end: object, names: tuple[str, str]
) -> tuple[float, float]:
    return (
        0 if start is None else position_of(start, grid, names[0]),
        grid.size - 1 if end is None else position_of(end, grid, names[1]),
    )


def _enclosed(grid: TimeGrid, first: float, last: float) -> slice:
    return slice(
        max(math.ceil(first - _ROUNDING), 0), min(math.floor(last + _ROUNDING) + 1, grid.size)
    )
