import numpy as np
from numpy.typing import NDArray

def autocovariance(
    n: int, d: float, ar: list[float], ma: list[float], fgn: bool, /
) -> NDArray[np.float64]: ...
def simulate(
    n: int, d: float, ar: list[float], ma: list[float], fgn: bool, seed: int, /
) -> NDArray[np.float64]: ...
