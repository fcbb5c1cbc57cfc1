from collections.abc import Callable, Sequence
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

class NoiseSpec:
    def __init__(
        self,
        *,
        family: str = "arfima",
        ar_order: int = 0,
        ma_order: int = 0,
        fixed_d: float | None = None,
        plus_white: bool = False,
    ) -> None: ...

class Design:
    def __init__(
        self,
        *,
        covariates: NDArray[np.float64],
        selectable: Sequence[bool],
        trend: str,
        noise: NoiseSpec,
        wavelet: str = "",
    ) -> None: ...

class RunSettings:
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

class Run(TypedDict):
    names: list[str]
    values: NDArray[np.float64]  # (names, chains, draws)
    warmup: int
    trend_draws: NDArray[np.float32] | None  # (kept, n); None unless the trend is a wavelet one
    trend_draw_index: NDArray[np.int64] | None  # (kept,) as chain * draws + draw
    trend_mean: NDArray[np.float64] | None  # (n,)

def fit(
    method: str,
    design: Design,
    values: NDArray[np.float64],
    sigma: NDArray[np.float64] | None,
    settings: RunSettings,
    progress: Callable[[int, int], None] | None = None,
) -> Run: ...
