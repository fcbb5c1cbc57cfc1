"""What all the series of a batch share, and the layout of their results."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from longwave import __version__
from longwave._data.series import Rows
from longwave._model.design import Design
from longwave._model.options import Model, Sampling
from longwave._model.terms import Cycle, Term
from longwave._posterior.checks.calendar import candidates

STATISTICS = ("", "_sd", "_lower", "_upper")
COUNTS = ("n_observed", "n_stalled", "n_outliers")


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
    def possible_cycles(self) -> list[Cycle]:
        """The calendar cycles that a series is given if they are evident in it."""
        families = candidates(self.design) if self.model.finds_cycles else ()
        return [cycle for _, harmonics in families for cycle in harmonics]

    @cached_property
    def parameters(self) -> list[str]:
        """Those that every series has."""
        noise = self.model.noise
        assert noise is not None
        shown = [name for name, hidden in zip(noise.names, noise.hidden, strict=True) if not hidden]
        has_jumps = self.model.trend in ("wavelet", "piecewise")
        slopes = ["slope"] * self.has_slope + ["net_slope"] * has_jumps
        return slopes + shown + self._named(self.design.terms)

    @cached_property
    def occasional(self) -> list[str]:
        """The columns that only some series fill."""
        return _summaries(self._named(self.possible_cycles))

    @cached_property
    def columns(self) -> dict[str, int]:
        """The places of the numbers in a series' row of results."""
        names = [*_summaries(self.parameters), *self.occasional]
        names += ["ess_bulk", "r_hat", "slope_p", *COUNTS, "status"]
        return {name: place for place, name in enumerate(names)}

    def _named(self, terms: Iterable[Term]) -> list[str]:
        return [
            name
            for term in terms
            for name in term.parameters(np.ones((len(term.column_names), 1)), self.rows.grid)
        ]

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


def _summaries(parameters: list[str]) -> list[str]:
    return [name + suffix for name in parameters for suffix in STATISTICS]
