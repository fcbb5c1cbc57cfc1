"""What all the series of a batch share, and the layout of their results."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from longwave import __version__
from longwave._data.series import Rows
from longwave._model.design import Design
from longwave._model.options import Model, Sampling

STATISTICS = ("", "_sd", "_lower", "_upper")


@dataclass(frozen=True)
class Plan:
    """Plain data, so that it can be sent to another process."""

    rows: Rows
    design: Design
    model: Model
    sampling: Sampling
    robust: bool
    level: float
    checkpoint: Path | None

    @property
    def has_slope(self) -> bool:
        return self.model.trend != "constant"

    @cached_property
    def parameters(self) -> list[str]:
        assert self.model.noise is not None
        of_terms = self.design.parameters(np.ones((len(self.design.names), 1)))
        return ["slope"] * self.has_slope + self.model.noise.names + list(of_terms)

    @cached_property
    def columns(self) -> list[str]:
        """The numbers in a series' row of results."""
        summaries = [name + suffix for name in self.parameters for suffix in STATISTICS]
        return [*summaries, "ess_bulk", "r_hat", "slope_p", "n_observed", "n_outliers", "status"]

    @cached_property
    def fingerprint(self) -> bytes:
        """A digest of everything, but the series themselves, that results depend on."""
        settings = (
            __version__,
            self.model,
            replace(self.sampling, threads=1),
            (self.robust, self.level, self.rows.grid.size, self.rows.grid.step),
            (self.design.terms, self.columns),
        )
        digest = hashlib.sha256(repr(settings).encode())
        digest.update(self.rows.positions.tobytes())
        digest.update(self.design.matrix.tobytes())
        return digest.digest()
