"""Lays a network's sites on one grid, and settles the model of each."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from longwave._data.censoring import censoring, refuse_limits
from longwave._data.faults import Status, UnfitError
from longwave._data.long_table import LongTable, Site
from longwave._data.series import CheckedSeries, Rows
from longwave._data.time import TimeGrid
from longwave._data.time.grid import OwnTimes
from longwave._data.time.placement import common_grid
from longwave._data.values import as_errors, check_informative
from longwave._model.design import Design, design_for
from longwave._model.spec import Spec
from longwave._posterior.choices import settle

# The fewest that the core can fit.
FEWEST_POINTS = 8


class LeftOut(NamedTuple):
    """A site with so many `values` that could not be fitted, and why."""

    status: Status
    values: int
    reason: str


@dataclass(frozen=True)
class Sites:
    names: "pd.Index[Any]"
    ready: dict[Hashable, tuple[CheckedSeries, Design, Spec]]
    left_out: dict[Hashable, LeftOut]
    # Of the whole network.
    grid: TimeGrid
    quantity: Hashable
    notes: tuple[str, ...]


def prepare_sites(table: LongTable, spec: Spec, units: str | None) -> Sites:
    usable, ready, left_out = [], {}, {}

    def leave_out(site: Site, error: UnfitError) -> None:
        left_out[site.name] = LeftOut(error.status, site.count, str(error))

    def check_enough(count: int) -> None:
        if count < 2:
            reasons = [own.status.label for own in left_out.values()]
            raise table.none_fitted([*["ok"] * count, *reasons])

    if len(table.sites) < 2:
        raise ValueError("A network needs at least two sites; fit one series with `fit`.")
    for site in table.sites:
        try:
            check_informative(site.values, least=FEWEST_POINTS)
            check_informative(np.asarray(site.y.groupby(level=0).mean()), least=FEWEST_POINTS)
            usable.append(site)
        except UnfitError as error:
            leave_out(site, error)
    check_enough(len(usable))
    times, seen = [site.y.index for site in usable], [site.y.notna().to_numpy() for site in usable]
    grid, positions = common_grid(times, seen, table.attached.time_format)
    ends = np.cumsum([len(site.y) for site in usable])
    about = {"units": (units or table.attached.units or "").strip() or None}
    for site, end in zip(usable, ends, strict=True):
        own = slice(end - len(site.y), end)
        places = grid.own_times and OwnTimes(*(part[own] for part in grid.own_times))
        rows = Rows(replace(grid, own_times=places), positions[own], site.y.index)
        try:
            with site.named_in_errors():
                ready[site.name] = _settled(site, rows, spec, about | {"stat": table.attached.stat})
        except UnfitError as error:
            leave_out(site, error)
    check_enough(len(ready))
    notes = (*table.attached.notes, *grid.notes)
    return Sites(table.names, ready, left_out, replace(grid, own_times=None), table.quantity, notes)


def _settled(
    site: Site, rows: Rows, spec: Spec, about: dict[str, Any]
) -> tuple[CheckedSeries, Design, Spec]:
    values, labels = site.values, site.y.index
    if not rows.grid.is_chosen and labels.has_duplicates:
        raise ValueError(
            f"The time {labels[labels.duplicated()][0]} is repeated; keep one value for each time, "
            "or average them."
        )
    refuse_limits(X=site.X)
    sigma, exposure = (
        None if own is None else as_errors(own, values.size, labels, name)
        for name, own in (("sigma", site.sigma), ("exposure", site.exposure))
    )
    signs = censoring(site.y, site.censored, values)
    series = replace(rows, fewest=FEWEST_POINTS).series(
        values, sigma, exposure, name=str(site.name), censored=signs, **about
    )
    spec = replace(spec, steps=tuple(site.steps) if site.steps else None)
    return (*settle(*design_for(series, site.X, spec), spec), spec)
