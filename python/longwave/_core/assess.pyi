import numpy as np
from numpy.typing import NDArray

from longwave._core.forecast import Variogram

class ChunkedLikelihood:
    def __init__(
        self,
        values: NDArray[np.float64],
        sigma: NDArray[np.float64] | None,
        series: NDArray[np.float64],
        *,
        noise_variance: float,
        most_points: int,
    ) -> None: ...
    def evaluate(self, variogram: Variogram) -> tuple[float, NDArray[np.float64]]:
        """Return the log-determinant, and the sum of squared innovations of each series."""
    @property
    def count(self) -> int: ...

def find_outliers(
    values: NDArray[np.float64], sigma: NDArray[np.float64] | None, threshold: float
) -> list[int]: ...
