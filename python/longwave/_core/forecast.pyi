from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

class Variogram:
    def __init__(
        self,
        *,
        family: str,
        d: float,
        ar: Sequence[float],
        ma: Sequence[float],
        sigma2: float,
        sigma2_white: float,
        longest_lag: int,
    ) -> None: ...

class History:
    def __init__(
        self,
        values: NDArray[np.float64],
        sigma: NDArray[np.float64] | None,
        *,
        noise_variance: float,
        singles: int,
        widening: float,
    ) -> None: ...
    def average(self, series: ArrayLike) -> NDArray[np.float64]: ...
    def predict(
        self, variogram: Variogram, times: Sequence[int]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Return the weights (times, blocks) and the variances of the errors (times,)."""

def mixture_quantiles(
    means: NDArray[np.float64],
    sds: NDArray[np.float64],
    probability: float,
    guesses: NDArray[np.float64],
) -> NDArray[np.float64]: ...
