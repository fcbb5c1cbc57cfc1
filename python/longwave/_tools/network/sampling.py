"""Hands a network to the core, and makes a record of each of its parts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from longwave._core import sampler
from longwave._data.series import CheckedSeries, Rows
from longwave._model.design import design_for
from longwave._model.spec import Sampling, Spec
from longwave._posterior.layout import Layout
from longwave._posterior.mean import seen
from longwave._posterior.noise import season_of
from longwave._posterior.posterior import Posterior
from longwave._posterior.record import Record
from longwave._posterior.sampling import Fitter
from longwave._support.arrays import Floats, Singles
from longwave._tools.network.record import NetworkRecord
from longwave._tools.network.sites import Sites


def sample(
    sites: Sites, spec: Spec, sampling: Sampling, progress: Callable[[int, int], None] | None
) -> NetworkRecord:
    assert spec.noise is not None
    series = [own for own, _, _ in sites.ready.values()]
    span = slice(min(own.span.start for own in series), max(own.span.stop for own in series))
    unit, settings = float(np.median([own.scale for own in series])), sampling.settings()
    fitters = [Fitter(design, own, each.span) for each, design, own in sites.ready.values()]
    problems = [fitter.problem(Layout(own, 1)) for fitter, own in zip(fitters, series, strict=True)]
    shared = sampler.PreparedDesign(
        method=spec.method,
        covariates=np.empty((span.stop - span.start, 0)),
        blocks=[],
        trend=spec.trend,
        noise=spec.noise,
        wavelet="",
        season=season_of(sites.grid.window(span.start, span.stop), 1),
    )
    placed = [
        (problem.prepared, problem.observations, own.span.start - span.start, unit / own.scale)
        for problem, own in zip(problems, series, strict=True)
    ]
    (*parts, regional), common, factors = sampler.fit_network(placed, shared, settings, progress)

    records, filled, unsolved = {}, {}, regional["unsolved_gaps"]
    for name, fitter, problem, found in zip(sites.ready, fitters, problems, parts, strict=True):
        values = found["latent_values"]
        record = fitter.record(problem, found, settings)
        records[name] = replace(record, posterior=replace(record.posterior, shares_noise=True))
        filled[name] = _filled(record, values)
    per_time = unit / sites.grid.step
    loadings, departures, shares = np.hsplit(common[:, 1:], 3)
    return NetworkRecord(
        names=sites.names,
        sites=records,
        left_out=sites.left_out,
        region=_region(regional, sites, span, unit, spec, sampling.seed),
        spread=common[:, 0] * per_time,
        departures=departures * per_time,
        loadings=loadings.mean(axis=0),
        shares=shares.mean(axis=0),
        filled=np.array(list(filled.values())),
        factors=factors,
        unsolved=unsolved,
        notes=sites.notes,
    )


def _filled(record: Record, latent: Singles) -> Floats:
    """Return the series with the mean of what was drawn for each gap within its span."""
    data, values = record.data, record.data.y.copy()
    if (gaps := np.flatnonzero(~data.used[data.span])).size:
        drawn = seen(record, latent[:, gaps].T.astype(float), record.posterior.kept)
        values[data.span.start + gaps] = drawn.mean(axis=1)
    return values


def _region(
    found: dict[str, Any], sites: Sites, span: slice, unit: float, spec: Spec, seed: int
) -> Record:
    """Return the record of the regional series, whose level is that of the average site."""
    each = [own for own, _, _ in sites.ready.values()]
    y = np.full(sites.grid.size, np.nan)
    y[span] = unit * found.pop("latent_values").mean(axis=0, dtype=float)
    y += np.mean([own.centre - y[own.span].mean() for own in each])
    series = CheckedSeries(
        Rows(sites.grid, np.arange(y.size)),
        each[0].restored(y),
        name=sites.quantity,
        units=each[0].units,
        transform=spec.transform,
    )
    del found["own_variance"]
    posterior, ratio = Posterior.from_core(found), unit / series.scale
    assert spec.noise is not None
    noise = posterior.noise.copy()
    noise[:, spec.noise.shape_count :] *= ratio**2
    curves = ("level", "slope", "net_slope", "trend_draws", "trend_mean")
    scaled = {name: getattr(posterior, name) * ratio for name in curves}
    for name in ("jumps", "bends", "wild_points"):
        scaled[name] = replace(events := getattr(posterior, name), sizes=events.sizes * ratio)
    spec = replace(spec, family=None, cycles=(), steps=(), lags=None, effects=None, robust=False)
    series, design = design_for(series, None, spec)
    return Record(series, design, spec, replace(posterior, noise=noise, **scaled), seed)
