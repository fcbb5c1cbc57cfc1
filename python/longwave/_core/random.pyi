import numpy as np
from numpy.typing import NDArray

def truncated_normal(
    mean: NDArray[np.float64],
    sd: NDArray[np.float64],
    lower: NDArray[np.float64],
    upper: NDArray[np.float64],
    seed: int,
    /,
) -> NDArray[np.float64]: ...
def gig(
    p: NDArray[np.float64], a: NDArray[np.float64], b: NDArray[np.float64], seed: int, /
) -> NDArray[np.float64]: ...
