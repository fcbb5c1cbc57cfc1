import numpy as np
from numpy.typing import NDArray

class LevelBasis:
    def __init__(self, n: int, wavelet: str, periodic: bool, coarsest: int, /) -> None: ...
    @property
    def levels(self) -> list[tuple[int, int]]: ...  # (start, stop), finest first
    def forward(self, series: NDArray[np.float64], /) -> NDArray[np.float64]: ...
    def inverse(self, coefficients: NDArray[np.float64], /) -> NDArray[np.float64]: ...

# These two work in place.
def shrink_logistic(w: NDArray[np.float64], sigma: float, alpha: float, tau: float, /) -> None: ...
def apply_threshold(w: NDArray[np.float64], threshold: float, hard: bool, /) -> None: ...
def robust_sd(values: NDArray[np.float64], /) -> float: ...

# Returns beta, theta, sigma, the threshold, and whether it converged.
def fit_penalized(
    method: str,
    w: NDArray[np.float64],
    u: NDArray[np.float64],
    finest: int,
    points: int,
    sigma: float | None,
    /,
) -> tuple[NDArray[np.float64], NDArray[np.float64], float, float, bool]: ...
