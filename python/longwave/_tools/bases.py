"""The wavelet bases that the tools for shrinkage share."""

from longwave._core.wavelets import Basis, Filter
from longwave._support.advice import shown
from longwave._support.checks import check_choice

_SHORT = 128


def choose_wavelet(wavelet: str | None, usual: str, n: int, boundary: object) -> str:
    """Return `wavelet`, or else `usual` unless its filters are too long for the interval."""
    if wavelet is not None:
        return wavelet
    return "sym4" if n < _SHORT and boundary == "interval" else usual


def level_basis(n: int, wavelet: object, boundary: object, coarsest: int) -> Basis:
    """Return the transform of n points that leaves about 2^coarsest scaling coefficients."""
    if not isinstance(wavelet, str):
        raise ValueError(f"wavelet must be a name such as 'sym8', not {shown(wavelet)}.")
    periodic = check_choice("boundary", boundary, ("interval", "periodic")) == "periodic"
    return Basis.for_shrinkage(Filter(wavelet), n, periodic, coarsest)
