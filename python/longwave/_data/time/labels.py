"""The type of a pandas index, apart from its values: turns labels into ticks and back."""

from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time.rulers import Ticks
from longwave._data.time.units import TICKS_PER_SECOND


@dataclass(frozen=True)
class LabelType:
    """How ticks are shown. The field names are written to saved fits, so they never change."""

    kind: str  # "number", "date", "period" or "duration"
    name: str | None = None
    resolution: str = "s"
    zone: str | None = None
    wall_clock: bool = False  # Ticks are local time, so that a day can have 23 or 25 hours.
    frequency: str | None = None

    @property
    def is_dated(self) -> bool:
        return self.kind in ("date", "period")

    @property
    def ticks_per_second(self) -> int:
        return TICKS_PER_SECOND[self.resolution]

    @property
    def ticks_per_day(self) -> int:
        return 86400 * self.ticks_per_second

    def ticks(self, index: Any) -> Ticks:
        if self.kind == "number":
            return np.asarray(index, np.int64 if index.dtype.kind in "iu" else np.float64)
        if self.kind == "period":
            index = index.asfreq(self.resolution, how="start")
        elif self.wall_clock:
            index = index.tz_localize(None)
        return np.asarray(index.asi8)

    def index(self, ticks: Ticks) -> pd.Index:
        if self.kind == "number":
            return pd.Index(ticks, name=self.name)
        if self.kind == "duration":
            return pd.TimedeltaIndex(ticks.astype(f"m8[{self.resolution}]"), name=self.name)
        if self.kind == "period":
            fine: Any = pd.PeriodIndex.from_ordinals(ticks, freq=self.resolution, name=self.name)
            return pd.PeriodIndex(fine.asfreq(self.frequency))
        dates = pd.DatetimeIndex(ticks.astype(f"M8[{self.resolution}]"), name=self.name)
        if self.zone is None:
            return dates
        if self.wall_clock:
            summer = np.ones(len(dates), bool)
            return dates.tz_localize(self.zone, ambiguous=summer, nonexistent="shift_forward")
        return dates.tz_localize("UTC").tz_convert(self.zone)


def label_type(index: pd.Index) -> LabelType:
    """Return the type of a numeric, date, period or duration index."""
    name = index.name if isinstance(index.name, str) else None
    if isinstance(index, pd.DatetimeIndex):
        return LabelType("date", name, index.unit, _zone_name(index.tz))
    if isinstance(index, pd.TimedeltaIndex):
        return LabelType("duration", name, index.unit)
    if isinstance(index, pd.PeriodIndex):
        frequency = str(index.freqstr)
        fine = frequency.lstrip("0123456789")
        return LabelType(
            "period", name, fine if fine in TICKS_PER_SECOND else "s", frequency=frequency
        )
    return LabelType("number", name)


def _zone_name(zone: tzinfo | None) -> str | None:
    if zone is None:
        return None
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return str(name)
    if "zoneinfo/" in (path := getattr(zone, "_filename", "")):  # dateutil keeps only the path.
        return "dateutil/" + str(path).rpartition("zoneinfo/")[2]
    offset = zone.utcoffset(None)
    if not offset:
        return "UTC"
    minutes = round(offset.total_seconds() / 60)
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
