"""Everything that a fit consists of, and its draws in the user's names and units."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from longwave import __version__
from longwave._core.noise import NoiseModel
from longwave._data.faults import Status
from longwave._data.series import CheckedSeries
from longwave._model.design import Design
from longwave._model.scenarios import supposed_design
from longwave._model.spec import Spec
from longwave._model.terms import Cycle
from longwave._posterior.posterior import Posterior
from longwave._posterior.summary import Sampled
from longwave._support.arrays import Floats

SWAMPED = "a few wild values outweigh all the rest, and its noise model has none"


@dataclass(frozen=True)
class Record(Sampled):
    data: CheckedSeries
    design: Design
    spec: Spec
    posterior: Posterior
    seed: int
    noise_comparison: pd.DataFrame | None = None
    # The call of `fit` that repeats it, as text.
    call: str = ""
    made_by: str = f"longwave {__version__}"

    @cached_property
    def noise(self) -> NoiseModel:
        assert self.spec.noise is not None
        return NoiseModel(str(self.spec.noise), self.posterior.stride)

    @cached_property
    def cycles(self) -> list[Cycle]:
        """Those that are probably there."""
        terms = self.design.probable(self.posterior.coefficients.T)
        return [term for term, _ in terms if isinstance(term, Cycle)]

    def counts(self, *, in_trend: bool) -> dict[str, int]:
        """As the design's, without the cycles that are probably absent."""
        counts = self.design.counts(in_trend=in_trend)
        counts = {noun: len(self.cycles) if noun == Cycle.noun else n for noun, n in counts.items()}
        return {noun: count for noun, count in counts.items() if count}

    @property
    def family_name(self) -> str:
        name = self.data.family.name
        return "skewed" if name == "gaussian" and self.skew else name

    @property
    def skew(self) -> str | None:
        """The side of the long tail, if there probably is one."""
        latent = self.posterior.latent
        if latent is None or np.mean(latent.skew[:, 0] != 0) <= 0.5:
            return None
        return "right" if latent.skew[:, 0].mean() > 0 else "left"

    @property
    def is_latent(self) -> bool:
        """Whether a curve or a bound probably lies between the noise and what is seen."""
        family = self.data.family
        return bool(self.skew) or (family.low, family.high) != (None, None)

    @property
    def spread_trend(self) -> str | None:
        """Whether the noise clearly "widens" or "narrows"."""
        growth = self.posterior.widening
        lower, upper = np.quantile(growth, [0.025, 0.975]) if growth.size else (0, 0)
        return "widens" if lower > 0 else "narrows" if upper < 0 else None

    @cached_property
    def gaussian(self) -> "Record":
        """The record of the latent series, in which only the kept draws mean anything."""
        posterior = self.posterior
        if (latent := posterior.latent) is None:
            return self
        times = np.arange(length := latent.trend.shape[1]) - (length - 1) / 2
        level, slope = np.zeros((2, posterior.level.size))
        coefficients, kept = np.zeros_like(posterior.coefficients), posterior.kept
        level[kept], coefficients[kept] = (
            latent.trend.mean(axis=1, dtype=float),
            latent.coefficients,
        )
        slope[kept] = latent.trend @ (times / (times @ times)).astype(np.float32)
        curves = latent.trend[:, : length if self.spec.finds_changes else 0]
        own = replace(
            posterior,
            level=level,
            slope=slope * (self.spec.trend != "constant"),
            coefficients=coefficients,
            trend_draws=curves,
            trend_mean=curves.mean(axis=0, dtype=float),
            jumps=latent.jumps,
            bends=latent.bends,
            latent=None,
        )
        return replace(self, posterior=own)

    def supposing(self, X: object) -> "Record":
        """Return the record with these covariates in place of its own. None changes nothing."""
        if X is None:
            return self
        return replace(self, design=supposed_design(self.design, X, self.data.rows))

    @property
    def is_curved(self) -> bool:
        """Whether the trend can be anything but a line."""
        return self.posterior.has_free_trend or bool(self.design.in_trend.any())

    @cached_property
    def draws(self) -> dict[str, Floats]:
        """Read-only arrays (chains, draws)."""
        posterior, scale = self.posterior, self.data.scale
        named = {
            name: values * (1.0 if place < self.noise.shape_count else scale**2)
            for place, (name, values) in enumerate(
                zip(self.noise.names, posterior.noise.T, strict=True)
            )
            if not self.noise.hidden[place]
        }
        if self.spec.trend != "constant":
            named["slope"] = posterior.slope * (scale / self.data.grid.step)
        if posterior.net_slope.size:
            named["net_slope"] = posterior.net_slope * (scale / self.data.grid.step)
        named |= self.design.parameters(posterior.coefficients.T * scale)
        for name, values in named.items():
            named[name] = np.ascontiguousarray(values).reshape(posterior.chains, -1)
            named[name].flags.writeable = False
        return named

    def check_noise_is_whole(self) -> None:
        """Refuse what needs the law of all the noise, where only a part of that is described."""
        if self.posterior.shares_noise:
            raise ValueError(
                "This site was fitted in a network, and keeps only the law of its own noise, "
                "without what it shares; for forecasts, thresholds and planning, fit it alone."
            )

    def status(self, misfit: str | None) -> Status:
        """`misfit` is what the checks found grossly wrong, if anything."""
        if misfit:
            return Status.WILD_VALUES if misfit == SWAMPED else Status.MISFIT
        return Status.OK if self.has_mixed else Status.POORLY_MIXED


@dataclass(frozen=True)
class Assessment:
    """What was found on checking a fit. `scales` is the variance by octave, in y's units."""

    warnings: list[str]
    scales: pd.DataFrame | None
    # Routine remarks. None is among the warnings.
    notes: list[str] = field(default_factory=list)
    # Why no figure of the fit can be relied on, if its model is grossly wrong.
    misfit: str | None = None
