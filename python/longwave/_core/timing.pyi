from collections.abc import Sequence
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from longwave._core.sampler import Design

class Grid(TypedDict):
    columns: list[list[float]]  # transformed
    level_starts: list[int]  # finest first
    parents: list[int]  # (n,) the parent's place within its own level, or -1
    class_of: list[int]  # (n,)
    class_count: int
    block_size: int
    tables: list[NDArray[np.float32]]  # for each d: the classes, then the block's upper triangle

def floor_passes(values: NDArray[np.float64], passes: int, /) -> float: ...
def first_grid(
    design: Design, columns: Sequence[Sequence[float]], memories: Sequence[float], /
) -> Grid: ...
