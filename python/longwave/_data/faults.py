"""Why a series cannot be fitted: an error for one series, and a status among many."""

from enum import IntEnum


class Status(IntEnum):
    """The ok, poorly mixed, misfit and wild have results; only the first can stand out."""

    OK = 0
    POORLY_MIXED = 1
    ALL_MISSING = 2
    TOO_SHORT = 3
    CONSTANT = 4
    OUT_OF_RANGE = 5
    BAD_SIGMA = 6
    MISSING_X = 7
    COLLINEAR = 8
    NO_NOISE = 9
    MISFIT = 10
    WILD_VALUES = 11

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ").replace(" x", " X")


class UnfitError(ValueError):
    def __init__(self, message: str, status: Status = Status.COLLINEAR) -> None:
        super().__init__(message)
        self.status = status
