"""A jump at a known time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from longwave._data.attached import Events
from longwave._data.faults import UnfitError
from longwave._data.time import TimeGrid
from longwave._model.terms.base import Block, Given, Term, position_of, spelling
from longwave._support.arrays import Floats, Integers
from longwave._support.checks import as_list
from longwave._support.wording import listed


@dataclass(frozen=True)
class Step(Term):
    """`position` is the first grid point at the new level, which began `lead` steps before."""

    noun = kind = "step"
    option = "steps"

    position: int
    lead: float = field(default=0.0, kw_only=True)

    @classmethod
    def parse(cls, given: object, grid: TimeGrid) -> Self:
        term = cls.at(given, grid)
        if not 0 < term.position < grid.size:
            raise ValueError(
                f"The {cls.noun} at {term.label} is not inside the record ({grid.describe()}); "
                f"correct it or drop it from {cls.option}."
            )
        return term

    @classmethod
    def at(cls, given: object, grid: TimeGrid) -> Self:
        """Return the term for a time, which may lie off the grid."""
        if isinstance(given, cls):
            return given
        position = position_of(given, grid, f"a time in {cls.option}")
        first = math.ceil(position - 1e-9)
        return cls(spelling(given), first, lead=(first - position) * grid.is_chosen)

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        return [(grid.first + np.arange(grid.size) >= self.position).astype(float)]

    def at_own_times(self, grid: TimeGrid) -> list[Floats] | None:
        if self.in_trend or grid.own_times is None or not grid.is_chosen:
            return None
        return [(grid.own_times.places >= self.position - self.lead - 1e-6).astype(float)]

    def blocks(self, columns: Floats) -> list[Block]:
        return [Block(1, role=self.kind, position=self.position)]

    def check(self, observed: Integers) -> None:
        if not observed[0] < self.position <= observed[-1]:
            raise UnfitError(
                f"The {self.noun} at {self.label} has observations on one side only; "
                f"drop it from {self.option}."
            )


def with_listed(
    asked: Mapping[str, Any], events: Events, grid: TimeGrid, observed: Integers
) -> tuple[dict[str, Any], list[str]]:
    """Add a file's events to the options, but for those that are given as empty. Return notes."""
    merged, notes = dict(asked), []
    for name in (name for name in events if asked[name] != ()):
        merged[name] = list(asked[name] or ())
        taken = {Step.at(time, grid).position for time in merged[name]}
        for time in events[name]:
            event = Step.at(time, grid)
            if name != "steps" and not observed[0] < event.position < observed[-1]:
                notes.append(f"The file's {name[:-1]} at {event.label} is outside the record.")
            elif event.position not in taken:
                merged[name].append(time)
                taken.add(event.position)
    return merged, notes


def usable_steps(asked: object, grid: TimeGrid, observed: Integers) -> tuple[list[Step], list[str]]:
    """Return the steps that points at the sorted positions `observed` can measure, and notes.

    A station's log lists events before and after the record, and several within one outage.
    """
    by_next_point: dict[int, list[Step]] = {}
    for step in (Step.at(time, grid) for time in as_list(asked)):
        rank = int(np.searchsorted(observed, min(max(step.position, 0), grid.size)))
        by_next_point.setdefault(rank % len(observed), []).append(step)
    notes = []
    if outside := [step.label for step in by_next_point.pop(0, [])]:
        record = grid.window(observed[0], observed[-1] + 1).describe()
        notes.append(f"Steps outside the record ({record}) were left out: {listed(outside)}.")
    for same in (steps for steps in by_next_point.values() if len(steps) > 1):
        notes.append(
            f"No observation lies between the steps at {listed([step.label for step in same])}, "
            f"so they were merged into step[{same[0].label}]."
        )
    return [same[0] for same in by_next_point.values()], notes
