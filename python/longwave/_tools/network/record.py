"""Everything that a fitted network consists of."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from longwave._posterior.checks.assessment import assess
from longwave._posterior.record import Assessment, Record
from longwave._posterior.summary import Sampled
from longwave._support.arrays import Floats
from longwave._support.wording import quoted
from longwave._tools.network.sites import LeftOut


@dataclass(frozen=True)
class NetworkRecord(Sampled):
    """Arrays by site follow `sites`. Slopes are in the modelled units, for each unit of time.

    A site's jumps and bends in each draw are its own, and then the region's within its span.
    """

    # Of all that were given, fitted or not.
    names: "pd.Index[Any]"
    sites: dict[Hashable, Record]
    left_out: dict[Hashable, LeftOut]
    # Its series is the regional trend plus the noise that goes with that.
    region: Record
    # By draw, and (draws, sites): the spread of the own slopes, and each less the regional one.
    spread: Floats
    departures: Floats
    # Posterior means, by site.
    loadings: Floats
    shares: Floats
    # (sites, grid)
    filled: Floats
    factors: int
    # How often a block of values was drawn less exactly than it should be.
    unsolved: int
    notes: tuple[str, ...]
    coordinates: pd.DataFrame | None = None
    call: str = ""
    assessments: dict[Hashable, Assessment] = field(default_factory=dict)

    def key(self, site: object) -> Hashable:
        """Return the name of a fitted site, which may be given as text."""
        names = {str(name): name for name in self.names}
        if (name := names.get(str(site), self)) is self:
            raise ValueError(f"There is no site {site!r}; give one of {quoted(self.names)}.")
        if name in self.left_out:
            raise ValueError(f"Site {site!r} was left out: {self.left_out[name].reason}")
        return name  # type: ignore[no-any-return]

    def assessment(self, name: Hashable) -> Assessment:
        if name not in self.assessments:
            found = assess(self.sites[name])
            found.notes.append(
                "The site was fitted in a network. Its trend includes the region's, and the "
                "noise's parameters describe only the noise of its own."
            )
            self.assessments[name] = found
        return self.assessments[name]

    @cached_property
    def draws(self) -> dict[str, Floats]:
        """Arrays (chains, draws)."""
        own = self.region.draws
        slopes = {name: own[name] for name in ("slope", "net_slope") if name in own}
        spread = self.spread.reshape(own["slope"].shape)
        spread.flags.writeable = False
        return slopes | {"slope_spread": spread}
