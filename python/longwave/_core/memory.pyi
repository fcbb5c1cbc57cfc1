from longwave._core.noise import NoiseModel
from longwave._support.arrays import Floats

class PowerLaw:
    d: float
    se: float
    scale: float

class WhittleTerms:
    value: float
    sigma2: float
    gradient: Floats
    information: Floats

class Periodogram:
    def __init__(self, series: Floats, /) -> None: ...
    def power(self) -> Floats: ...
    def fit_fractional(self) -> PowerLaw: ...
    def whittle(self, model: NoiseModel, point: list[float], /) -> WhittleTerms: ...

def fit_power_law(mean_squares: Floats, exponents: Floats, freedom: Floats, /) -> PowerLaw: ...
