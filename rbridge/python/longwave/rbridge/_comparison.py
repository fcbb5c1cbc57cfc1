"""One row of the cross-check: two results, and the rule that judges them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from longwave._support.arrays import Floats
from longwave.rbridge._session import RFailedError, RUnavailableError, package_version

AGREES, DISAGREES, SKIPPED = "agrees", "DISAGREES", "skipped"


class NotComparableError(Exception):
    """R's result shows that its method does not suit the series. longwave's never decides this."""


@dataclass(frozen=True)
class Row:
    what: str
    series: str
    package: str
    version: str | None
    measure: str
    difference: float
    tolerance: float
    verdict: str
    remark: str


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """`difference` and `remark` take longwave's result and then R's."""

    what: str
    series: str
    package: str
    ours: Callable[[], Floats]
    theirs: Callable[[], Floats]
    measure: str
    difference: Callable[[Floats, Floats], float]
    tolerance: float
    remark: Callable[[Floats, Floats], str] = lambda _ours, _theirs: ""

    def run(self) -> Row:
        version = None
        try:
            version = package_version(self.package)
            theirs = self.theirs()
        except (RUnavailableError, RFailedError, NotComparableError) as reason:
            return self._row(version, np.nan, SKIPPED, str(reason))
        return self.judge(self.ours(), theirs, version)

    def judge(self, ours: Floats, theirs: Floats, version: str) -> Row:
        if ours.shape != theirs.shape:
            shapes = f"longwave's result has shape {ours.shape}, and R's {theirs.shape}."
            return self._row(version, np.nan, DISAGREES, shapes)
        with np.errstate(all="ignore"):
            difference = float(self.difference(ours, theirs))
            remark = self.remark(ours, theirs)
        # Written so that NaN disagrees.
        verdict = AGREES if difference <= self.tolerance else DISAGREES
        return self._row(version, difference, verdict, remark)

    def _row(self, version: str | None, difference: float, verdict: str, remark: str) -> Row:
        return Row(
            self.what,
            self.series,
            self.package,
            version,
            self.measure,
            difference,
            self.tolerance,
            verdict,
            remark,
        )


def largest_error(ours: Floats, theirs: Floats) -> float:
    """Return the largest difference, relative to the largest of R's values."""
    return float(np.abs(ours - theirs).max() / np.abs(theirs).max())
