from collections.abc import Callable

from longwave._core.sampler import PreparedDesign
from longwave._support.arrays import Floats, Integers

class Batch:
    octave_edges: list[int]
    def summarise(
        self, values: Floats, chosen: Integers, threads: int, progress: Callable[[int, int], None]
    ) -> Floats:
        """Return rows as cpp/engine/exact/batch.hpp describes them."""

def batch_of(
    prepared: PreparedDesign,
    contrasts: Floats,
    *,
    tested: int,
    level: float,
    logarithm: bool,
    seed: int,
    unwanted_periods: list[float],
) -> Batch | None:
    """Return None if the design needs a chain."""
