"""What each group of a fit's methods builds on."""

from functools import cached_property

from longwave._posterior.checks.assessment import assess
from longwave._posterior.record import Assessment, Record


class Questions:
    def __init__(self, record: Record, assessment: Assessment | None = None) -> None:
        self._record = record
        self._known_assessment = assessment

    @cached_property
    def _assessment(self) -> Assessment:
        return self._known_assessment or assess(self._record)
