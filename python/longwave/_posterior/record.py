"""Everything that a fit consists of, as plain data."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._data.time import TimeGrid
from longwave._model.design import Design
from longwave._model.noise import Noise
from longwave._model.options import Model

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Data:
    """The series on its whole grid, in the user's units, with NaN in the gaps.

    `positions` places each row of the input on the grid. The points at `left_out` are outliers
    that were treated as gaps. `notes` say what was assumed in reading the series.
    """

    grid: TimeGrid
    positions: Integers
    y: Floats
    sigma: Floats | None
    left_out: Integers
    name: str | None
    units: str | None
    notes: tuple[str, ...] = ()

    @cached_property
    def span(self) -> slice:
        """From the first observation to the last: the part that is fitted."""
        seen = ~np.isnan(self.y)
        return slice(int(seen.argmax()), len(seen) - int(seen[::-1].argmax()))

    @cached_property
    def used(self) -> NDArray[np.bool_]:
        """Which points of the grid the fit learns from."""
        used = ~np.isnan(self.y)
        used[self.left_out] = False
        return used


@dataclass(frozen=True)
class Scaling:
    """The core sees `(y - centre) / scale`."""

    centre: float
    scale: float

    @classmethod
    def of(cls, data: Data) -> "Scaling":
        values = data.y[data.used]
        return cls(float(values.mean()), float(values.std()))

    def values(self, data: Data) -> Floats:
        return np.where(data.used, (data.y - self.centre) / self.scale, np.nan)[data.span]

    def sigma(self, data: Data) -> Floats | None:
        return None if data.sigma is None else data.sigma[data.span] / self.scale


@dataclass(frozen=True)
class TrendDraws:
    """Draws (kept, n) of a wavelet trend, which of all the draws they are, and its mean."""

    draws: NDArray[np.float32]
    index: Integers
    mean: Floats


@dataclass(frozen=True)
class Record:
    """A finished fit. `draws`, each (chains, draws), and `trend` are in the core's units."""

    data: Data
    design: Design
    model: Model
    noise: Noise
    noise_comparison: pd.DataFrame | None
    scaling: Scaling
    seed: int
    warmup: int
    draws: dict[str, Floats]
    trend: TrendDraws | None

    @cached_property
    def coefficients(self) -> Floats:
        """(all draws, design columns), in the core's units."""
        columns = [self.draws[f"beta[{k}]"] for k in range(len(self.design.centres))]
        return np.array(columns).reshape(len(columns), self.draws["_level"].size).T

    @cached_property
    def slopes(self) -> Floats:
        """(all draws,) the trend's overall slope per grid step, in the core's units."""
        return self.draws.get("slope", np.zeros_like(self.draws["_level"])).ravel()

    def effects(self) -> Floats:
        """Return the mean effect of covariates, cycles and steps on the grid, in y's units."""
        return self.design.matrix @ self.coefficients.mean(axis=0) * self.scaling.scale


@dataclass(frozen=True)
class Assessment:
    """What was found on checking a fit. `scales` is the variance by octave, in y's units."""

    warnings: list[str]
    scales: pd.DataFrame | None
