"""The three ways in which grid points are spaced.

A ruler maps whole positions to ticks: plain numbers, or counts of a fraction of a second since
1970. The field names are written to saved fits, so they never change.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from longwave._data.time.calendars import first_day, month_length
from longwave._support.arrays import Integers

Ticks = NDArray[Any]


@dataclass(frozen=True)
class Even:
    """Points a fixed number of ticks apart."""

    kind: ClassVar[str] = "even"
    origin: int | float
    stride: int | float

    def ticks(self, positions: Integers, ticks_per_day: int) -> Ticks:
        return self.origin + self.stride * positions

    def mean_stride(self, ticks_per_day: int) -> float:
        return self.stride


@dataclass(frozen=True)
class Monthly:
    """Points a fixed number of calendar months apart. Day 31 means each month's last."""

    kind: ClassVar[str] = "months"
    month: int
    stride: int
    day: int
    time_of_day: int

    def ticks(self, positions: Integers, ticks_per_day: int) -> Ticks:
        months = self.month + self.stride * positions
        days = first_day(months) + np.minimum(self.day, month_length(months)) - 1
        return np.asarray(days * ticks_per_day + self.time_of_day)

    def mean_stride(self, ticks_per_day: int) -> float:
        return self.stride * ticks_per_day * 365.2425 / 12


@dataclass(frozen=True)
class Weekdays:
    """One point on each working day. The mask runs from Monday, as in "1111100"."""

    kind: ClassVar[str] = "weekdays"
    day: int
    mask: str
    time_of_day: int

    def ticks(self, positions: Integers, ticks_per_day: int) -> Ticks:
        days = np.busday_offset(np.datetime64(self.day, "D"), positions, weekmask=self.mask)
        return np.asarray(days.astype(np.int64) * ticks_per_day + self.time_of_day)

    def mean_stride(self, ticks_per_day: int) -> float:
        return ticks_per_day * 7 / self.mask.count("1")


Ruler = Even | Monthly | Weekdays
RULERS: dict[str, type[Ruler]] = {"even": Even, "months": Monthly, "weekdays": Weekdays}
