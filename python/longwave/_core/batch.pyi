from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from longwave._core.sampler import Design, RunSettings

def fit(
    design: Design,
    values: NDArray[np.float64],
    sigma: NDArray[np.float64] | None,
    *,
    streams: Sequence[int],
    settings: RunSettings,
    parameters: Sequence[str],
    cycles: Sequence[tuple[int, bool, float]],
    level: float,
    progress: Callable[[int, int], None] | None,
) -> NDArray[np.float64]:
    """Return a row of summaries for each row of `values`, all NaN where the sampler broke down."""

def tail_probability(draws: Sequence[float], drivers: Sequence[Sequence[float]]) -> float: ...
