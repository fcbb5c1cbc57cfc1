from collections.abc import Callable, Sequence
from typing import Any

from longwave._core.noise import NoiseModel
from longwave._support.arrays import Floats

class RunSettings:
    seed: int
    keep_trend: bool
    def __init__(
        self,
        *,
        chains: int = 4,
        draws: int | None = None,
        warmup: int | None = None,
        seed: int = 0,
        stream: int = 0,
        threads: int = 1,
        keep_trend: bool = True,
    ) -> None: ...

class Block:
    def __init__(
        self,
        first: int,
        end: int,
        prior: str = "flat",
        role: str = "effect",
        position: int = 0,
        odds: float = 1,
        part: int = 0,
    ) -> None: ...

class Observations: ...

class PreparedDesign:
    def __init__(
        self,
        *,
        method: str,
        covariates: Floats,
        blocks: Sequence[Block],
        trend: str,
        noise: NoiseModel,
        wavelet: str,
        season: float = 0,
        departures: Floats | None = None,
    ) -> None: ...
    def observations(
        self,
        values: Floats,
        sigma: Floats | None,
        rows: Floats | None = None,
        skewness: str = "none",
        range: tuple[float, float, float] = ...,
        grain: float = 0,
    ) -> Observations:
        """Return a series for this design. cpp/engine/problem.hpp describes the arguments."""

    def fit(
        self,
        observations: Observations,
        settings: RunSettings,
        stride: int = 1,
        progress: Callable[[int, int], None] | None = None,
    ) -> dict[str, Any]:
        """Return the fields of a `Posterior`."""

def fit_network(
    sites: Sequence[tuple[PreparedDesign, Observations, int, float]],
    shared: PreparedDesign,
    settings: RunSettings,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[list[dict[str, Any]], Floats, int]:
    """Each site has its start and unit. Return the fields of cpp/engine/network's posterior."""
