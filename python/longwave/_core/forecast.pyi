"""Arrays have a row for each draw. `values` are the noise model's, and `noise` is by block."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from longwave._core.noise import NoiseModel
from longwave._support.arrays import Floats, Singles

class Past:
    def __init__(
        self,
        noise: NoiseModel,
        values: Floats,
        sigma: Floats | None,
        *,
        noise_variance: float,
        singles: int,
        widening: float,
    ) -> None: ...
    def averages(self, series: ArrayLike, /) -> Floats: ...
    def predict(
        self, values: Floats, noise: Floats, steps: Sequence[int], /
    ) -> tuple[Floats, Floats]:
        """Return the means and the variances. Equal `values` in a row share the work."""
    def score(
        self,
        values: Floats,
        noise: Floats,
        steps: Sequence[int],
        errors: Floats,
        held_out: Floats,
        in_turn: bool,
        seed: int,
        /,
    ) -> Floats:
        """Return log chances. `held_out` is (draws, steps, fields of cpp/forecast/scoring.hpp)."""

def moving_weights(noise: NoiseModel, values: Floats, count: int, /) -> Floats: ...
def continue_trends(
    curves: Singles, jumps: Floats, bends: Floats, steps: Sequence[int], trials: int, /
) -> tuple[Floats, Floats, list[bool]]:
    """Return the fields of cpp/forecast/continuation.hpp. Events are (draw, position, size)."""
