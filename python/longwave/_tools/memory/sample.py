"""A series made ready for the estimators: on its grid, standardised, less its fitted mean."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from longwave._core import memory as _core
from longwave._core.likelihood import Likelihood
from longwave._core.noise import NoiseModel
from longwave._data.series import CheckedSeries, checked_series
from longwave._model.design import Design, design_for
from longwave._model.identifiability import check_answerable
from longwave._model.spec import Spec
from longwave._support.arrays import Floats
from longwave._support.checks import check_choice

TRENDS = ("constant", "linear")


@dataclass(frozen=True)
class Sample:
    """The stretch from the first observation to the last.

    The series is `centre + scale * (basis @ fitted + residual)`, with straight lines across its
    `gaps`. The design's columns and then the slope's are `means + basis @ triangle`, where the
    columns of `basis` are orthonormal and sum to zero.
    """

    data: CheckedSeries
    design: Design
    trend: str
    centre: float
    scale: float
    means: Floats
    basis: Floats
    triangle: Floats
    fitted: Floats
    residual: Floats
    gaps: NDArray[np.intp]
    _periodograms: dict[int, _core.Periodogram] = field(default_factory=dict, init=False)

    @property
    def size(self) -> int:
        return len(self.residual)

    def noise(self, differences: int = 0) -> Floats:
        """Return the noise, differenced so often and padded with its mean to its first length.

        The mean's columns are refitted to the differences, where least squares is efficient.
        """
        if not differences:
            return self.residual
        values = np.diff(self.residual, differences)
        values -= values.mean()
        values = np.pad(values * np.sqrt(self.size / len(values)), (0, differences))
        basis = self._differenced_basis(differences)
        return np.asarray(values - basis @ (basis.T @ values)) if basis.size else values

    def leverage(self, differences: int, count: int) -> Floats:
        """Return the share of each of the lowest frequencies that fitting the mean has removed."""
        basis = self._differenced_basis(differences) if differences else self.basis
        return sum(
            (_core.Periodogram(column).power()[:count] for column in basis.T), np.zeros(count)
        )

    def _differenced_basis(self, differences: int) -> Floats:
        columns = np.diff(self.basis, differences, axis=0)
        if columns.size:
            directions, sizes, _ = np.linalg.svd(
                columns - columns.mean(axis=0), full_matrices=False
            )
            columns = directions[:, sizes > 1e-12]  # A slope becomes a constant, and drops out.
        return np.pad(columns, ((0, differences), (0, 0)))

    def periodogram(self, differences: int = 0) -> _core.Periodogram:
        if differences not in self._periodograms:
            self._periodograms[differences] = _core.Periodogram(self.noise(differences))
        return self._periodograms[differences]

    def likelihood(self, noise: NoiseModel, *, exact: bool = True) -> Likelihood:
        observed = self.residual.copy()
        observed[self.gaps] = np.nan
        return Likelihood(noise, observed, columns=self.basis, exact=exact)

    def completed(self, fill: Floats) -> "Sample":
        """Return a sample without gaps, whose residuals there are `fill`."""
        residual = self.residual.copy()
        residual[self.gaps] = fill
        residual -= self.basis @ (self.basis.T @ residual)
        return replace(self, residual=residual, gaps=self.gaps[:0])


def prepare(
    y: object, X: object, *, time: object, trend: str, cycles: object, steps: object
) -> Sample:
    """Check what the user gave, as `fit` does, and take out the least-squares mean."""
    check_choice("trend", trend, TRENDS)
    spec = Spec.of({"trend": trend, "cycles": cycles, "steps": steps})
    data, design = design_for(checked_series(y, time, X=X), X, spec)
    return standardise(data, design, trend)


def standardise(data: CheckedSeries, design: Design, trend: str) -> Sample:
    observed = np.flatnonzero(data.used)
    if 3 * (len(design.names) + 2) > 2 * len(observed):
        raise ValueError(
            f"{len(design.names):,} covariates, cycles and steps are too many for "
            f"{len(observed):,} observed points; drop some."
        )
    check_answerable(data, design, has_line=trend == "linear")
    values = data.y[data.span].copy()
    gaps = np.flatnonzero(np.isnan(values))
    if gaps.size:
        values[gaps] = np.interp(gaps + data.span.start, observed, data.y[observed])
    columns = design.filled(data.span)
    if trend == "linear":
        elapsed = (np.arange(len(values)) - (len(values) - 1) / 2) * data.grid.step
        columns = np.column_stack([columns, elapsed])
    means = columns.mean(axis=0)
    basis, triangle = np.linalg.qr(columns - means)

    centre = float(values.mean())
    values -= centre
    fitted = basis.T @ values
    if fitted.size:
        values -= basis @ fitted
    scale = float(values.std())
    return Sample(
        data,
        design,
        trend,
        centre,
        scale,
        means,
        basis,
        triangle,
        fitted / scale,
        values / scale,
        gaps,
    )


def check_power(power: Floats) -> None:
    """Refuse mean squares, of a standardised series, that are mostly rounding error."""
    if 2 * np.count_nonzero(power < 1e-24) >= len(power):
        raise ValueError(
            "y follows an exact pattern, with no noise whose memory could be estimated; "
            "check that it is the right column."
        )
