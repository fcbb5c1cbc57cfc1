"""Orthonormal wavelet transforms of any length, and what goes with them.

`wavelet` is "haar", "db2" to "db10" or "sym4" to "sym10", as in PyWavelets. Level 1 is the finest.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from longwave._core import wavelets as _core
from longwave._data.labelled import describe_row, labels_of
from longwave._data.values import as_values
from longwave._model.process import check_process
from longwave._support.arrays import Floats as _Floats
from longwave._support.checks import check_choice, check_count
from longwave._support.limits import MAX_POINTS

__all__ = [
    "NAMES",
    "Coefficients",
    "Filters",
    "FunctionValues",
    "dwt",
    "evaluate",
    "filters",
    "idwt",
    "level_variances",
    "matrix",
    "variances",
]

NAMES = ("haar", *(f"db{k}" for k in range(2, 11)), *(f"sym{k}" for k in range(4, 11)))

_MAX_MATRIX_ROWS = 2**13


@dataclass(frozen=True, eq=False)
class Coefficients:
    """One number for each coefficient of a transform.

    `values` holds them all, coarsest first, and is what NumPy sees. `scaling` and `details` are
    views of it, so writing into them changes what `idwt` returns. `wavelet` and `boundary` name
    the transform.
    """

    values: _Floats
    wavelet: str
    boundary: str
    _level_sizes: tuple[int, ...] = field(repr=False)

    @property
    def levels(self) -> int:
        """The number of detail levels."""
        return len(self._level_sizes)

    @property
    def scaling(self) -> _Floats:
        """The scaling coefficients of the coarsest level."""
        return self.values[: len(self) - sum(self._level_sizes)]

    @property
    def details(self) -> dict[int, _Floats]:
        """The wavelet coefficients by level, from 1, the finest."""
        ends = len(self) - np.cumsum([0, *self._level_sizes])
        return {m: self.values[ends[m] : ends[m - 1]] for m in range(1, self.levels + 1)}

    def with_values(self, values: ArrayLike) -> "Coefficients":
        """Return the same transform holding other numbers, such as thresholded ones."""
        numbers = _complete(values, "values")
        if len(numbers) != len(self):
            raise ValueError(f"values must hold {len(self):,} numbers, not {len(numbers):,}.")
        return replace(self, values=numbers)

    def __len__(self) -> int:
        return len(self.values)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)


@dataclass(frozen=True, eq=False)
class Filters:
    """The taps `low` and `high` (PyWavelets' `rec_lo` and `rec_hi`) and the vanishing `moments`."""

    low: _Floats
    high: _Floats
    moments: int


@dataclass(frozen=True, eq=False)
class FunctionValues:
    """The scaling function `phi` and the wavelet `psi`, shaped like the points given."""

    phi: _Floats
    psi: _Floats


def filters(wavelet: str) -> Filters:
    """Return a wavelet's low-pass and high-pass filters."""
    taps = _filter(wavelet)
    return Filters(np.array(taps.low), np.array(taps.high), len(taps.low) // 2)


def dwt(
    x: ArrayLike, wavelet: str = "db4", *, levels: int | None = None, boundary: str | None = None
) -> Coefficients:
    """Return the orthonormal wavelet transform of `x`, in O(n).

    Parameters
    ----------
    x : array-like
        Any number of values, without gaps.
    levels : int, optional
        By default, as many as the length allows.
    boundary : {"periodic", "interval"}, optional
        "periodic" wraps round, as PyWavelets' "periodization" does, and needs a length divisible
        by 2**levels. "interval" takes any length, and keeps the vanishing moments at the ends.
        The default is "periodic" if the length is a power of two, and otherwise "interval".

    Examples
    --------
    >>> dwt([1, 1, 3, 5], "haar").details[2].round(3)
    array([-3.])
    """
    series = _unscanned(x, "x")
    basis, boundary = _basis(len(series), wavelet, levels, boundary)
    result = Coefficients(basis.forward(series), wavelet, boundary, _level_sizes(basis))
    _check_result(result.scaling, x, "x")  # Every point reaches a scaling coefficient.
    return result


def idwt(
    coefficients: Coefficients | ArrayLike,
    wavelet: str | None = None,
    *,
    levels: int | None = None,
    boundary: str | None = None,
) -> _Floats:
    """Return the series that has these coefficients.

    The result of `dwt` knows its own transform. For a plain array, pass what `dwt` was given.
    """
    if isinstance(coefficients, Coefficients):
        for name, given in (("wavelet", wavelet), ("levels", levels), ("boundary", boundary)):
            own = getattr(coefficients, name)
            if given is not None and given != own:
                raise ValueError(
                    f"The coefficients were made with `{name}={own!r}`, not {given!r}."
                )
        wavelet, levels, boundary = coefficients.wavelet, coefficients.levels, coefficients.boundary
        coefficients = coefficients.values
    elif wavelet is None:
        raise ValueError("wavelet must be given when the coefficients are a plain array.")
    values = _unscanned(coefficients, "coefficients")
    series = _basis(len(values), wavelet, levels, boundary)[0].inverse(values)
    _check_result(series, coefficients, "coefficients")
    return series


def matrix(
    n: int, wavelet: str = "db4", *, levels: int | None = None, boundary: str | None = None
) -> _Floats:
    """Return the orthogonal n by n matrix W for which `W @ x` is `dwt(x, ...).values`."""
    n = check_count("n", n, most=_MAX_MATRIX_ROWS)
    return _basis(n, wavelet, levels, boundary)[0].matrix()


def evaluate(x: ArrayLike, wavelet: str = "db4") -> FunctionValues:
    """Return the scaling function and the wavelet at any points, to rounding error.

    With L taps, both vanish outside [0, L - 1).

    Examples
    --------
    >>> float(evaluate(0.45, "db2").phi.round(6))
    0.864805
    """
    taps = _filter(wavelet)
    phi, psi = _core.evaluate(taps, _complete(np.ravel(x), "x", least=0))
    return FunctionValues(phi.reshape(np.shape(x))[()], psi.reshape(np.shape(x))[()])


def variances(
    n: int,
    wavelet: str = "db4",
    *,
    d: float = 0.0,
    ar: ArrayLike | None = None,
    ma: ArrayLike | None = None,
    sigma2: float = 1.0,
    family: str = "arfima",
    levels: int | None = None,
    boundary: str | None = None,
) -> Coefficients:
    """Return the exact variance of each coefficient of n points of stationary noise.

    Those at the ends are included. The noise is as in `longwave.autocovariance`, and the
    transform as in `dwt`. No n by n matrix is formed.
    """
    n = check_count("n", n, most=MAX_POINTS)
    basis, boundary = _basis(n, wavelet, levels, boundary)
    values = basis.variances(check_process(d, ar, ma, sigma2, family).autocovariance(n))
    return Coefficients(values, wavelet, boundary, _level_sizes(basis))


def level_variances(
    levels: int,
    wavelet: str = "db4",
    *,
    d: float = 0.0,
    ar: ArrayLike | None = None,
    ma: ArrayLike | None = None,
    sigma2: float = 1.0,
    family: str = "arfima",
) -> dict[int, float]:
    """Return, by level, the variance of a wavelet coefficient that touches neither end."""
    taps = _filter(wavelet)
    levels = check_count("levels", levels, most=(MAX_POINTS // len(taps.low)).bit_length() - 1)
    noise = check_process(d, ar, ma, sigma2, family)
    autocovariance = noise.autocovariance(_core.lags_for_levels(taps, levels))
    return dict(enumerate(_core.level_variances(taps, levels, autocovariance).tolist(), 1))


def _filter(wavelet: str) -> _core.Filter:
    return _core.Filter(check_choice("wavelet", wavelet, NAMES))


def _level_sizes(basis: _core.Basis) -> tuple[int, ...]:
    return tuple(stop - start for start, stop in basis.levels)


def _basis(
    n: int, wavelet: str, levels: int | None, boundary: str | None
) -> tuple[_core.Basis, str]:
    taps = _filter(wavelet)
    if boundary is None:
        boundary = "periodic" if n.bit_count() == 1 else "interval"
    periodic = check_choice("boundary", boundary, ("periodic", "interval")) == "periodic"
    if periodic and n % 2 == 1 and n > 1:
        raise ValueError(f"`boundary='periodic'` needs an even length, not {n:,}; use 'interval'.")
    most = _core.max_depth(taps, n, periodic)
    levels = most if levels is None else check_count("levels", levels, least=0)
    if levels > most:
        raise ValueError(
            f"levels must be at most {most} for the {boundary} transform of {n:,} points "
            f"with {wavelet}, not {levels}."
        )
    return _core.Basis(taps, n, levels, periodic), boundary


def _unscanned(given: object, name: str) -> _Floats:
    """Pass a plain array as it is. Checking it would cost more than transforming it."""
    if type(given) is np.ndarray and given.dtype == float and given.ndim == 1 and given.size:
        check_count(f"The length of {name}", given.size, most=MAX_POINTS)
        return given
    return _complete(given, name)


def _check_result(result: _Floats, given: object, name: str) -> None:
    if not np.isfinite(result).all():
        _complete(given, name)
        raise ValueError(f"The transform of {name} overflows; use other units.")


def _complete(given: object, name: str, *, least: int = 1) -> _Floats:
    values = as_values(given, name)
    if len(values) < least:
        raise ValueError(f"{name} is empty; pass at least one value.")
    gaps = np.isnan(values)
    if gaps.any():
        row = describe_row(int(gaps.argmax()), labels_of(given))
        raise ValueError(f"{name} is missing in {row}; fill the gaps, or pass a part without any.")
    return values
