"""What a fit says of the peak that flexible noise may have (cpp/noise/swing.hpp)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from longwave._posterior.changes import PROBABLE
from longwave._posterior.record import Record

# A broader one is only a shoulder, where the spectrum falls steeply. It has no period to name.
_WIDEST_PEAK = 0.75


@dataclass(frozen=True)
class Swing:
    """Its median period and 95% interval, in the record's unit of time."""

    period: float
    lower: float
    upper: float
    probability: float

    @classmethod
    def of(cls, record: Record, min_probability: float = PROBABLE) -> Self | None:
        if not record.noise.is_flexible:
            return None
        values = dict(zip(record.noise.names, record.posterior.noise.T, strict=True))
        peaked = (values["swing_strength"] > 0) & (values["log_swing_width"] < np.log(_WIDEST_PEAK))
        if (probability := float(peaked.mean())) < min_probability:
            return None
        step = record.posterior.stride * record.data.grid.step
        periods = 2 * np.pi * step * np.exp(-values["log_swing_angle"][peaked])
        period, lower, upper = np.quantile(periods, [0.5, 0.025, 0.975]).tolist()
        return cls(period, lower, upper, probability)
