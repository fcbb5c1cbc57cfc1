"""A clause, and the ways of quoting figures and doubts that all clauses share."""

from dataclasses import dataclass

from longwave._posterior.record import Record
from longwave._present.estimates import Estimate, as_quoted, change_units, slope_units
from longwave._support.arrays import Floats
from longwave._support.wording import percent

# What has these probabilities is said plainly, or with "probably". Anything less "may" be so.
SURE, LIKELY = 0.95, 0.8
# More of one kind are summed up, and not quoted one by one.
MOST_QUOTED = 3


@dataclass(frozen=True)
class Clause:
    """Reads `opening`, `subject`, `predicate`. The subject is by default the series.

    `brief` stands for the predicate in a figure's title, which leaves out a clause without one.
    """

    predicate: str
    brief: str = ""
    opening: str = ""
    subject: str = ""

    def said(self, series: str, *, briefly: bool = False) -> str:
        predicate = self.brief if briefly else self.predicate
        return " ".join(filter(None, [self.opening, self.subject or series, predicate]))


@dataclass(frozen=True)
class Voice:
    record: Record
    level: float

    @property
    def units(self) -> str:
        """Those of a change, after a space."""
        return change_units(self.record.data)

    @property
    def slope_units(self) -> str:
        return slope_units(self.record.data)

    def estimate(self, changes: Floats) -> Estimate:
        """Return changes on the modelled scale as they are quoted."""
        return Estimate.of(as_quoted(self.record.data, changes), self.level)

    def interval(self, estimate: Estimate) -> str:
        return f"{percent(self.level)} interval {estimate.interval}"


def chance(probability: float) -> str:
    """A few thousand draws cannot show that something is certain."""
    if probability > 0.99:
        return "over 0.99"
    return "under 0.01" if probability < 0.01 else f"{probability:.2f}"


def hedged(verb: str, probability: float) -> str:
    """`verb` is a regular one, in the past tense."""
    if probability >= SURE:
        return verb
    return f"probably {verb}" if probability >= LIKELY else f"may have {verb}"
