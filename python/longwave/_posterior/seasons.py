"""A cycle along the record: its size by time, and the slope in each of its seasons."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from longwave._model.terms import Cycle
from longwave._model.terms.base import spelling
from longwave._posterior.nodes import nodes_over, seen_around, some_draws, stretched
from longwave._posterior.record import Record
from longwave._posterior.shapes import changing_cycles
from longwave._posterior.summary import band_table
from longwave._support.arrays import Floats, Integers
from longwave._support.wording import quoted

_PHASES, _MOST_SEASONS = 48, 24
_MONTHS = "January February March April May June July August September October November December"
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
# For each period: the field of a date that gives its season, and the seasons' kind and names.
_CALENDAR = {
    "1y": ("month", "month", ["", *_MONTHS.split()]),
    "7d": ("dayofweek", "day", _DAYS.split()),
    "1d": ("hour", "hour", [f"{hour:02}:00" for hour in range(24)]),
}


@dataclass(frozen=True)
class Seasons:
    """A cycle with its harmonics. Results are on the modelled scale, with the draws last."""

    record: Record
    cycle: Cycle

    @classmethod
    def of(cls, record: Record, period: object) -> Self:
        """None stands for the longest that changes, or else the longest."""
        design = record.design
        if not (cycles := design.of_kind(Cycle)):
            raise ValueError("The fit has no cycle; name one, as in `cycles={'1y': 'changing'}`.")
        if period is None:
            likely = changing_cycles(record) or record.cycles or cycles
            return cls(record, design.whole_cycle(max(likely, key=lambda own: own.period)))
        length = design.grid.period(period, name="period")
        for cycle in cycles:
            if cycle.label == spelling(period) or math.isclose(cycle.period, length, rel_tol=2e-3):
                return cls(record, cycle)
        labels = quoted([cycle.label for cycle in cycles[:8]])
        raise ValueError(f"The fit has no cycle of {spelling(period)}; use one of {labels}.")

    @cached_property
    def harmonics(self) -> list[Cycle]:
        return [own for own in self.record.design.of_kind(Cycle) if own.is_harmonic_of(self.cycle)]

    @cached_property
    def phases(self) -> Floats:
        """Shares of the period since the grid's first point, evenly round it."""
        steps = self.cycle.period / self.record.data.grid.step
        is_whole = 2 <= round(steps) <= _PHASES and abs(steps - round(steps)) < 1e-3
        return np.linspace(0, 1, round(steps) if is_whole else _PHASES, endpoint=False)

    @cached_property
    def seasons(self) -> "pd.Series[float]":
        """The phase of each season that has observations, by its name."""
        data = self.record.data
        phases = data.grid.elapsed()[data.used] / self.cycle.period % 1
        kind, names, codes = self._calendar() or self._parts(phases)
        arrows = pd.Series(np.exp(2j * np.pi * phases)).groupby(codes).sum()
        index = pd.Index([names[code] for code in arrows.index], name=kind)
        return pd.Series(np.angle(arrows.to_numpy()) / (2 * np.pi) % 1, index)

    def waves(self, places: Integers, phases: Floats) -> Floats:
        """Return (places, phases, draws): the cycle as it was at those places, about its mean."""
        record, design, draws = self.record, self.record.design, some_draws(self.record)
        every, others = np.append(phases, self.phases), ~design.in_trend
        elapsed, at = np.tile(every * self.cycle.period, places.size), np.repeat(places, every.size)
        block: Floats = np.zeros((at.size, draws.size))
        for cycle in self.harmonics:
            others[own := design.place_of(cycle)] = False
            columns = cycle.as_at(elapsed, at) - design.centres[own]
            block += columns @ record.gaussian.posterior.coefficients[draws, own].T
        block = block.reshape(places.size, every.size, -1)
        if record.posterior.latent is not None:
            block = seen_around(record, places, block, others)
        middles = block[:, phases.size :].mean(axis=1, keepdims=True)
        return np.asarray((block[:, : phases.size] - middles) * record.data.scale)

    def sizes(self, places: Integers) -> tuple[Floats, Floats]:
        """Return its own wave's amplitude, and the whole cycle's range from trough to peak."""
        waves, turns = self.waves(places, self.phases), np.exp(2j * np.pi * self.phases)
        arrows = np.einsum("p,tpd->td", turns, waves) / turns.size
        return np.abs(arrows) * (2 - self.cycle.alternates), np.ptp(waves, axis=1)

    def slopes(self) -> Floats:
        """Return (seasons, draws): the trend's slope, plus that of the cycle in each season."""
        record, places = self.record, nodes_over(self.record)[1:-1]
        times = (places - places.mean()) * record.data.grid.step
        own = np.tensordot(
            times / (times @ times), self.waves(places, np.array(self.seasons, float)), 1
        )
        shared = record.posterior.slope[some_draws(record)] * record.data.scale
        return np.asarray(own + shared / record.data.grid.step)

    def size_table(self, level: float) -> pd.DataFrame:
        nodes = nodes_over(self.record)
        amplitudes, ranges = (band_table(own, nodes, level) for own in self.sizes(nodes))
        amplitudes[["range", "range_lower", "range_upper"]] = ranges.to_numpy()
        return stretched(self.record, amplitudes)

    def slope_table(self, level: float) -> pd.DataFrame:
        slopes = self.slopes()
        table = band_table(slopes, self.seasons.index, level)
        return table.assign(p_rising=(slopes > 0).mean(axis=1))

    def _calendar(self) -> tuple[str, list[Any], Integers] | None:
        grid, used = self.record.data.grid, self.record.data.used
        for label, (field, kind, names) in _CALENDAR.items() if grid.is_dated else ():
            if not math.isclose(grid.period(label, name="period"), self.cycle.period, rel_tol=2e-3):
                continue
            if hasattr(grid.index, field):
                return kind, names, np.asarray(getattr(grid.index, field))[used]
            if field == "month":  # Decimal years mark a month by its start or its middle.
                return kind, names, (grid.coordinates()[used] * 12 + 0.1).astype(np.int64) % 12 + 1
        return None

    def _parts(self, phases: Floats) -> tuple[str, list[Any], Integers]:
        """Number the steps of the cycle from the first row's, or else its twelfths."""
        count = self.phases.size if self.phases.size <= _MOST_SEASONS else 12
        codes = np.rint(phases * count).astype(np.int64) % count
        return "season", list(range(1, count + 1)), codes
