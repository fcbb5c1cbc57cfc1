"""Hands a checked problem to the core, and collects its draws."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from longwave._core.sampler import PreparedDesign, RunSettings
from longwave._data.series import CheckedSeries
from longwave._data.values import check_informative
from longwave._model.design import Design
from longwave._model.identifiability import check_answerable
from longwave._model.options import Model
from longwave._posterior.checks.outliers import outliers_of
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
            trend=model.trend,
            noise=model.noise,
            wavelet=model.wavelet or "",
        )

    def fit(
        self,
        series: CheckedSeries,
        settings: RunSettings,
        progress: Callable[[int, int], None] | None = None,
    ) -> Record:
        found = self._prepared.fit(series.values, series.errors, settings, progress)
        posterior = Posterior.from_core(found)
        if not np.isfinite(posterior.coefficients).all():
            raise ValueError(
                "The sampler found no noise in y to measure; check that y is not an exact function "
                "of time or of X."
            )
        return Record(series, self._design, self._model, posterior, settings.seed)


def fittable(series: CheckedSeries, design: Design, model: Model, *, robust: bool) -> CheckedSeries:
    """Refuse a series that cannot be fitted, and leave out its wild points if `robust`."""
    check_answerable(series, design, has_line=model.has_line)
    if robust:
        series = replace(series, left_out=outliers_of(series, design))
        check_informative(series.y[series.used], "y without its outliers")
        check_answerable(series, design, has_line=model.has_line)
    return series
