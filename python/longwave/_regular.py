"""One series placed on its regular time grid, and the way back to the caller's rows."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._core.shrinkage import LevelBasis
from longwave._data.time import TimeGrid, regularize
from longwave._data.values import Floats, as_values, check_informative, labels_of
from longwave._support.checks import check_choice, check_number
from longwave._support.limits import MIN_POINTS

_SHORT = 128


@dataclass(frozen=True)
class RegularSeries:
    """The caller's y is `centre + unit * values`.

    `values` runs from the first observation to the last, with NaN in the gaps and a range of about
    1, so that no square overflows. The caller's `observed` rows lie at `positions` in it.
    """

    values: Floats
    centre: float
    unit: float
    observed: NDArray[np.bool_]
    positions: NDArray[np.int64]
    grid: TimeGrid
    labels: "pd.Index[Any] | None"
    name: Hashable

    @property
    def has_gaps(self) -> bool:
        return len(self.positions) < len(self.values)

    def refuse_gaps(self, advice: str) -> None:
        """Raise if a point inside the record is missing, ending the sentence with `advice`."""
        if self.has_gaps:
            gaps = np.flatnonzero(np.isnan(self.values))
            raise ValueError(
                f"y has gaps ({len(gaps):,} missing, the first at time "
                f"{self.grid.label(int(gaps[0]))}); {advice}."
            )

    def scaled(self, name: str, value: object) -> float | None:
        """Return an optional positive size, given in the units of y, in those of `values`."""
        if value is None:
            return None
        size = check_number(name, value)
        if size <= 0:
            raise ValueError(f"{name} must be positive, not {value!r}.")
        return min(max(size / self.unit, 1e-100), 1e100)

    def to_rows(self, curve: Floats) -> "Floats | pd.Series[float]":
        """Return a curve on the grid at the caller's rows, labelled as y was; NaN where y is."""
        rows = np.full(len(self.observed), np.nan)
        rows[self.observed] = curve[self.positions]
        return rows if self.labels is None else pd.Series(rows, self.labels, name=self.name)


def regular_series(y: object, time: object, *, least: int = MIN_POINTS) -> RegularSeries:
    """Place `y` on the grid that `time`, or else its index, implies."""
    given, labels = as_values(y), labels_of(y)
    check_informative(given, least=least)
    if time is not None:
        grid, positions = regularize(time)
        if len(positions) != len(given):
            raise ValueError(
                f"time has {len(positions):,} values and y has {len(given):,}; they must match."
            )
    elif labels is None:
        grid, positions = regularize(pd.RangeIndex(len(given)))
    else:
        refuse_shuffled_row_numbers(labels)
        grid, positions = regularize(labels, name="the index of y")
    observed = ~np.isnan(given)
    positions = positions[observed]
    first, last = int(positions.min()), int(positions.max())
    positions -= first
    values = np.full(last - first + 1, np.nan)
    values[positions], centre, unit = standardized(given[observed])
    name = y.columns[0] if isinstance(y, pd.DataFrame) else getattr(y, "name", None)
    grid = grid.window(first, last + 1)
    return RegularSeries(values, centre, unit, observed, positions, grid, labels, name)


def standardized(values: Floats) -> tuple[Floats, float, float]:
    """Return values that vary mapped onto [-1, 1], with the centre and unit of the map."""
    low, high = float(values.min()) / 2, float(values.max()) / 2
    return (values - (low + high)) / (high - low), low + high, high - low


def choose_wavelet(wavelet: str | None, usual: str, n: int, boundary: object) -> str:
    """Return `wavelet`, or else `usual` unless its filters are too long for the interval."""
    if wavelet is not None:
        return wavelet
    return "sym4" if n < _SHORT and boundary == "interval" else usual


def level_basis(n: int, wavelet: object, boundary: object, coarsest: int) -> LevelBasis:
    """Return the transform of n points that leaves about 2^coarsest scaling coefficients."""
    if not isinstance(wavelet, str):
        raise ValueError(f"wavelet must be a name such as 'sym8', not {wavelet!r}.")
    periodic = check_choice("boundary", boundary, ("interval", "periodic")) == "periodic"
    return LevelBasis(n, wavelet, periodic, coarsest)


def refuse_shuffled_row_numbers(labels: "pd.Index[Any]") -> None:
    """Sorting or joining tables leaves such an index, and it may or may not be the time."""
    monotonic = labels.is_monotonic_increasing or labels.is_monotonic_decreasing
    if labels.dtype.kind in "iu" and labels.name is None and not monotonic:
        raise ValueError(
            "The index of y holds whole numbers out of order; call sort_index() if they are the "
            "times, or reset_index(drop=True) if the rows are already in order."
        )
