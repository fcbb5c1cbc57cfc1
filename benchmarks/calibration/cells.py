"""The study's cells, and the records simulated for them."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass

import longwave as lw
import numpy as np
from numpy.typing import NDArray

from benchmarks.designs import KO_SIGNALS

Array = NDArray[np.float64]

PLAIN_TRENDS: dict[str, Callable[[Array], Array]] = {
    "none": lambda t: 0 * t,
    "line": lambda t: 3 * t,
    "curve": lambda t: 2 * np.sin(2.5 * np.pi * t) + 2 * t**2,
    "bend": lambda t: 8 * np.maximum(t - 0.6, 0),
    "step": lambda t: 4.0 * (t > 0.43),
}
OTHER_TRENDS: dict[str, Callable[[Array], Array]] = {
    "S-curve": lambda t: 5 / (1 + np.exp(-30 * (t - 0.65))),
    "sawtooth": lambda t: 5 * (3.3 * t % 1),
    "shock and recovery": lambda t: -6 * (t > 0.3) * np.exp(-np.abs(t - 0.3) / 0.06),
    "growth with ripples": lambda t: np.exp(2 * t) + 1.5 * t * np.sin(14 * np.pi * t),
}


@dataclass(frozen=True)
class Record:
    y: Array
    x: Array
    trend: Array
    noise_mean: float


@dataclass(frozen=True)
class Cell:
    """y = strength * trend + x + noise, with unit innovations."""

    trend: str
    n: int
    d: float
    strength: float = 1
    ar: float = 0
    white: float = 0
    gaps: bool = False
    wandering_covariate: bool = False
    wavelet: str | None = None

    @property
    def noise(self) -> str:
        return f"arfima({int(self.ar != 0)},d,0)" + ("+white" if self.white else "")

    @property
    def trend_name(self) -> str:
        return self.trend if self.strength == 1 else f"{self.strength:g} x {self.trend}"

    @property
    def conditions(self) -> str:
        extras = [
            self.ar and f"AR {self.ar}",
            self.white and "white noise",
            self.gaps and "gaps",
            self.wandering_covariate and "wandering covariate",
        ]
        return ", ".join(filter(None, [f"n = {self.n}", f"d = {self.d}", *extras]))

    def simulate(self, replication: int) -> Record:
        rng = np.random.default_rng([zlib.crc32(repr(self).encode()), replication])
        n = self.n

        def memory(d: float, ar: float = 0) -> Array:
            return lw.simulate(n, d=d, ar=[ar], seed=int(rng.integers(2**62)))

        if self.trend in KO_SIGNALS:
            trend = self.strength * lw.datasets.signal(self.trend, n)
        else:
            trend = (PLAIN_TRENDS | OTHER_TRENDS)[self.trend]((np.arange(n) + 0.5) / n)
        x = memory(0.4 if self.wandering_covariate else 0)
        noise = memory(self.d, self.ar) + self.white * rng.standard_normal(n)
        y = trend + x + noise
        if self.gaps:  # a tenth scattered, and a tenth in one block anywhere
            start = rng.integers(1, n - n // 10)
            y[start : start + n // 10] = np.nan
            y[rng.integers(1, n - 1, n // 10)] = np.nan
        return Record(y, x, trend, noise.mean())


PLAIN = (
    Cell("none", 500, 0),
    Cell("none", 500, 0.4),
    Cell("none", 128, 0.4),
    Cell("none", 2000, 0.2),
    Cell("none", 500, 0.8),
    Cell("line", 500, 0.2, wandering_covariate=True),
    Cell("line", 500, 0.4, gaps=True),
    Cell("line", 500, 0.2, ar=0.5),
    Cell("line", 500, 0.4, white=1),
    Cell("curve", 128, 0.2),
    Cell("curve", 500, 0.4),
    Cell("curve", 2000, 0.8),
    Cell("bend", 500, 0.2),
    Cell("bend", 2000, 0.4, wandering_covariate=True),
    Cell("step", 128, 0),
    Cell("step", 500, 0.4),
    Cell("step", 500, 0.2, gaps=True),
)
KO_TABLE = tuple(
    Cell(name, 512, d, 3, wavelet="haar" if name == "blocks" else "db4")
    for name in KO_SIGNALS
    for d in (0.05, 0.2, 0.4)
)
STRONG = tuple(Cell(name, 500, 0.4, 10) for name in KO_SIGNALS)
OTHERS = tuple(Cell(name, 500, 0.2) for name in OTHER_TRENDS)
CELLS = PLAIN + KO_TABLE + STRONG + OTHERS
