"""Numbers and units as the report and the figures show them."""

from dataclasses import dataclass

from longwave._data.series import CheckedSeries
from longwave._posterior.summary import describe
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

    def show(self, value: float) -> str:
        return rounded(value, self.sd)

    @property
    def interval(self) -> str:
        return f"{self.show(self.lower)} to {self.show(self.upper)}"


def slope_units(data: CheckedSeries) -> str:
    """Return words such as "mm per year"."""
    per = "per unit of time" if data.grid.unit == "unit" else f"per {data.grid.unit}"
    return f"{data.units} {per}" if data.units else per
