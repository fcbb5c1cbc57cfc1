"""What all the series of a batch share, and the layout of their results."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from longwave import __version__
from longwave._core.noise import NoiseModel
from longwave._data.series import Rows
from longwave._model.design import Design
from longwave._model.effects import named_effects
from longwave._model.options import FAMILIES
from longwave._model.spec import Sampling, Spec
from longwave._model.terms import Category, Covariate, Cycle, Step, Term
from longwave._posterior.checks.calendar import candidates, harmonics_among, without_courses

STATISTICS = ("", "_sd", "_lower", "_upper")
COUNTS = ("n_observed", "n_stalled", "n_outliers")
# A series that was not fitted has none.
FAMILY_NAMES = ("", *FAMILIES)
ENGINES = ("", "chain", "exact", "importance")
CHANGE_KINDS = ("none", "jump", "bend")
CHANGE_TIMES = ("change_time", "change_earliest", "change_latest")
CHANGE_SIZES = ("change_size", "change_lower", "change_upper")


@dataclass(frozen=True)
class Plan:
    """Plain data, so that it can be sent to another process.

    `own_steps` lists the sets of steps that single series have, after one that is empty. `test`
    weighs the parameters in the contrast that is tested, if that is not simply the slope.
    """

    rows: Rows
    design: Design
    spec: Spec
    sampling: Sampling
    level: float
    checkpoint: Path | None
    own_steps: tuple[tuple[Step, ...], ...] = ((),)
    test: dict[str, float] = field(default_factory=dict)
    stat: str | None = None

    @property
    def has_slope(self) -> bool:
        return self.spec.trend != "constant"

    @property
    def has_changes(self) -> bool:
        return self.spec.finds_changes

    @property
    def noise(self) -> NoiseModel:
        assert self.spec.noise is not None
        return self.spec.noise

    @cached_property
    def noise_parameters(self) -> list[str]:
        noise = self.noise
        return [name for name, hidden in zip(noise.names, noise.hidden, strict=True) if not hidden]

    @cached_property
    def tested(self) -> list[str]:
        """What gets a probability for its sign. Series stand out by the last."""
        return ["slope"] * self.has_slope + ["test"] * bool(self.test)

    @cached_property
    def possible_cycles(self) -> list[Cycle]:
        """The calendar cycles that a series is given if they are evident in it."""
        families = candidates(self.design) if self.spec.finds_cycles else ()
        return [cycle for _, harmonics in families for cycle in harmonics]

    @cached_property
    def found_shapes(self) -> list[str]:
        """The chance of each shape that the default may add, and any strict period."""
        if not self.spec.allows_uneven_noise:
            return []
        named, cycles = named_effects(self.spec, self.design.terms), self.design.of_kind(Cycle)
        free = [t.label for t in self.design.of_kind(Covariate) if not isinstance(t, Category)]
        names = [f"{kind}[{x}]" for x in free if x not in named for kind in ("curved", "gradual")]
        is_searched = self.spec.finds_cycles and not self.design.grid.is_dated
        names += ["cycle_changes"] * bool(cycles or self.possible_cycles or is_searched)
        return names + ["period"] * is_searched

    @cached_property
    def parameters(self) -> list[str]:
        """Those that every series has."""
        slopes = ["slope"] * self.has_slope + ["net_slope"] * self.has_changes
        return slopes + self.noise_parameters + self.parameters_of(self.design.terms)

    @cached_property
    def own_parameters(self) -> list[str]:
        """Those that only some series have."""
        steps = sorted({step for own in self.own_steps for step in own}, key=_in_time_order)
        calendar = [c for _, own in candidates(without_courses(self.design)) for c in own]
        brought = harmonics_among(calendar, self.design) * self.spec.allows_uneven_noise
        names = self.parameters_of([*steps, *self.possible_cycles, *brought])
        return [name for name in dict.fromkeys(names) if name not in self.parameters]

    @cached_property
    def columns(self) -> dict[str, int]:
        """The places of the numbers in a series' row of results."""
        names = summaries(["test"] * bool(self.test) + self.parameters + self.own_parameters)
        names += self.found_shapes
        if self.has_changes:
            names += ["change_kind", "change_probability", *CHANGE_TIMES, *CHANGE_SIZES]
        names += ["ess_bulk", "r_hat", *(f"{name}_p" for name in self.tested), *COUNTS]
        names += ["family", "engine", "status"]
        return {name: place for place, name in enumerate(names)}

    def parameters_of(self, terms: Iterable[Term]) -> list[str]:
        return [
            name
            for term in terms
            for name in term.parameters(np.ones((len(term.column_names), 1)), self.rows.grid)
        ]

    @cached_property
    def fingerprint(self) -> bytes:
        """A digest of everything, but the series themselves, that results depend on."""
        settings = (
            __version__,
            self.spec,
            replace(self.sampling, threads=1),
            (self.level, self.stat, self.rows.grid.size, self.rows.grid.step),
            (self.design.terms, self.own_steps, self.test, self.columns),
        )
        digest = hashlib.sha256(repr(settings).encode())
        digest.update(self.rows.positions.tobytes())
        digest.update(self.design.matrix.tobytes())
        return digest.digest()


def summaries(parameters: Iterable[str]) -> list[str]:
    return [name + suffix for name in parameters for suffix in STATISTICS]


def _in_time_order(step: Step) -> tuple[int, str]:
    return step.position, step.label
