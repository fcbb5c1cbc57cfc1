"""Dated changes: the jumps and bends of the draws, gathered into events that can be named."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from longwave._posterior.posterior import Events
from longwave._posterior.record import Record
from longwave._support.arrays import Flags, Floats, Integers

PROBABLE = 0.5
# Whatever is rarer than this is the background of the prior, and no event.
_LEAST_PROBABILITY = 0.02
# A window starts and ends at one of this many quantiles of the events' places.
_QUANTILES = 64
_BACKGROUND_STRETCHES = 8
# The cost of a window as wide as the record, in probability.
_LEAST_COST, _GREATEST_COST = 0.05, 1.0
# One place that holds this share of a change's draws is its date.
_PEAK_SHARE = 0.2
# What a draw with several events in a window counts for. One bend is often drawn as two.
_WORTH_OF_SEVERAL = {"jump": 0.0, "bend": 0.5}
_MOST_STRETCHES = 150


@dataclass(frozen=True)
class Change:
    """The place on the grid and the size, as modelled, in each draw that has this change."""

    kind: str
    probability: float
    positions: Integers
    sizes: Floats

    def dates(self, level: float) -> tuple[int, int, int]:
        """Return its likeliest place, and the earliest and latest."""
        shares = [(1 - level) / 2, 0.5, (1 + level) / 2]
        earliest, middle, latest = map(
            int, np.quantile(self.positions, shares, method="inverted_cdf")
        )
        places, counts = np.unique(self.positions, return_counts=True)
        if counts.max() >= _PEAK_SHARE * self.positions.size:
            middle = int(places[counts.argmax()])
        return middle, min(earliest, middle), max(latest, middle)


@dataclass(frozen=True)
class Chances:
    """The share of draws with an event `up` or `down` in each stretch of `width` grid points."""

    middles: Integers
    width: int
    up: Floats
    down: Floats


def has_changes(record: Record) -> bool:
    """Whether the fit looked for jumps and bends, and kept them."""
    return record.spec.finds_changes and not record.posterior.has_lost_jumps


def check_events_kept(record: Record, question: str) -> None:
    """Refuse a fit whose trend holds jumps that it cannot name."""
    if record.posterior.has_lost_jumps:
        raise ValueError(
            "This fit was saved by an earlier version, which did not keep its jumps, "
            f"so {question} needs a refit; fit the series again."
        )


def changes_table(record: Record, min_probability: float, level: float) -> pd.DataFrame:
    """Return a row for each change, in order of time. Sizes are on the modelled scale."""
    found = find_changes(record, min_probability)
    dates = np.array([change.dates(level) for change in found], np.int64).reshape(-1, 3)
    tails = [(1 - level) / 2, (1 + level) / 2]
    sizes = np.reshape([[c.sizes.mean(), *np.quantile(c.sizes, tails)] for c in found], (-1, 3))
    times = record.data.grid.index
    return pd.DataFrame(
        {
            "kind": pd.Index([change.kind for change in found], dtype=str),
            **{name: times[dates[:, k]] for k, name in enumerate(("time", "earliest", "latest"))},
            "probability": np.array([change.probability for change in found]),
            **{name: sizes[:, k] for k, name in enumerate(("size", "lower", "upper"))},
        }
    )


def probable_changes(record: Record) -> list[Change]:
    """Return the changes that a report names, for a fit of any kind."""
    return find_changes(record, PROBABLE) if has_changes(record) else []


def find_changes(record: Record, min_probability: float) -> list[Change]:
    """Return the changes of at least this probability, in order of time."""
    data, count = record.data, record.posterior.kept.size
    length, least, found = data.values.size, max(min_probability, _LEAST_PROBABILITY), []
    for kind, events in _events_by_kind(record).items():
        unit = data.scale / (data.grid.step if kind == "bend" else 1)
        cost = _background(events, length) / (count * length)
        cost = float(np.clip(cost, _LEAST_COST / length, _GREATEST_COST / length))
        ordered = _some(events, np.lexsort([events.positions, events.rows]))
        for signed in (ordered.sizes > 0, ordered.sizes < 0):
            # A jump that falls on a point comes in two parts, a step apart.
            whole = _summed(_some(ordered, signed), reach=record.posterior.stride)
            for inside in _windows(whole, least * count, cost * count, _WORTH_OF_SEVERAL[kind]):
                own = _summed(inside, reach=length)
                positions = own.positions + data.span.start
                found.append(Change(kind, own.rows.size / count, positions, own.sizes * unit))
    return sorted(found, key=lambda change: change.dates(0.5)[0])


def chances_along(record: Record, kind: str) -> Chances:
    """Return where the draws put their jumps, or their bends."""
    events, span = _events_by_kind(record)[kind], record.data.span
    length, count = span.stop - span.start, record.posterior.kept.size
    width = -(-length // _MOST_STRETCHES)
    stretches = -(-length // width)
    cells = events.rows * stretches + events.positions // width
    up, down = (
        np.bincount(np.unique(cells[signed]) % stretches, minlength=stretches) / count
        for signed in (events.sizes > 0, events.sizes < 0)
    )
    middles = span.start + np.arange(stretches) * width + (width - 1) // 2
    return Chances(np.minimum(middles, span.stop - 1), width, up, down)


def _events_by_kind(record: Record) -> dict[str, Events]:
    """Return the jumps and the bends of the kept draws, or say why there are none to ask for."""
    model, posterior = record.spec, record.posterior
    if not model.finds_changes:
        cause = (
            f"A {model.trend} trend" if model.method == "adaptive" else f"Method {model.method!r}"
        )
        remedy = (
            "`trend='piecewise'` or `trend='wavelet'`"
            if model.method == "adaptive"
            else "the default"
        )
        raise ValueError(f"{cause} does not look for jumps and bends; fit {remedy} to date them.")
    check_events_kept(record, "dating its changes")
    return {"jump": posterior.jumps, "bend": posterior.bends}


def _background(events: Events, length: int) -> float:
    """Return how many events of one sign the draws would hold if all stretches were typical."""
    stretches = events.positions * _BACKGROUND_STRETCHES // length
    counts = np.bincount(2 * stretches + (events.sizes > 0), minlength=2 * _BACKGROUND_STRETCHES)
    return float(np.median(counts)) * _BACKGROUND_STRETCHES


def _windows(events: Events, least: float, cost: float, several: float) -> Iterator[Events]:
    """Yield the events of each window that `least` draws use: the best, and then each side's."""
    if np.count_nonzero(np.diff(events.rows, prepend=-1)) < least:
        return
    first, last = _best_window(events, cost, several)
    before, after = events.positions < first, events.positions > last
    inside = _some(events, ~before & ~after)
    if np.unique(inside.rows).size >= least:
        yield inside
    yield from _windows(_some(events, before), least, cost, several)
    yield from _windows(_some(events, after), least, cost, several)


def _best_window(events: Events, cost: float, several: float) -> tuple[int, int]:
    """Return the ends that maximise the draws with one event inside, less `cost` a step.

    A draw with more counts only for `several`, which keeps neighbouring changes apart. The cost
    keeps a wide window from gathering the prior's scattered events into a change. The events are
    in order of row and place.
    """
    ordered = np.sort(events.positions)
    marks = ordered[np.linspace(0, ordered.size - 1, _QUANTILES).astype(np.intp)]
    # Each mark has a cell to itself. Cells are known by the rank of their first event.
    ranks = np.unique(np.searchsorted(ordered, [marks, marks + 1]))
    firsts, lasts = ordered[ranks[:-1]], ordered[ranks[1:] - 1]
    cells, side = np.searchsorted(firsts, events.positions, "right") - 1, ranks.size
    same_draw = events.rows[1:] == events.rows[:-1]
    previous = np.append(-1, np.where(same_draw, cells[:-1], -1))
    following = np.append(np.where(same_draw, cells[1:], side - 1), side - 1)
    # An event is the first of its draw in the windows that start in (previous, cell] and end at
    # its cell or later, and it is alone in those that also end before the following one.
    corners = sum(
        weight * np.bincount(start * side + end, minlength=side * side)
        for start, end, weight in (
            (previous + 1, cells, 1),
            (previous + 1, following, several - 1),
            (cells + 1, cells, -1),
            (cells + 1, following, 1 - several),
        )
    )
    worth = np.reshape(corners, (side, side)).cumsum(axis=0).cumsum(axis=1)[:-1, :-1]
    widths = lasts - firsts[:, None]
    start, end = divmod(
        int(np.where(widths < 0, -np.inf, worth - cost * widths).argmax()), side - 1
    )
    return int(firsts[start]), int(lasts[end])


def _summed(events: Events, reach: int) -> Events:
    """Join each draw's events that lie within `reach` of one another, at their centre of mass."""
    apart = (np.diff(events.rows, prepend=-1) > 0) | (np.diff(events.positions, prepend=0) > reach)
    groups = np.cumsum(apart) - 1
    sizes = np.bincount(groups, events.sizes)
    places = np.rint(np.bincount(groups, events.sizes * events.positions) / sizes)
    return Events(events.rows[apart], places.astype(np.int64), sizes.astype(float))


def _some(events: Events, chosen: Flags | Integers) -> Events:
    return Events(events.rows[chosen], events.positions[chosen], events.sizes[chosen])
