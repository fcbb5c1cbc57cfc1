"""Finds the series that cannot be fitted, and why."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from longwave._data.values import check_informative
from longwave._model.identifiability import check_design, check_noise_remains
from longwave._posterior.checks import find_outliers
from longwave._support.limits import MIN_POINTS
from longwave._tools.many.plan import Plan

Floats = NDArray[np.float64]

# Beyond these, a variance in the user's units is not a double-precision number.
_SMALLEST, _LARGEST = 1e-140, 1e140


class Status(IntEnum):
    """Series with the first two statuses have results."""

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

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ").replace(" x", " X")


class Screen:
    """Applies the checks of a single fit, with a status in place of an error."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._unknown_rows = np.isnan(plan.design.matrix).any(axis=1)
        self._last_sound_pattern = np.empty(0, dtype=np.intp)

    def status(self, values: Floats, sigma: Floats | None) -> Status:
        observed = np.flatnonzero(~np.isnan(values))
        if observed.size < MIN_POINTS:
            return Status.TOO_SHORT if observed.size else Status.ALL_MISSING
        largest = np.abs(values[observed]).max()
        if largest > _LARGEST or 0 < largest < _SMALLEST:
            return Status.OUT_OF_RANGE
        if sigma is not None and not ((sigma >= 0) & (sigma < _LARGEST))[observed].all():
            return Status.BAD_SIGMA
        if self._unknown_rows[observed].any():
            return Status.MISSING_X
        failure = Status.CONSTANT
        try:
            check_informative(values)
            failure = Status.COLLINEAR
            if not np.array_equal(observed, self._last_sound_pattern):
                check_design(self._plan.design, self._plan.model, observed)
                self._last_sound_pattern = observed
            failure = Status.NO_NOISE
            check_noise_remains(values, self._plan.design, observed)
        except ValueError:
            return failure
        return Status.OK

    def outliers(self, values: Floats, sigma: Floats | None) -> NDArray[np.intp]:
        """Return the wild points of a series whose status is OK."""
        centre, scale = np.nanmean(values), np.nanstd(values)
        return find_outliers(
            (values - centre) / scale,
            covariates=self._plan.design.filled(slice(None)),
            sigma=None if sigma is None else sigma / scale,
        )
