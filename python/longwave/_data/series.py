"""The checked series on its time grid, which every entry point starts from."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from longwave._data.attached import Attached, Events
from longwave._data.censoring import Signs, censoring, refuse_limits
from longwave._data.family import Family
from longwave._data.faults import Status, UnfitError
from longwave._data.frames import time_among
from longwave._data.labelled import as_labelled, describe_row, is_positional, labels_of
from longwave._data.time import TimeGrid, regularize
from longwave._data.time.number_dates import COUNTS
from longwave._data.time.source import Source
from longwave._data.values import as_errors, as_values, check_informative
from longwave._support.advice import shown
from longwave._support.arrays import Flags, Floats, Integers
from longwave._support.checks import check_number
from longwave._support.limits import LARGEST, MIN_POINTS

_NO_WEIGHT = 1e-250


@dataclass(frozen=True)
class Rows:
    """Where the rows of the user's input lie on the time grid. `labels` is their index, if any.

    Rows at uneven times can share a position, whose value is their mean with these `weights`.
    """

    grid: TimeGrid
    positions: Integers
    labels: "pd.Index[Any] | None" = None
    weights: Floats | None = None
    # The fewest points with a value that can be fitted.
    fewest: int = MIN_POINTS

    @classmethod
    def place(
        cls,
        time: object,
        labels: "pd.Index[Any] | None",
        count: int,
        *,
        form: str | None = None,
        X: object = None,
    ) -> "Rows":
        """Find the grid that `time`, or else the labels, imply. A file wrote labels in `form`."""
        if time is None and (labels is None or is_positional(labels)):
            time = time_among(X)
        if time is None:
            times = pd.RangeIndex(count) if labels is None else labels
            _refuse_shuffled_row_numbers(times)
            source = Source("`y.index`")
            return cls(*regularize(times, source, form=form, uneven=True), labels)
        grid, positions = regularize(time, uneven=True)
        if form in COUNTS and grid.written_as is None:
            grid = replace(grid, written_as=form)
        if len(positions) != count:
            raise ValueError(
                f"time has {len(positions):,} entries and y has {count:,}; the lengths must match."
            )
        return cls(grid, positions, labels)

    @cached_property
    def are_shared(self) -> bool:
        return self.grid.is_chosen and bool(np.bincount(self.positions).max() > 1)

    def on_grid(self, values: Floats) -> Floats:
        """Spread values, with the rows along their last axis, over the grid. The rest is NaN."""
        placed = np.full((*values.shape[:-1], self.grid.size), np.nan)
        if not self.are_shared:
            placed[..., self.positions] = values
            return placed
        weights = ~np.isnan(values) * (1.0 if self.weights is None else self.weights)
        totals, sums = np.zeros((2, *placed.shape))
        np.add.at(totals.T, self.positions, weights.T)
        shares = weights / np.maximum(totals[..., self.positions], 1e-300)
        np.add.at(sums.T, self.positions, (shares * np.where(weights > 0, values, 0)).T)
        return np.where(totals > 0, sums, placed)

    def series(
        self, values: Floats, errors: Floats | None, exposure: Floats | None = None, **about: Any
    ) -> "CheckedSeries":
        """Lay informative values, and their known errors, on the grid."""
        rows, observed = self, ~np.isnan(values)
        if exposure is not None:
            about["exposure"] = exposure = self._relative(exposure, observed)
            values = values / exposure
        if errors is not None:
            faulty = observed & ~((errors >= 0) & (errors < LARGEST))
            if faulty.any():
                row = int(faulty.argmax())
                raise UnfitError(
                    f"sigma is {errors[row]:g} in {describe_row(row, self.labels)}, where y is "
                    "observed; give a standard deviation of zero or more there.",
                    Status.BAD_SIGMA,
                )
        if self.are_shared:
            unit = np.ptp(values[observed])  # Keeps the squares in range.
            weights = 1.0 if errors is None else 1 / np.maximum((errors / unit) ** 2, 1e-30)
            # A row with no value counts only at a point that has no other, for its covariates.
            rows = replace(self, weights=(weights := np.where(observed, weights, _NO_WEIGHT)))
            if errors is not None:
                errors = unit / np.sqrt(np.bincount(self.positions, weights))[self.positions]
            name = "y, averaged where its times are close,"
            check_informative(rows.on_grid(values), name, least=self.fewest)
            about["shared_values"] = values
        errors = None if errors is None else rows.on_grid(np.where(observed, errors, np.nan))
        return CheckedSeries(rows, rows.on_grid(values), errors, **about)

    def _relative(self, exposure: Floats, observed: Flags) -> Floats:
        if (faulty := observed & ~(exposure > 0)).any():
            row = int(faulty.argmax())
            raise UnfitError(
                f"exposure is {exposure[row]:g} in {describe_row(row, self.labels)}, where y is "
                "observed; give a positive one, or make y missing there.",
                Status.OUT_OF_RANGE,
            )
        return np.where(observed, exposure / exposure[observed].mean(), 1)


class Stretch(NamedTuple):
    """Grid points that hold no measurement, because they are "stuck" or "interpolated"."""

    start: int
    stop: int
    kind: str


@dataclass(frozen=True)
class CheckedSeries:
    """`y` and its known errors `sigma` cover the whole grid, in the user's units, with NaN in gaps.

    The outliers at `left_out` and the `stalled` stretches count as gaps. `notes` say what was
    assumed in reading the series, and `events` are the steps, bends and decays that its file lists.
    `censored` has, for each input row, -1 if its value is an upper limit and +1 if a lower one.
    `stat` is what the reader took of each bin, one of `attached.STATS`.
    `exposure` is each row's, over their mean, and `y` is already divided by it.
    """

    rows: Rows
    y: Floats
    sigma: Floats | None = None
    left_out: Integers = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    name: Hashable = None
    units: str | None = None
    notes: tuple[str, ...] = ()
    stalled: tuple[Stretch, ...] = ()
    transform: str | None = None
    events: Events = field(default_factory=dict)
    censored: Signs | None = None
    stat: str | None = None
    exposure: Floats | None = None
    # By row, and only where some rows share a point.
    shared_values: Floats | None = None
    family: Family = field(default_factory=Family)

    @property
    def grid(self) -> TimeGrid:
        return self.rows.grid

    @property
    def title(self) -> str | None:
        """The name, if it is fit for a sentence."""
        return self.name if isinstance(self.name, str) and self.name.strip() else None

    @property
    def by_row(self) -> Floats:
        return self.y[self.rows.positions] if self.shared_values is None else self.shared_values

    def standardized(self, values: Floats) -> Floats:
        """Return values in the units of `y` on the scale of `values`."""
        with np.errstate(divide="ignore"):
            modelled = values if self.transform is None else np.log(np.maximum(values, 0))
        return (modelled - self.centre) / self.scale

    @cached_property
    def modelled(self) -> Floats:
        """`y` on the scale that is fitted."""
        return self.y if self.transform is None else np.log(self.y)

    def restored(self, modelled: Floats) -> Floats:
        """Return values on the scale that is fitted in the units of `y`."""
        with np.errstate(over="ignore"):
            return modelled if self.transform is None else np.exp(modelled)

    @cached_property
    def span(self) -> slice:
        """From the first measurement to the last: the part that is fitted."""
        seen = self.used.copy()
        seen[self.left_out] = True
        return slice(int(seen.argmax()), len(seen) - int(seen[::-1].argmax()))

    @cached_property
    def span_grid(self) -> TimeGrid:
        return self.grid.window(self.span.start, self.span.stop)

    @cached_property
    def used(self) -> Flags:
        """Which points of the grid are learned from."""
        used = ~np.isnan(self.y)
        used[self.left_out] = False
        for start, stop, _ in self.stalled:
            used[start:stop] = False
        return used

    @cached_property
    def used_rows(self) -> Flags:
        used = self.used[self.rows.positions]
        return used if self.rows.weights is None else used & (self.rows.weights > _NO_WEIGHT)

    @cached_property
    def places(self) -> Integers:
        """Where each of the `used_rows` lies in the span."""
        return np.asarray(self.rows.positions[self.used_rows] - self.span.start)

    @property
    def values(self) -> Floats:
        """The span as `(modelled - centre) / scale`, with NaN where a point is not used."""
        return self._standardized[0]

    @property
    def centre(self) -> float:
        return self._standardized[1]

    @property
    def scale(self) -> float:
        return self._standardized[2]

    @property
    def errors(self) -> Floats | None:
        """The known errors of `values`."""
        if self.sigma is None:
            return None
        return (self.sigma / (1 if self.transform is None else self.y))[self.span] / self.scale

    def refuse_gaps(self, advice: str) -> None:
        """Raise if a point inside the record is missing, ending the sentence with `advice`."""
        if (gaps := np.flatnonzero(~self.used[self.span])).size:
            raise ValueError(
                f"y has gaps ({len(gaps):,} missing, the first at time "
                f"{self.span_grid.label(int(gaps[0]))}); {advice}."
            )

    def scaled(self, name: str, value: object) -> float | None:
        """Return an optional positive size, given in the units of y, in those of `values`."""
        if value is None:
            return None
        size = check_number(name, value)
        if size <= 0:
            raise ValueError(f"{name} must be positive, not {shown(value)}.")
        return min(max(size / self.scale, 1e-100), 1e100)

    def to_rows(self, curve: Floats) -> "Floats | pd.Series[float]":
        """Return a curve over the span at the caller's rows, labelled as y was; NaN where y is."""
        rows, labels = np.full(len(self.used_rows), np.nan), self.rows.labels
        rows[self.used_rows] = curve[self.places]
        return rows if labels is None else pd.Series(rows, labels, name=self.name)

    @cached_property
    def _standardized(self) -> tuple[Floats, float, float]:
        used = self.used[self.span]
        if used.all():
            return standardized(self.modelled[self.span])
        values = np.full(len(used), np.nan)
        values[used], centre, scale = standardized(self.modelled[self.used])
        return values, centre, scale


def checked_series(
    y: object,
    time: object,
    *,
    sigma: object = None,
    units: str | None = None,
    X: object = None,
    censored: object = None,
    exposure: object = None,
    takes_limits: bool = False,
) -> CheckedSeries:
    """Check what a user passes as a series, and place it on the grid that its times imply.

    `X` is only searched for a column of times.
    """
    attached = Attached.of(y := as_labelled(y))
    check_informative(values := as_values(y))
    refuse_limits(None if takes_limits else y, X)
    rows = Rows.place(time, labels_of(y), len(values), form=attached.time_format, X=X)
    return rows.series(
        values,
        None if sigma is None else as_errors(sigma, len(values), rows.labels),
        None if exposure is None else as_errors(exposure, len(values), rows.labels, "exposure"),
        name=y.columns[0] if isinstance(y, pd.DataFrame) else getattr(y, "name", None),
        units=((attached.units if units is None else units) or "").strip() or None,
        notes=(*attached.notes, *rows.grid.notes),
        events=attached.events_on(rows.grid, rows.positions, rows.labels),
        censored=censoring(y, censored, values) if takes_limits else None,
        stat=attached.stat,
    )


def standardized(values: Floats) -> tuple[Floats, float, float]:
    """Return values that vary with a mean of 0 and a variance of 1, and their mean and spread."""
    # Dividing by a power of two rounds nothing, and keeps the squares in range.
    size = 2.0 ** (int(np.frexp(max(values.max(), -values.min()))[1]) - 1)
    scaled = values / size
    scaled -= (centre := float(scaled.mean()))
    scaled /= (spread := float(np.sqrt(np.mean(scaled * scaled))))
    return scaled, centre * size, spread * size


def _refuse_shuffled_row_numbers(labels: "pd.Index[Any]") -> None:
    """Sorting or joining tables leaves such an index, and it may or may not be the time."""
    monotonic = labels.is_monotonic_increasing or labels.is_monotonic_decreasing
    if labels.dtype.kind in "iu" and labels.name is None and not monotonic:
        raise ValueError(
            "The index of y holds whole numbers out of order; call sort_index() if they are the "
            "times, or reset_index(drop=True) if the rows are already in order."
        )
