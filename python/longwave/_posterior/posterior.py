"""What a fit learned, for the standardised series and with time in grid steps."""

from dataclasses import dataclass, field, fields
from functools import cached_property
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
class Latent:
    """The model's own Gaussian parts in each kept draw, where a curve or a bound lies between them
    and what is seen. `skew` holds the fields of cpp/family/family.hpp's, and `spread` is the
    noise's root mean square.
    """

    skew: Floats
    coefficients: Floats
    spread: Floats
    trend: Singles
    jumps: Events
    bends: Events


def _none() -> Singles:
    return np.empty((0, 0), np.float32)


@dataclass(frozen=True)
class Posterior:
    """Scalars have a row for every draw, chain after chain; the rest, one for each that is `kept`.

    Curves and positions refer to the fitted span. The trend is free if it has draws. With `latent`
    parts, the rest is about the mean of what is seen.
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
    widening: Singles = field(default_factory=_none)
    latent: Latent | None = None
    # The Gaussian noise at each point, without wild points. Empty if y less the mean will do.
    latent_noise: Singles = field(default_factory=_none)
    # The noise was learned in steps of this many points.
    stride: int = 1
    diagnostics: Diagnostics | None = None
    engine: str = "chain"
    # None in a fit from before this was saved.
    has_tree: bool | None = False
    # The first release drew jumps, and saved the trend without naming them.
    has_lost_jumps: bool = False
    # In a network, `noise` is only the site's own.
    shares_noise: bool = False

    @classmethod
    def from_core(cls, found: dict[str, Any]) -> "Posterior":
        diagnostics = Diagnostics(**{f.name: found.pop(f.name) for f in fields(Diagnostics)})
        found |= {name: found[name].sum(axis=1) for name in ("level", "slope")}
        found |= {name: Events(*found[name]) for name in ("jumps", "bends", "wild_points")}
        found["net_slope"] = found["net_slope"].ravel()
        own = {f.name: found.pop(f"latent_{f.name}") for f in fields(Latent)}
        own |= {name: Events(*own[name]) for name in ("jumps", "bends")}
        latent = Latent(**own | {"spread": own["spread"].ravel()}) if own["skew"].size else None
        return cls(**found, latent=latent, diagnostics=diagnostics)

    @property
    def has_free_trend(self) -> bool:
        return bool(self.trend_mean.size)

    @property
    def is_steady(self) -> bool:
        """Whether the noise has one size throughout."""
        return not (self.loudness.size or self.season.size or self.widening.size)

    @cached_property
    def kept_rows(self) -> Integers:
        """Each draw's row among the kept ones. Any other's is out of range."""
        rows = np.full(self.level.size, self.kept.size)
        rows[self.kept] = np.arange(self.kept.size)
        return rows

    def mean_wild_points(self, length: int) -> Floats:
        """Return, on average over the draws, what was set aside at each point."""
        if not self.kept.size:
            return np.zeros(length)
        return (
            np.bincount(self.wild_points.positions, self.wild_points.sizes, length) / self.kept.size
        )
