from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from longwave._core.wavelets import Basis
from longwave._support.arrays import Floats

_Codes: TypeAlias = NDArray[np.int64]

def pair_starts(values: Floats, groups: _Codes, /) -> _Codes: ...
def permutation_test(
    scores: Floats, groups: _Codes, group_count: int, shuffles: int, seed: int, /
) -> tuple[float, float]: ...  # The statistic and its p-value.
def projection_sums(
    basis: Basis, groups: _Codes, group_count: int, /
) -> tuple[Floats, Floats]: ...  # Traces by group, and sums of squares by pair of groups.
def whiten(
    panel: Floats, orders: Sequence[int], season: int, partials: Sequence[float], /
) -> tuple[Floats, float, float, list[float]]: ...  # Values, log determinant, variance, terms.
def pooled_ar1(panel: Floats, /) -> float: ...
