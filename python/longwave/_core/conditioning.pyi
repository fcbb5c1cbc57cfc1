from collections.abc import Sequence

from numpy.typing import ArrayLike

from longwave._core.noise import NoiseModel
from longwave._support.arrays import Floats

class Variogram:
    def __init__(self, model: NoiseModel, values: Sequence[float], longest_lag: int, /) -> None: ...

class History:
    def __init__(
        self,
        values: Floats,
        sigma: Floats | None,
        *,
        noise_variance: float,
        singles: int,
        widening: float,
    ) -> None: ...
    def average(self, series: ArrayLike) -> Floats: ...
    def predict(self, variogram: Variogram, times: Sequence[int]) -> tuple[Floats, Floats]:
        """Return the weights (times, blocks) and the variances of the errors (times,)."""

def mixture_quantiles(
    means: Floats,
    sds: Floats,
    probability: float,
    guesses: Floats,
) -> Floats: ...
def find_outliers(values: Floats, sigma: Floats | None, threshold: float) -> list[int]: ...
