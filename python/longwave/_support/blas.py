"""Matrix products for the checks that run just before a fit."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_MOST_THIN_COLUMNS = 8


def product(left: Floats, right: Floats) -> Floats:
    """Return `left @ right`, without BLAS unless both are wide.

    BLAS's threads spin for a tenth of a second after a long product, on the cores that the chains
    are about to need.
    """
    if right.ndim == 1:
        return np.asarray(np.einsum("...j,j", left, right))
    if right.shape[1] > _MOST_THIN_COLUMNS:
        return left @ right
    return np.column_stack([product(left, column) for column in right.T])
