from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from longwave._core.shrinkage import LevelBasis

_Floats: TypeAlias = NDArray[np.float64]
_Codes: TypeAlias = NDArray[np.int64]

def pair_starts(values: _Floats, groups: _Codes, /) -> _Codes: ...
def permutation_test(
    scores: _Floats, groups: _Codes, group_count: int, shuffles: int, seed: int, /
) -> tuple[float, float]: ...  # The statistic and its p-value.
def projection_sums(
    basis: LevelBasis, groups: _Codes, group_count: int, /
) -> tuple[_Floats, _Floats]: ...  # Traces by group, and sums of squares by pair of groups.
def whiten(
    panel: _Floats, orders: Sequence[int], season: int, partials: Sequence[float], /
) -> tuple[_Floats, float, float, list[float]]: ...  # Values, log determinant, variance, terms.
def pooled_ar1(panel: _Floats, /) -> float: ...
