from collections.abc import Sequence

class NoiseModel:
    def __init__(self, spelling: str, /) -> None: ...
    @property
    def names(self) -> list[str]:
        """Those of its values: the shapes' parameters, and then the variances."""
    bounds: list[tuple[float, float]]
    shape_count: int
    @property
    def arma_orders(self) -> tuple[int, int] | None:
        """None unless it is plain ARFIMA with a free d."""
    def values(self, point: Sequence[float], scale: float, /) -> list[float]: ...
