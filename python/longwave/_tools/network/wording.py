"""A network's finding, its warnings and the tables of its report."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.long_table import by_site
from longwave._posterior.changes import PROBABLE
from longwave._posterior.checks.assessment import mixing_warning, unsolved_gaps_warning
from longwave._present.clauses import changes, trend
from longwave._present.clauses.voice import Voice
from longwave._present.estimates import as_quoted, change_units, slope_units
from longwave._support.wording import counted, percent, quoted
from longwave._tools.network.answers import all_changes, slope_differences
from longwave._tools.network.captions import site_slopes
from longwave._tools.network.record import NetworkRecord

_MOST_NAMED = 4


def finding(network: NetworkRecord, level: float) -> str:
    if not network.has_mixed:
        return (
            "This fit cannot be relied on, because its chains have not mixed; see the warnings, "
            "and fit again."
        )
    data, voice = network.region.data, Voice(network.region, level)
    first, last = (data.grid.label(k) for k in (data.span.start, data.span.stop - 1))
    subject = f"{data.title or 'the series'} across {len(network.sites):,} sites"
    said = [clause.said(subject) for clause in trend.slope(voice)]
    said += [clause.said("the whole region") for clause in changes.found(voice)]
    start = "From step" if data.grid.unit == "step" else "From"
    sentences = [f"{start} {first} to {last}, {'; '.join(said)}.", _spread(network, voice)]
    return " ".join([*sentences, *_own_jumps(network, level)])


def difference(network: NetworkRecord, a: object, b: object, level: float) -> str:
    voice = Voice(network.region, level)
    size = voice.estimate(slope_differences(network, a, b))
    return (
        f"The slope of {a} less that of {b} is {size} {voice.slope_units} ({voice.interval(size)})."
    )


def _sites_differ(network: NetworkRecord, level: float) -> bool:
    """A spread's interval never holds zero, so the contrast of steep and flat sites is judged.

    One half of the draws chooses it, and the other judges it.
    """
    departures = network.departures - network.departures.mean(axis=1, keepdims=True)
    first, second = np.array_split(departures, 2)
    contrast = second @ (first.mean(axis=0) / departures.var(axis=0))
    return bool(np.quantile(contrast, (1 - level) / 2) > 0)


def _spread(network: NetworkRecord, voice: Voice) -> str:
    size = voice.estimate(network.spread)
    if not _sites_differ(network, voice.level):
        return (
            "The sites' slopes do not clearly differ: their spread is under "
            f"{size.show(size.upper)} {voice.slope_units}."
        )
    ends = np.quantile(network.departures, [(1 - voice.level) / 2, (1 + voice.level) / 2], axis=0)
    names, apart = np.array(list(network.sites), object), []
    for way, chosen in (("above", ends[0] > 0), ("below", ends[1] < 0)):
        order = np.argsort(-np.abs(network.departures[:, chosen].mean(axis=0)))
        if chosen.any():
            apart.append(
                f"; clearly {way} the region's: {quoted(names[chosen][order], _MOST_NAMED)}"
            )
    spread = f"{size} {voice.slope_units} ({size.interval})"
    return f"The sites' slopes differ, with a spread of {spread}{''.join(apart)}."


def _own_jumps(network: NetworkRecord, level: float) -> Iterator[str]:
    if not network.region.spec.finds_changes:
        return
    found = all_changes(network, PROBABLE, level)
    own = found.loc[(found["kind"] == "jump") & found["site"].notna(), "site"]
    if len(own):
        yield (
            f"{counted(len(own), 'jump').capitalize()} probably belong{'s' * (len(own) == 1)} to "
            f"one site alone (at {quoted(own.unique(), _MOST_NAMED)}), and not to the region."
        )


def warnings_of(network: NetworkRecord) -> list[str]:
    own = [mixing_warning(network.summary(0.95)), unsolved_gaps_warning(network.unsolved)]
    lost = {name: [f"It was left out. {why.reason}"] for name, why in network.left_out.items()}
    each = {name: network.assessment(name).warnings for name in network.sites}
    everywhere = {name: list[str]() for name in network.names}
    return [*filter(None, own), *by_site(everywhere | lost), *by_site(everywhere | each)]


def facts(network: NetworkRecord) -> dict[str, str]:
    region, count = network.region, len(network.sites)
    values = sum(np.count_nonzero(own.data.used_rows) for own in network.sites.values())
    chains, draws = network.draws["slope"].shape
    return {
        "Sites": f"{count:,} of {len(network.names):,} fitted, with {values:,} values",
        "Times": region.data.span_grid.describe(),
        "Model": f"{region.spec.trend} trend{' of the logarithm' * bool(region.data.transform)}, "
        f"{region.noise} noise",
        "Shared": f"{counted(network.factors, 'factor')}, with {np.median(network.shares):.0%} of "
        "a typical site's noise",
        "Draws": f"{counted(chains, 'chain')} of {draws:,}, seed {region.seed}",
        "Slopes": slope_units(region.data),
    }


def summary_rows(network: NetworkRecord, level: float) -> list[list[str]]:
    rows, voice = (
        [["", "mean", f"{percent(level)} interval", "ESS", "R-hat"]],
        Voice(network.region, level),
    )
    for (name, draws), ess, r_hat in zip(
        network.draws.items(), *network.convergence.values(), strict=True
    ):
        size = voice.estimate(draws)
        rows.append([name, str(size), size.interval, f"{ess:,.0f}", f"{r_hat:.3f}"])
    return rows


def site_rows(network: NetworkRecord, level: float) -> list[list[str]]:
    """Return the sites from the steepest rise down, and then those that were left out."""
    rows, order, slopes = [], [], site_slopes(network, level)
    for name, record in network.sites.items():
        data = record.data
        size = slopes[name]
        span = " to ".join(data.grid.label(k) for k in (data.span.start, data.span.stop - 1))
        status = record.status(network.assessment(name).misfit).label
        rows.append(
            [str(name), span, f"{data.used_rows.sum():,}", str(size), size.interval, status]
        )
        order.append(-size.mean)
    lost = [
        [str(name), "", f"{why.values:,}", "", "", why.status.label]
        for name, why in network.left_out.items()
    ]
    head = ["site", "span", "values", "slope", f"{percent(level)} interval", "status"]
    return [head, *(rows[place] for place in np.argsort(order)), *lost]


def change_rows(network: NetworkRecord, level: float) -> list[list[str]]:
    """Return the probable changes, or nothing if there are none."""
    data = network.region.data
    if not network.region.spec.finds_changes:
        return []
    rows = [["site", "kind", "time", "earliest", "latest", "probability", "size"]]
    found: Any = all_changes(network, PROBABLE, level)
    for own in found.itertuples():
        places = data.grid.index.get_indexer(pd.Index([own.time, own.earliest, own.latest]))
        units = f" {slope_units(data)}" if own.kind == "bend" else change_units(data)
        rows.append(
            [
                "(region)" if own.site is None else str(own.site),
                own.kind,
                *map(data.grid.label, places.tolist()),
                f"{own.probability:.2f}",
                f"{as_quoted(data, own.size):.3g}{units}",
            ]
        )
    return rows if len(rows) > 1 else []
