"""Shrinks a series level by level, through its gaps."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from longwave._core import shrinkage as core
from longwave._support.arrays import Floats
from longwave._tools.bases import level_basis
from longwave._tools.denoise import noise_scale

_STARTING_POINTS = 20
_REFILLS = 8


@dataclass(frozen=True)
class Settings:
    """Checked options, in the units of the values that they will be applied to."""

    rule: str
    scale: str
    d: float | Literal["estimate"] | None
    spread: str
    wavelet: str
    boundary: str
    coarsest: int
    alpha: float | None
    tau: float | None
    sigma: float | None
    threshold: Floats | None

    @property
    def differenced(self) -> bool:
        return self.rule == "log-diff"


@dataclass(frozen=True)
class Shrunk:
    """The estimate, each level's noise (finest first), and the d behind it, if any."""

    curve: Floats
    sigmas: Floats
    d: float | None


def shrink(values: Floats, settings: Settings) -> Shrunk:
    """Denoise `values`, which may have NaN anywhere but at the ends."""
    observed = ~np.isnan(values)
    if observed.all():
        return _Shrinker(len(values), settings).run(values)
    # Filled points carry no noise, so its scale is taken from the series with its gaps closed up.
    # That fit also gives the first filling, which each later fit improves.
    times = np.arange(len(values))
    shrinker = _Shrinker(len(values), settings)
    closed_up = replace(settings, boundary="interval", threshold=None)
    pilot = _Shrinker(int(observed.sum()), closed_up).run(values[observed])
    fit = replace(pilot, curve=np.interp(times, times[observed], pilot.curve))
    for _ in range(_REFILLS):
        fit = shrinker.run(np.where(observed, values, fit.curve), noise=pilot)
    return fit


class _Shrinker:
    def __init__(self, n: int, settings: Settings) -> None:
        self._settings = settings
        self._count = n - settings.differenced
        self._basis = level_basis(
            self._count, settings.wavelet, settings.boundary, settings.coarsest
        )
        levels = len(self._basis.levels)
        if settings.threshold is not None and len(settings.threshold) not in (1, levels):
            raise ValueError(
                f"threshold must be one number, or one for each of the {levels} levels, "
                f"not {len(settings.threshold)}."
            )

    def run(self, values: Floats, noise: Shrunk | None = None) -> Shrunk:
        settings = self._settings
        coefficients = self._basis.forward(np.diff(values) if settings.differenced else values)
        details = [coefficients[start:stop] for start, stop in self._basis.levels]
        if noise is None:
            sigmas, d = self._noise_by_level(details)
        else:
            extra = max(len(details) - len(noise.sigmas), 0)
            sigmas, d = np.pad(noise.sigmas, (0, extra), mode="edge")[: len(details)], noise.d
        self._apply_rule(details, sigmas, float(values.std()))
        curve = self._basis.inverse(coefficients)
        if settings.differenced:
            curve = values[:_STARTING_POINTS].mean() + np.concatenate([[0.0], np.cumsum(curve)])
        return Shrunk(curve, sigmas, d)

    def _noise_by_level(self, details: list[Floats]) -> tuple[Floats, float | None]:
        settings, details = self._settings, noise_scale.without_stalls(details)
        if settings.scale == "own":
            return np.array([noise_scale.spread_of(w, settings.spread) for w in details]), None
        finest = settings.sigma or noise_scale.spread_of(details[0], settings.spread)
        d = settings.d
        if d is None:
            return np.full(len(details), finest), None
        if d == "estimate":
            d = noise_scale.estimate_d(details, settings.wavelet, differenced=settings.differenced)
        memory = d - settings.differenced
        return finest * noise_scale.growth_by_level(settings.wavelet, memory, len(details)), d

    def _apply_rule(self, details: list[Floats], sigmas: Floats, series_sd: float) -> None:
        settings = self._settings
        if settings.rule in ("logistic", "log-diff"):
            for rank, (level, sigma) in enumerate(zip(details[::-1], sigmas[::-1], strict=True), 1):
                alpha = 1 - rank**-2.0 if settings.alpha is None else settings.alpha
                core.shrink_logistic(level, sigma, alpha, settings.tau or series_sd)
            return
        thresholds = sigmas * np.sqrt(2 * np.log(self._count))
        if settings.threshold is not None:
            thresholds[:] = settings.threshold
        for level, threshold in zip(details, thresholds, strict=True):
            core.apply_threshold(level, threshold, settings.rule == "hard")
