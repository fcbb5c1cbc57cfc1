"""What a network's record says of its sites."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from longwave._model.spec import Sampling
from longwave._model.terms import Step
from longwave._posterior.changes import changes_table
from longwave._posterior.posterior import Events
from longwave._posterior.record import Record
from longwave._posterior.summary import describe
from longwave._support.arrays import Floats
from longwave._tools.many.plan import Plan, summaries
from longwave._tools.many.results import stacked, unfitted
from longwave._tools.many.singly import described, set_aside
from longwave._tools.many.tables import as_table
from longwave._tools.network.record import NetworkRecord

FDR = 0.05


def with_own_changes(network: NetworkRecord, name: Hashable) -> Record:
    """Return a site's record without the region's jumps and bends among its events."""
    record, region = network.sites[name], network.region
    span, kept = record.data.span, record.posterior.kept.size

    def own(kind: str) -> Events:
        events, shared = getattr(record.posterior, kind), getattr(region.posterior, kind)
        places = shared.positions + region.data.span.start
        inside = shared.rows[(places > span.start) & (places < span.stop)]
        ends = np.bincount(events.rows, minlength=kept).cumsum() - np.bincount(
            inside, minlength=kept
        )
        chosen = np.arange(events.rows.size) < ends[events.rows]
        return Events(events.rows[chosen], events.positions[chosen], events.sizes[chosen])

    posterior = replace(record.posterior, jumps=own("jumps"), bends=own("bends"))
    return replace(record, posterior=posterior)


def site_table(network: NetworkRecord, level: float) -> pd.DataFrame:
    """Return a table like that of `fit_many`, whose changes are the sites' own."""
    rows = {name: unfitted(own.status, own.values) for name, own in network.left_out.items()}
    departures = np.column_stack(list(describe(network.departures.T, level).values()))
    for place, name in enumerate(network.sites):
        record = with_own_changes(network, name)
        data, sampling = record.data, Sampling(record.posterior.chains, None, None, record.seed, 1)
        plan = Plan(data.rows, record.design, record.spec, sampling, level, None)
        status = record.status(network.assessment(name).misfit)
        found = set_aside(data) | described(record, plan) | {"status": status}
        found["n_observed"] = int(np.count_nonzero(~np.isnan(data.by_row)))
        numbers = np.array([[found.get(column, np.nan) for column in plan.columns]])
        row = as_table(numbers, pd.Index([0]), plan, FDR)
        rows[name] = row.assign(
            **dict(zip(summaries(["departure"]), departures[place], strict=True)),
            loading=network.loadings[place],
            shared_noise=network.shares[place],
        )
    return stacked([rows[name] for name in network.names], network.names, row.attrs)


def all_changes(network: NetworkRecord, min_probability: float, level: float) -> pd.DataFrame:
    """Return the region's changes, which have no site, and then each site's own."""
    records = [network.region, *(with_own_changes(network, name) for name in network.sites)]
    tables = [changes_table(record, min_probability, level) for record in records]
    names = [None, *network.sites]
    sites = [name for name, own in zip(names, tables, strict=True) for _ in range(len(own))]
    table = pd.concat([own for own in tables if len(own)] or tables[:1], ignore_index=True)
    table.insert(0, "site", pd.Series(sites, dtype=object))
    return table


def slope_differences(network: NetworkRecord, a: object, b: object) -> Floats:
    first, second = (network.sites[network.key(site)].draws["slope"] for site in (a, b))
    return first - second


def adjusted_table(network: NetworkRecord, *, fill: bool) -> pd.DataFrame:
    columns = {}
    for (name, record), filled in zip(network.sites.items(), network.filled, strict=True):
        values, shifts = filled if fill else record.data.y, _own_shifts(network, name)
        columns[name] = values * np.exp(-shifts) if record.data.transform else values - shifts
    table = pd.DataFrame(columns, index=network.region.data.grid.index)
    return table.set_axis(table.columns.rename(network.names.name), axis=1)


def _own_shifts(network: NetworkRecord, name: Hashable) -> Floats:
    """Return how far a site's own jumps and steps put it, on average, from its latest level."""
    record = with_own_changes(network, name)
    data, posterior, jumps = record.data, record.posterior, record.posterior.jumps
    sizes = np.bincount(jumps.positions + data.span.start, jumps.sizes, data.grid.size)
    shifts = sizes.cumsum() / posterior.kept.size
    for term, own in record.design.places():
        if isinstance(term, Step) and not term.in_trend:
            shifts += record.design.matrix[:, own] @ posterior.coefficients[:, own].mean(axis=0)
    return np.asarray((shifts - shifts[data.span.stop - 1]) * data.scale)
