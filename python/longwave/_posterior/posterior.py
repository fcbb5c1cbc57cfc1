"""What a fit learned, for the standardised series and with time in grid steps."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from longwave._support.arrays import Floats, Integers, Singles


@dataclass(frozen=True)
class Events:
    """Jumps or wild points: for each, its row among the kept draws, its place and its size."""

    rows: Integers
    positions: Integers
    sizes: Floats

    def impulses(self, row: int, length: int) -> Floats:
        """Return one kept draw's events as a series."""
        own = slice(*np.searchsorted(self.rows, [row, row + 1]))
        return np.bincount(self.positions[own], self.sizes[own], length).astype(float)


@dataclass(frozen=True)
class Diagnostics:
    """What only the checks on a fresh fit need. cpp/posterior/posterior.hpp describes it."""

    trend_size: Floats
    octave_count: Floats
    octave_fitted: Floats
    octave_observed: Floats
    octave_ratio: Floats
    unsolved_gaps: int


@dataclass(frozen=True)
class Posterior:
    """Scalars have a row for every draw, chain after chain; the rest, one for each that is `kept`.

    Curves and positions refer to the fitted span. The trend is free if it has draws.
    """

    chains: int
    warmup: int
    noise: Floats
    level: Floats
    slope: Floats
    # Empty unless the trend can have jumps.
    net_slope: Floats
    coefficients: Floats
    kept: Integers
    trend_draws: Singles
    trend_mean: Floats
    jumps: Events
    bends: Events
    wild_points: Events
    # The noise's variance over its mean, in equal stretches. None of them if it is steady.
    loudness: Singles
    # As cpp/posterior/posterior.hpp describes them. Either may have no columns.
    outlook: Singles
    season: Singles
    diagnostics: Diagnostics | None = None
    engine: str = "chain"
    # None in a fit from before this was saved.
    has_tree: bool | None = False
    # The first release drew jumps, and saved the trend without naming them.
    has_lost_jumps: bool = False

    @classmethod
    def from_core(cls, found: dict[str, Any]) -> "Posterior":
        diagnostics = Diagnostics(**{f.name: found.pop(f.name) for f in fields(Diagnostics)})
        found |= {name: found[name].sum(axis=1) for name in ("level", "slope")}
        found |= {name: Events(*found[name]) for name in ("jumps", "bends", "wild_points")}
        found["net_slope"] = found["net_slope"].ravel()
        return cls(**found, diagnostics=diagnostics)

    @property
    def has_free_trend(self) -> bool:
        return bool(self.trend_mean.size)

    def mean_wild_points(self, length: int) -> Floats:
        """Return, on average over the draws, what was set aside at each point."""
        if not self.kept.size:
            return np.zeros(length)
        return (
            np.bincount(self.wild_points.positions, self.wild_points.sizes, length) / self.kept.size
        )
