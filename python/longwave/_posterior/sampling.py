"""Hands a checked problem to the core, and collects its draws."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from longwave._core.sampler import PreparedDesign, RunSettings
from longwave._data.faults import Status, UnfitError
from longwave._data.series import CheckedSeries, Stretch
from longwave._data.values import check_informative
from longwave._model.design import Design
from longwave._model.identifiability import check_answerable, check_design
from longwave._model.options import Model
from longwave._model.terms import Lagged
from longwave._posterior.checks.calendar import cycles_in
from longwave._posterior.checks.outliers import outliers_of
from longwave._posterior.checks.stalls import UNEXPLAINED, noise_floor, stalled_stretches
from longwave._posterior.noise import season_of
from longwave._posterior.posterior import Posterior
from longwave._posterior.record import Record


class Fitter:
    """Fits one model and design to series with one span, and does their shared work once."""

    def __init__(self, design: Design, model: Model, span: slice) -> None:
        assert model.noise is not None
        self._design = design if model.trend == "constant" else design.over(span)
        self._model = model
        self._prepared = PreparedDesign(
            method=model.method,
            covariates=self._design.filled(span),
            selectable=design.selectable,
            variants=[(run.start, run.stop) for run in design.variants],
            trend="linear" if model.trend == "quadratic" else model.trend,
            noise=model.noise,
            wavelet=model.wavelet or "",
            season=season_of(design.grid.window(span.start, span.stop)),
        )

    def fit(
        self,
        series: CheckedSeries,
        settings: RunSettings,
        progress: Callable[[int, int], None] | None = None,
    ) -> Record:
        floor = noise_floor(series.values) if self._model.allows_uneven_noise else 0
        found = self._prepared.fit(series.values, series.errors, settings, floor, progress)
        posterior = Posterior.from_core(found)
        if not np.isfinite(posterior.coefficients).all():
            raise ValueError(
                "The sampler found no noise in y to measure; check that y is not an exact function "
                "of time or of X."
            )
        return Record(series, self._design, self._model, posterior, settings.seed)


def fittable(
    series: CheckedSeries, design: Design, model: Model, *, robust: bool
) -> tuple[CheckedSeries, Design]:
    """Return the series and the design as they are to be fitted, or refuse them."""
    if model.transform is not None:
        if (faulty := np.flatnonzero(series.y <= 0)).size:
            raise UnfitError(
                f"y is {series.y[faulty[0]]:g} at {series.grid.label(int(faulty[0]))}, which has "
                "no logarithm; add a constant to y, make such values missing, or leave transform "
                "out.",
                Status.OUT_OF_RANGE,
            )
        series = replace(series, transform=model.transform)
    if design.variants and model.method != "adaptive":
        raise ValueError(f"method {model.method!r} cannot learn lags or decays; leave method out.")
    if waiting := _before_lags(series, design):
        series = replace(series, stalled=waiting)
        check_informative(series.y[series.used], "y without the points that its lags skip")
    check_answerable(series, design, has_line=model.has_line)
    if model.method == "adaptive" and (stalled := stalled_stretches(series.y)):
        series = _checked_again(
            replace(series, stalled=waiting + stalled), design, model, "stalled stretches"
        )
    if model.finds_cycles and (cycles := cycles_in(series, design)):
        with suppress(UnfitError):  # Too few points remain for them, or X already holds them.
            check_design(
                fuller := design.with_terms(cycles),
                np.flatnonzero(series.used),
                has_line=model.has_line,
            )
            design = fuller
    if robust:
        series = _checked_again(
            replace(series, left_out=outliers_of(series, design)), design, model, "outliers"
        )
    return series, design


def _before_lags(series: CheckedSeries, design: Design) -> tuple[Stretch, ...]:
    """Return the start of the series, if its delayed covariates reach back before it."""
    if not design.of_kind(Lagged):
        return ()
    first = int(np.isnan(design.matrix).any(axis=1).argmin())
    return (Stretch(series.span.start, first, UNEXPLAINED),) if first > series.span.start else ()


def _checked_again(
    series: CheckedSeries, design: Design, model: Model, without: str
) -> CheckedSeries:
    check_informative(series.y[series.used], f"y without its {without}")
    check_answerable(series, design, has_line=model.has_line)
    return series
