"""Noise models as users spell them."""

import re
from dataclasses import dataclass

from longwave._core import sampler
from longwave._support.limits import MAX_ARMA_ORDER

DEFAULT_NOISE = "arfima(0,d,0)"

_ARFIMA = re.compile(
    r"arfima\(([0-9]{1,6}),(d|[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e-?[0-9]+)?),([0-9]{1,6})\)"
)


@dataclass(frozen=True)
class Noise:
    """One noise model. White noise is ARFIMA with d fixed at zero."""

    family: str = "arfima"
    ar_order: int = 0
    ma_order: int = 0
    fixed_d: float | None = None
    plus_white: bool = False

    def __str__(self) -> str:
        """Return the spelling that `parse_noise` reads back."""
        if self == WHITE:
            return "white"
        d = "d" if self.fixed_d is None else repr(self.fixed_d).removesuffix(".0")
        name = "fgn" if self.family == "fgn" else f"arfima({self.ar_order},{d},{self.ma_order})"
        return f"{name}+white" if self.plus_white else name

    @property
    def d_range(self) -> tuple[float, float]:
        return (-0.5, 0.5 if self.family == "fgn" else 1.5)

    def spec(self) -> sampler.NoiseSpec:
        return sampler.NoiseSpec(
            family=self.family,
            ar_order=self.ar_order,
            ma_order=self.ma_order,
            fixed_d=self.fixed_d,
            plus_white=self.plus_white,
        )


WHITE = Noise(fixed_d=0.0)


def parse_noise(spelling: object) -> Noise | None:
    """Return the model that `spelling` names, or None for "auto"."""
    text = "".join(spelling.lower().split()) if isinstance(spelling, str) else ""
    if text == "auto":
        return None
    if text == "white":
        return WHITE
    base = text.removesuffix("+white")
    if base == "fgn":
        return Noise("fgn", plus_white=base != text)
    if not (match := _ARFIMA.fullmatch(base)):
        raise ValueError(
            "noise must be 'arfima(p,d,q)' with whole numbers for p and q, 'fgn', either of those "
            f"followed by '+white', 'white' or 'auto', not {spelling!r}."
        )
    fixed_d = None if match[2] == "d" else float(match[2]) + 0.0
    noise = Noise("arfima", int(match[1]), int(match[3]), fixed_d, base != text)
    if max(noise.ar_order, noise.ma_order) > MAX_ARMA_ORDER:
        raise ValueError(
            f"noise may have AR and MA orders of at most {MAX_ARMA_ORDER}; lower them."
        )
    if fixed_d is not None and not noise.d_range[0] < fixed_d < noise.d_range[1]:
        raise ValueError(f"A fixed d in noise must lie between -0.5 and 1.5, not {fixed_d:g}.")
    if noise == Noise(fixed_d=0.0, plus_white=True):
        raise ValueError(f"noise {spelling!r} is white noise twice over; use 'white'.")
    return noise
