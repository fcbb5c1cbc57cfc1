"""Hands a checked problem to the core, and collects its draws."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from longwave._core import sampler
from longwave._data.series import CheckedSeries
from longwave._model.design import Design
from longwave._model.spec import Spec
from longwave._model.terms import Cycle
from longwave._posterior.layout import Layout
from longwave._posterior.noise import season_of
from longwave._posterior.posterior import Posterior
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Singles

# The trend moves within a point too. This is its likely change over the record, over the noise.
_DRIFT = 10


class Problem(NamedTuple):
    """A series as the core takes it. `columns` are those at its points, if not the design's own."""

    layout: Layout
    columns: Floats | None
    prepared: sampler.PreparedDesign
    observations: sampler.Observations


class Fitter:
    """Fits one model and design to series with one span, and does their shared work once."""

    def __init__(self, design: Design, spec: Spec, span: slice) -> None:
        self._design = design if spec.trend == "constant" else design.over(span)
        self._spec, self._span = spec, span

    def fit(
        self,
        series: CheckedSeries,
        settings: sampler.RunSettings,
        progress: Callable[[int, int], None] | None = None,
    ) -> Record:
        problem = self.problem(layout := Layout.of(series, self._spec))
        found = problem.prepared.fit(problem.observations, settings, layout.stride, progress)
        return self.record(problem, found, settings)

    def problem(self, layout: Layout) -> Problem:
        if layout.is_grid:
            columns, departures, prepared = None, None, self._prepared
        else:
            columns, departures = self._gathered(layout)
            prepared = self._prepare(columns, departures, layout.stride)
        given = _observations(layout, has_departures=departures is not None)
        return Problem(layout, columns, prepared, prepared.observations(**given))

    def record(
        self, problem: Problem, found: dict[str, Any], settings: sampler.RunSettings
    ) -> Record:
        """`found` holds the core's fields for the problem."""
        assert self._spec.noise is not None
        layout, series, columns = problem.layout, problem.layout.series, problem.columns
        if not np.isfinite(found["coefficients"]).all():
            raise ValueError(
                "The sampler found no noise in y to measure; check that y is not an exact function "
                "of time or of X."
            )
        values, own_variance = found.pop("latent_values"), found.pop("own_variance")
        posterior = Posterior.from_core(found)
        if (
            settings.keep_trend
            and values.size
            and (posterior.latent or series.censored is not None)
        ):
            columns = self._design.filled(self._span) if columns is None else columns
            posterior = replace(posterior, latent_noise=_latent_noise(posterior, values, columns))
        posterior = layout.on_grid(self._trimmed(posterior), own_variance, self._spec.noise)
        return Record(series, self._design, self._spec, posterior, settings.seed)

    @cached_property
    def _prepared(self) -> sampler.PreparedDesign:
        return self._prepare(self._design.filled(self._span), None, 1)

    def _prepare(
        self, columns: Floats, departures: Floats | None, stride: int
    ) -> sampler.PreparedDesign:
        spec, span, blocks = self._spec, self._span, list(self._blocks(stride))
        assert spec.noise is not None
        if (count := len(self._design.names)) < columns.shape[1]:
            blocks.append(sampler.Block(count, count + 1, "learned", odds=np.inf, part=count))
        return sampler.PreparedDesign(
            method=spec.method,
            covariates=columns,
            blocks=blocks,
            departures=departures,
            trend="linear" if spec.trend == "quadratic" else spec.trend,
            noise=spec.noise,
            wavelet=spec.wavelet or "",
            season=season_of(self._design.grid.window(span.start, span.stop), stride) / stride,
        )

    def _blocks(self, stride: int) -> Iterator[sampler.Block]:
        design, part = self._design, 0
        for (term, own), before in zip(design.places(), [None, *design.terms], strict=False):
            # The harmonics of a cycle act on the mean together.
            part = part if isinstance(term, Cycle) and isinstance(before, Cycle) else own.start
            first = own.start
            for size, prior, role, position, odds in term.blocks(design.matrix[:, own]):
                prior = "selected" if design.selectable[first] else prior
                place = round((position - self._span.start) / stride)
                yield sampler.Block(first, first := first + size, prior, role, place, odds, part)

    def _gathered(self, layout: Layout) -> tuple[Floats, Floats | None]:
        """Return the columns at the layout's points and, if the model uses them, the departures."""
        filled, spec = self._design.filled(self._span), self._spec
        middles = (np.arange(layout.size) * layout.stride + layout.stride // 2).clip(
            max=len(filled) - 1
        )
        usual, by_row = filled[middles], self._design.at_rows(layout.series.rows)[layout.rows]
        is_plain = layout.series.family.is_plain and layout.series.censored is None
        has_chain = spec.method == "adaptive" and (spec.allows_uneven_noise or not is_plain)
        if has_chain and spec.trend != "constant":
            usual = np.column_stack([usual, np.zeros(layout.size)])
            by_row = np.column_stack([by_row, _DRIFT * layout.drift()])
        means = layout.means(by_row)
        is_shared = has_chain and (layout.shares < 1).any()
        departures = by_row - means[layout.points] if is_shared else None
        return np.where(np.isnan(means), usual, means), departures

    def _trimmed(self, posterior: Posterior) -> Posterior:
        """Leave out the coefficient of the drift within points."""
        count, latent = len(self._design.names), posterior.latent
        return replace(
            posterior,
            coefficients=posterior.coefficients[:, :count],
            latent=latent and replace(latent, coefficients=latent.coefficients[:, :count]),
        )


def _observations(layout: Layout, *, has_departures: bool) -> dict[str, Any]:
    """Return the arguments of the core's `fit` that describe the series."""
    series, rows = layout.series, layout.rows
    family, scaled = series.family, series.standardized
    given = {"sigma": layout.errors(), "skewness": family.skewness}
    is_exact = (
        series.censored is None and replace(family, name="gaussian", skewness="none").is_plain
    )
    if is_exact and layout.is_grid:
        return given | {"values": series.values}
    values = series.by_row[rows]
    if is_exact and not has_departures:
        return given | {"values": layout.means(scaled(values))}
    by_row = (None if own is None else own[rows] for own in (series.censored, series.exposure))
    ends = family.intervals(values, *by_row)  # type: ignore[arg-type]
    low, high = (-np.inf if family.low is None else family.low, family.high)
    bounds = [
        (low - series.centre) / series.scale,
        np.inf if high is None else (high - series.centre) / series.scale,
    ]
    grain = family.grain / series.scale / (np.median(values) if series.transform else 1)
    return given | {
        "values": layout.means(scaled(values)),
        "rows": np.column_stack([layout.points, layout.shares, *map(scaled, (values, *ends))]),
        "range": (*bounds, grain * (family.name == "counts")),
        "grain": grain,
    }


def _latent_noise(posterior: Posterior, values: Singles, columns: Floats) -> Singles:
    kept, latent, wild = posterior.kept, posterior.latent, posterior.wild_points
    trend: Floats | Singles
    if latent is not None:
        trend, coefficients = latent.trend, latent.coefficients
    else:
        trend, coefficients = posterior.trend_draws, posterior.coefficients[kept]
    if not trend.size:
        times = np.arange(len(columns)) - (len(columns) - 1) / 2
        trend = posterior.level[kept, None] + np.outer(posterior.slope[kept], times)
    noise = np.asarray(values - trend - coefficients @ columns.T, np.float32)
    np.subtract.at(noise, (wild.rows, wild.positions), wild.sizes)
    return noise
