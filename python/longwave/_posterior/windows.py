"""Stretches of the fitted span, from the times that a user gives."""

import math

from longwave._data.time import TimeGrid
from longwave._model.terms.base import last_within, position_of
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
    return _period(grid, pair[0], pair[1], "the baseline")


def windows_between(grid: TimeGrid, between: object) -> list[slice]:
    """Return the points of two times or periods. A time between points means the nearest."""
    both = [own.split("..") if isinstance(own, str) else as_list(own) for own in as_list(between)]
    if len(both) != 2 or any(len(own) not in (1, 2) for own in both):
        raise ValueError(
            "between must be two times, such as `(1985, 2009)`, or two (start, end) periods, "
            f"not {shown(between)}."
        )
    return [_period(grid, own[0], own[-1], "each of between", loosely=True) for own in both]


def _period(
    grid: TimeGrid, start: object, end: object, name: str, *, loosely: bool = False
) -> slice:
    """Taken `loosely`, it may lie between two points, or only partly within the record."""
    first, last = _ends(grid, start, end, (f"the start of {name}", f"the end of {name}"))
    window = _enclosed(grid, first, max(last, last_within(grid, end, last)))
    if loosely and first == last and window.stop <= window.start and -1 < first < grid.size:
        window = _enclosed(grid, *[min(max(round(first), 0), grid.size - 1)] * 2)
    if window.stop <= window.start or (not loosely and (first <= -1 or last >= grid.size)):
        raise ValueError(
            f"{name.capitalize()} must run forwards within the record ({grid.describe()}), "
            f"which {start!r} to {end!r} does not."
        )
    return window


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
