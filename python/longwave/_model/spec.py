"""What is to be fitted, and how the chains run. Nothing here depends on the data."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from longwave._core import sampler
from longwave._core.noise import NoiseModel
from longwave._model.options import DEFAULT_NOISE, PLAIN_NOISE, checked_options
from longwave._model.terms.base import spelling
from longwave._support.advice import shown
from longwave._support.checks import as_list, resolve_seed
from longwave._support.cores import usable_cores

_MOST_STORED_VALUES = 2**28
_MOST_THREADS = 1024


@dataclass(frozen=True)
class Spec:
    """The model. Each field is the option of that name, and is saved with a fit."""

    trend: str
    # None while it is still to be chosen from the data.
    noise: NoiseModel | None
    method: str
    wavelet: str | None
    family: str | None
    transform: str | None
    robust: bool
    stalls: str | None
    select: bool
    force_in: tuple[object, ...] | None
    # None asks for those that are evident. A dict's items are held as "1y=changing".
    cycles: tuple[object, ...] | None
    # These add to those that a file lists, unless they are empty.
    steps: tuple[object, ...] | None
    bends: tuple[object, ...] | None
    decays: tuple[object, ...] | None
    # Each is a start, and an end or None.
    interventions: tuple[tuple[object, object], ...]
    lags: Mapping[object, object] | None
    # Covariates that it leaves out get the effects that are evident.
    effects: Mapping[object, object] | str | None

    @classmethod
    def of(cls, given: Mapping[str, object]) -> Self:
        """Check the options, alone and together."""
        if isinstance(cycles := given.get("cycles"), Mapping):
            given = {**given, "cycles": [f"{spelling(k)}={v}" for k, v in cycles.items()]}
        options = checked_options(given)
        options["noise"] = parse_noise(options["noise"])
        for name in ("cycles", "steps", "bends", "decays"):
            if [str(item).strip().lower() for item in options[name] or ()] == ["none"]:
                options[name] = ()
        options["interventions"] = _periods(given.get("interventions"))
        if options["method"] != "adaptive":
            options |= _as_published(**options)
        return cls(**{field.name: options[field.name] for field in fields(cls)})

    @property
    def finds_cycles(self) -> bool:
        return self.cycles is None and self.method == "adaptive"

    @property
    def finds_changes(self) -> bool:
        return self.method == "adaptive" and self.trend in ("wavelet", "piecewise")

    @property
    def allows_uneven_noise(self) -> bool:
        """Whether the noise may change in size and have wild points, as the core decides it."""
        flexible = self.noise is not None and self.noise.is_flexible
        return self.finds_changes or (self.method == "adaptive" and flexible)

    @property
    def has_line(self) -> bool:
        """The published models have none of their own, and take time itself as a covariate."""
        return self.trend != "constant" and self.method == "adaptive"


def parse_noise(name: str) -> NoiseModel | None:
    """Return the model of that name, or None for "auto"."""
    return None if name.strip().lower() == "auto" else NoiseModel(name)


def _periods(given: object) -> tuple[tuple[object, object], ...]:
    """Return interventions as pairs. A tuple of two times is one pair, and so is "start..end"."""
    items = [
        item.split("..") if isinstance(item, str) else as_list(item)
        for item in (np.asarray(given) if getattr(given, "ndim", 0) == 2 else as_list(given))
    ]
    if isinstance(given, tuple) and len(given) == 2 and max(map(len, items)) == 1:
        items = [list(given)]
    if any(len(item) not in (1, 2) or item[0] is None for item in items):
        raise ValueError(
            "interventions must be times or (start, end) pairs, as in `[1983, (1990, 1992)]`, "
            f"not {shown(given)}."
        )
    return tuple((item[0], item[1] if item[1:] else None) for item in items)


def _as_published(
    method: str, trend: str, noise: NoiseModel | None, select: bool, **_others: object
) -> dict[str, Any]:
    """Return the options that a published model fixes, or refuse those that it cannot meet."""
    if trend in ("piecewise", "quadratic"):
        raise ValueError(f"method {method!r} has no {trend} trend; leave out method or trend.")
    if method == "remenyi":
        if str(noise) not in ("white", DEFAULT_NOISE):
            raise ValueError("method 'remenyi' always has white noise; leave noise out.")
        return {"noise": NoiseModel("white"), "select": True}
    if select:
        raise ValueError("method 'ko' cannot select covariates; leave out select or method.")
    if noise is None:
        raise ValueError("method 'ko' cannot choose its noise; give noise as 'arfima(p,d,q)'.")
    return {"noise": NoiseModel(PLAIN_NOISE)} if str(noise) == DEFAULT_NOISE else {}


@dataclass(frozen=True)
class Sampling:
    """How the chains run. None leaves a length to the sampler."""

    chains: int
    draws: int | None
    warmup: int | None
    seed: int
    threads: int

    @classmethod
    def of(cls, given: Mapping[str, object]) -> Self:
        """Check the options, and settle the seed."""
        names = [field.name for field in fields(cls)]
        options = checked_options({name: given[name] for name in names})
        options["seed"] = resolve_seed(options["seed"])
        options["threads"] = min(options["threads"] or usable_cores(), _MOST_THREADS)
        return cls(**{name: options[name] for name in names})

    def settings(self, *, keep_trend: bool = True) -> sampler.RunSettings:
        return sampler.RunSettings(**vars(self), keep_trend=keep_trend)

    def check_storage(self, parameters: int) -> None:
        """Refuse a run whose draws would not fit in memory."""
        total = self.chains * (self.draws or 0)
        if total * parameters > _MOST_STORED_VALUES:
            raise ValueError(
                f"{total:,} draws of {parameters:,} parameters are more than the "
                f"{_MOST_STORED_VALUES:,} values that a fit may hold; lower draws or chains."
            )
