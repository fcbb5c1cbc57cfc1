"""Hands a checked problem to the core, and collects its draws."""

from collections.abc import Callable

import numpy as np

from longwave._core.sampler import PreparedDesign, RunSettings
from longwave._data.series import CheckedSeries
from longwave._model.design import Design
from longwave._model.spec import Spec
from longwave._posterior.checks.stalls import noise_floor
from longwave._posterior.noise import season_of
from longwave._posterior.posterior import Posterior
from longwave._posterior.record import Record


class Fitter:
    """Fits one model and design to series with one span, and does their shared work once."""

    def __init__(self, design: Design, spec: Spec, span: slice) -> None:
        assert spec.noise is not None
        self._design = design if spec.trend == "constant" else design.over(span)
        self._spec = spec
        self._prepared = PreparedDesign(
            method=spec.method,
            covariates=self._design.filled(span),
            selectable=design.selectable,
            variants=[(run.start, run.stop) for run in design.variants],
            trend="linear" if spec.trend == "quadratic" else spec.trend,
            noise=spec.noise,
            wavelet=spec.wavelet or "",
            season=season_of(design.grid.window(span.start, span.stop)),
        )

    def fit(
        self,
        series: CheckedSeries,
        settings: RunSettings,
        progress: Callable[[int, int], None] | None = None,
    ) -> Record:
        floor = noise_floor(series.values) if self._spec.allows_uneven_noise else 0
        found = self._prepared.fit(series.values, series.errors, settings, floor, progress)
        posterior = Posterior.from_core(found)
        if not np.isfinite(posterior.coefficients).all():
            raise ValueError(
                "The sampler found no noise in y to measure; check that y is not an exact function "
                "of time or of X."
            )
        return Record(series, self._design, self._spec, posterior, settings.seed)
