from collections.abc import Sequence

from longwave._core.noise import NoiseModel
from longwave._support.arrays import Floats

class LeastSquares:
    has_level: bool
    count: int
    freedom: int
    coefficients: Floats
    gram: Floats
    squares: Floats
    restricted: Floats
    plain: Floats

class Likelihood:
    def __init__(
        self,
        noise: NoiseModel,
        series: Floats,
        *,
        sigma: Floats | None = None,
        columns: Floats | None = None,
        exact: bool = False,
        most_points: int | None = None,
    ) -> None: ...
    route: str
    def at(self, values: Sequence[float], /) -> LeastSquares: ...
    def draw_gaps(self, values: Sequence[float], seed: int, /) -> Floats: ...
