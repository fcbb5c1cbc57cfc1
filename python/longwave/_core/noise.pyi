from collections.abc import Sequence

from longwave._support.arrays import Floats

class NoiseModel:
    def __init__(self, spelling: str, stride: int = 1) -> None: ...
    @property
    def names(self) -> list[str]:
        """Those of its values: the shapes' parameters, and then the variances."""
    bounds: list[tuple[float, float]]
    hidden: list[bool]
    is_flexible: bool
    shape_count: int
    @property
    def arma_orders(self) -> tuple[int, int] | None:
        """None unless it is plain ARFIMA with a free d."""
    def spectra(self, values: Floats, angles: Sequence[float], /) -> Floats: ...
    def memories(self, values: Floats, /) -> Floats: ...
    def values(self, point: Sequence[float], scale: float, /) -> list[float]: ...
