"""An effect that takes time to arrive."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from longwave._model.history import bridged
from longwave._model.terms.shape import MOST_COLUMNS, Shape
from longwave._support.arrays import Floats, Integers


@dataclass(frozen=True)
class Gradual(Shape):
    """The covariate's means over its last `windows` steps, each times its prior's `sizes`.

    Together they give any response by delay that is level between the windows' ends. Each is less
    `overlaps` times the present value, so that it does not stand in for that. `earlier` holds the
    values before the record, and `recent` its last ones. All are counted from `centre`.

    If the earlier values are only expected ones, a last column stands for their error. It starts
    at the place `onset`, and fades over `settling` steps.
    """

    has_memory = True
    kind: str = field(default="gradual", init=False)

    windows: list[int]
    sizes: list[float]
    overlaps: list[float]
    centre: float
    earlier: list[float]
    recent: list[float]
    onset: int = 0
    settling: float | None = None

    @classmethod
    def of(cls, history: Floats, length: int, longest: int) -> Self:
        """`history` ends with the record's `length` values. The sizes are left at 1."""
        count = MOST_COLUMNS - 1
        while (windows := _spaced(longest, count + 1)).size < MOST_COLUMNS and count < 99:
            count += 1
        windows = _spaced(longest, count)
        centre = float(np.nanmean(history[-length:]))
        padded = np.append(np.full(longest, np.nan), history)[-length - longest :]
        values, ones = bridged(padded, ends=True) - centre, np.ones(windows.size)
        ends = values[:longest].tolist(), values[-longest:].tolist()
        bare = cls(windows.tolist(), ones.tolist(), (0 * ones).tolist(), centre, *ends)
        present = values[longest:]
        means = bare.columns(present[:, None] + centre, np.arange(length))
        return replace(bare, overlaps=(present @ means / (present @ present)).tolist())

    @property
    def width(self) -> int:
        return len(self.windows) + (self.settling is not None)

    def fading(self, delay: float) -> Floats:
        """Return sizes under which the response wanders, and dies away over about `delay` steps."""
        windows = np.array(self.windows)
        return np.asarray(windows * np.diff(windows, prepend=1) ** 0.5 * np.exp(-windows / delay))

    def columns(self, plain: Floats, places: Integers) -> Floats:
        present, before = plain[:, 0] - self.centre, self.recent if places[0] else self.earlier
        values = bridged(np.append(before, present), ends=True)
        sums, stops = np.append(0, values.cumsum()), len(before) + 1 + np.arange(present.size)
        means = (sums[stops, None] - sums[stops[:, None] - self.windows]) / self.windows
        columns = np.asarray((means - np.outer(present, self.overlaps)) * self.sizes)
        if self.settling is None:
            return columns
        return np.column_stack([columns, np.exp(-(places - self.onset).clip(0) / self.settling)])

    def sustained(self, plain: Floats, places: Integers) -> Floats:
        return (plain[:, :1] - self.centre) * self.responses(np.array(self.windows[-1:]))

    def responses(self, delays: Integers) -> Floats:
        """Return (delays, width): the columns so long after the covariate rose by 1 for good."""
        arrived = np.minimum((delays[:, None] + 1) / self.windows, 1)
        responses = (arrived - self.overlaps) * self.sizes
        return np.pad(responses, [(0, 0), (0, self.width - len(self.windows))])


def _spaced(longest: int, count: int) -> Integers:
    return np.unique(np.geomspace(2, longest, count).round().astype(np.int64))
