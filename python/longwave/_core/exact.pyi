from collections.abc import Callable

from longwave._core.sampler import PreparedDesign
from longwave._support.arrays import Floats, Integers

class Batch:
    octave_edges: list[int]
    def summarise(
        self,
        values: Floats,
        chosen: Integers,
        cycles: Integers,
        *,
        completes: bool,
        threads: int,
        progress: Callable[[int, int], None],
    ) -> tuple[Floats, Floats]:
        """Return rows and completed series, as cpp/engine/exact/batch.hpp describes them."""

def batch_of(
    prepared: PreparedDesign,
    contrasts: Floats,
    *,
    tested: int,
    cycles: list[tuple[int, int]],
    optional: int,
    level: float,
    logarithm: bool,
    seed: int,
) -> Batch | None:
    """Return None if the design needs a chain."""
