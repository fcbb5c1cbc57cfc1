"""What a network's figures show, in Python and in R alike."""

import numpy as np
import pandas as pd

from longwave._posterior.curves import average_curve
from longwave._posterior.mean import Mean
from longwave._posterior.observations import Observations
from longwave._present.clauses import trend
from longwave._present.clauses.voice import Voice
from longwave._present.estimates import Estimate
from longwave._support.arrays import Floats, means_by_place
from longwave._tools.network.record import NetworkRecord


def headline(network: NetworkRecord, level: float) -> str:
    if not network.has_mixed:
        return "Not to be relied on: the chains have not mixed"
    return next(trend.slope(Voice(network.region, level))).said("The region", briefly=True)


def series_label(network: NetworkRecord) -> str:
    return ", ".join(filter(None, [network.region.data.title, network.region.data.units]))


def at_one_level(network: NetworkRecord) -> Floats:
    """Return (sites, grid): each series less its terms, with its trend at the region's level."""
    centre, sites = average_curve(Mean.of_trend(network.region)), []
    for record in network.sites.values():
        own, span = Mean.of_trend(record), record.data.span
        seen, curve = Observations.of(record).adjusted(record), average_curve(own)[span]
        values = means_by_place(seen.places, seen.values, centre.size)
        if record.data.transform:
            sites.append(values / np.mean(curve / centre[span]))
        else:
            sites.append(values - np.mean(curve - centre[span]))
    return np.array(sites)


def regional_slope(network: NetworkRecord, level: float) -> Estimate:
    return Voice(network.region, level).estimate(network.draws["slope"])


def site_slopes(network: NetworkRecord, level: float) -> dict[object, Estimate]:
    sites = network.sites.items()
    return {name: Voice(own, level).estimate(own.draws["slope"]) for name, own in sites}


def aspect(places: pd.DataFrame) -> float:
    """Return how much longer a unit north is than one east."""
    if not places.columns[1].lower().startswith("lat"):
        return 1
    return float(1 / max(np.cos(np.radians(places.iloc[:, 1].mean())), 0.1))
