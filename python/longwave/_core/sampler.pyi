from collections.abc import Callable, Sequence
from typing import Any

from longwave._core.noise import NoiseModel
from longwave._support.arrays import Floats

class RunSettings:
    seed: int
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

class PreparedDesign:
    def __init__(
        self,
        *,
        method: str,
        covariates: Floats,
        selectable: Sequence[bool],
        trend: str,
        noise: NoiseModel,
        wavelet: str,
        season: float = 0,
        variants: Sequence[tuple[int, int]] = (),
    ) -> None: ...
    def fit(
        self,
        values: Floats,
        sigma: Floats | None,
        settings: RunSettings,
        floor: float = 0,
        progress: Callable[[int, int], None] | None = None,
    ) -> dict[str, Any]:
        """Return the fields of a `Posterior`."""
