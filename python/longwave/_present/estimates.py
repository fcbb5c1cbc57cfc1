"""Numbers and units as the report and the figures show them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from longwave._posterior.record import Data, Floats
from longwave._posterior.summary import describe


@dataclass(frozen=True)
class Estimate:
    """A posterior mean with its standard deviation and central interval."""

    mean: float
    sd: float
    lower: float
    upper: float

    @classmethod
    def of(cls, draws: Floats, level: float = 0.95) -> "Estimate":
        return cls(*(float(column[0]) for column in describe(draws[None], level).values()))

    def show(self, value: float) -> str:
        return rounded(value, self.sd)

    @property
    def interval(self) -> str:
        return f"{self.show(self.lower)} to {self.show(self.upper)}"


def rounded(value: float, sd: float) -> str:
    """Show `value` to the second significant digit of `sd`."""
    if value == 0 or not sd > 0:
        return f"{value:.4g}"
    place = math.floor(math.log10(sd)) - 1
    size = math.floor(math.log10(max(abs(value), sd)))
    if -6 <= size < 9:
        return f"{np.round(value, -place) + 0.0:.{min(max(-place, 0), 15)}f}"
    return f"{value:.{min(size - place, 15)}e}"


def percent(level: float) -> str:
    return f"{100 * level:.6g}%"


def slope_units(data: Data) -> str:
    """Return words such as "mm per year"."""
    per = "per unit of time" if data.grid.unit == "unit" else f"per {data.grid.unit}"
    return f"{data.units} {per}" if data.units else per


def listed(items: Sequence[str], most: int = 6) -> str:
    """Return "a, b and c", counting those past `most`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
