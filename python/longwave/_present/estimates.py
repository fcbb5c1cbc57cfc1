"""Numbers and units as the report and the figures show them."""

from dataclasses import dataclass, replace

import numpy as np

from longwave._data.series import CheckedSeries
from longwave._data.time.units import SECONDS, parse_length
from longwave._posterior.summary import describe
from longwave._posterior.swing import Swing
from longwave._support.arrays import Floats
from longwave._support.wording import rounded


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

    @classmethod
    def of_ratio(cls, draws: Floats, level: float) -> "Estimate":
        """Ratios have long tails, so quantiles stand for the mean and the spread too."""
        low, middle, high = np.quantile(draws, [0.16, 0.5, 0.84]).tolist()
        return replace(cls.of(draws, level), mean=middle, sd=(high - low) / 2)

    def show(self, value: float) -> str:
        return rounded(value, self.sd)

    def __str__(self) -> str:
        return self.show(self.mean)

    @property
    def sign(self) -> int:
        """Zero if the interval holds zero."""
        return (self.lower > 0) - (self.upper < 0)

    @property
    def unsigned(self) -> "Estimate":
        """Its size, for a sentence whose verb gives the direction."""
        return self if self.mean >= 0 else Estimate(-self.mean, self.sd, -self.upper, -self.lower)

    @property
    def interval(self) -> str:
        return f"{self.show(self.lower)} to {self.show(self.upper)}"


def as_quoted(data: CheckedSeries, changes: Floats) -> Floats:
    """Return changes on the modelled scale as they are quoted: in per cent, after logarithms."""
    return changes if data.transform is None else 100 * np.expm1(np.minimum(changes, 700))


def change_units(data: CheckedSeries) -> str:
    """Return the words, after a space, for what `as_quoted` gives."""
    return " per cent" if data.transform else f" {data.units}" if data.units else ""


def slope_units(data: CheckedSeries) -> str:
    """Return words such as "mm per year"."""
    per = "unit of time" if data.grid.unit == "unit" else data.grid.unit
    return f"{change_units(data)} per {per}".strip()


def modelled_slope_units(data: CheckedSeries) -> str:
    """The same for a slope as it is drawn, and not in per cent."""
    units = "natural logarithms" if data.transform else data.units
    return slope_units(replace(data, transform=None, units=units))


def period_in_words(data: CheckedSeries, swing: Swing) -> str:
    """Return words such as "9.6 years (8.8 to 10.5)"."""
    unit, size = data.grid.unit, 1.0
    if unit in SECONDS:
        seconds = swing.period * SECONDS[unit]
        unit = next((u for u in ("year", "day", "hour") if seconds > 0.75 * SECONDS[u]), unit)
        size = SECONDS[unit] / SECONDS[data.grid.unit]
    period, lower, upper = (
        rounded(value / size, (swing.upper - swing.lower) / size)
        for value in (swing.period, swing.lower, swing.upper)
    )
    return period + f" {unit}s" * (unit != "unit") + f" ({lower} to {upper})"


def length_in_words(data: CheckedSeries, length: object) -> str:
    """Return a length of time as it was given, and a bare number with its unit."""
    size, unit = parse_length(length, "window")
    return str(length) if unit else f"{size:g} {data.grid.unit}{'s' * (size != 1)}"


def return_period_in_words(data: CheckedSeries, period: object) -> str:
    """The same for a return period, which is in years if it can be."""
    size, unit = parse_length(period, "period")
    return (
        str(period) if unit else f"{size:g} {data.grid.in_years_if_timed()[1]}{'s' * (size != 1)}"
    )


def with_units(data: CheckedSeries, value: float) -> str:
    return f"{value:g} {data.units or ''}".strip()
