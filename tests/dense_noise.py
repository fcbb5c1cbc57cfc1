"""Dense covariances of noise, as slow references for the block algorithms."""

import longwave as lw
import numpy as np
from longwave._core.noise import NoiseModel
from scipy.linalg import toeplitz


def covariance(n, *, d, ar=(), ma=(), white=0.0, family="arfima"):
    """From d = 0.5 on, that of the running sum of the differences."""
    if d < 0.5:
        matrix = toeplitz(lw.autocovariance(n, d=d, ar=ar, ma=ma, family=family))
    else:
        matrix = toeplitz(lw.autocovariance(n, d=d - 1, ar=ar, ma=ma)).cumsum(0).cumsum(1)
    return matrix + white * np.eye(n)


def draw(matrix, rng):
    return np.linalg.cholesky(matrix) @ rng.standard_normal(len(matrix))


def model_and_values(*, d, ar=(), ma=(), white=0.0, family="arfima"):
    """The core's description of the same noise."""
    name = "fgn" if family == "fgn" else f"arfima({len(ar)},d,{len(ma)})"
    return NoiseModel(f"{name}+white"), [d, *ar, *ma, 1.0, white]
