"""What all the series of a batch share, and the layout of their results."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from longwave import __version__
from longwave._data.time import TimeGrid
from longwave._model.design import Design
from longwave._model.noise import Noise
from longwave._model.options import Model, Sampling

STATISTICS = ("", "_sd", "_lower", "_upper")


class Parameter(NamedTuple):
    """In the user's units it is the core's value times `factor` and the series' scale**`power`."""

    name: str
    core_name: str
    power: int
    factor: float = 1.0


@dataclass(frozen=True)
class Plan:
    """Plain data, so that it can be sent to another process."""

    grid: TimeGrid
    positions: NDArray[np.int64]
    design: Design
    model: Model
    noise: Noise
    sampling: Sampling
    robust: bool
    level: float
    checkpoint: Path | None

    @property
    def has_slope(self) -> bool:
        return self.model.trend != "constant"

    @cached_property
    def cycle_terms(self) -> list[tuple[int, bool, float]]:
        """Each cycle's first column in the design, whether it alternates, and its first angle."""
        column, terms = len(self.design.layout.covariates), []
        for cycle in self.design.layout.cycles:
            terms.append((column, cycle.alternates, cycle.start))
            column += cycle.width
        return terms

    @cached_property
    def parameters(self) -> list[Parameter]:
        noise, layout = self.noise, self.design.layout
        shapes = ["d"] * (noise.fixed_d is None)
        shapes += [f"ar{order + 1}" for order in range(noise.ar_order)]
        shapes += [f"ma{order + 1}" for order in range(noise.ma_order)]
        variances = ["sigma2"] + ["sigma2_white"] * noise.plus_white
        found = [Parameter("slope", "slope", 1, 1 / self.grid.step)] * self.has_slope
        found += [Parameter(name, name, 0) for name in shapes]
        found += [Parameter(name, name, 2) for name in variances]
        for k, name in enumerate(layout.covariates):
            found.append(Parameter(f"beta[{name}]", f"beta[{k}]", 1))
        for k, cycle in enumerate(layout.cycles):
            found.append(Parameter(f"amplitude[{cycle.label}]", f"amplitude[{k}]", 1))
            found.append(Parameter(f"phase[{cycle.label}]", f"phase[{k}]", 0))
        for k, step in enumerate(layout.steps, len(layout.names) - len(layout.steps)):
            found.append(Parameter(f"step[{step.label}]", f"beta[{k}]", 1))
        return found

    @cached_property
    def columns(self) -> list[str]:
        """The numbers in a series' row of results; all but the last three come from the core."""
        summaries = [each.name + suffix for each in self.parameters for suffix in STATISTICS]
        return [*summaries, "ess_bulk", "r_hat", "slope_p", "n_observed", "n_outliers", "status"]

    @cached_property
    def fingerprint(self) -> bytes:
        """A digest of everything, but the series themselves, that results depend on."""
        settings = (
            __version__,
            self.model,
            replace(self.sampling, threads=1),
            (self.robust, self.level, self.grid.size),
            (self.parameters, self.cycle_terms, self.columns),
        )
        digest = hashlib.sha256(repr(settings).encode())
        digest.update(self.positions.tobytes())
        digest.update(self.design.matrix.tobytes())
        return digest.digest()
