"""Which values of a NetCDF variable are missing, beyond those that xarray masks."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from longwave._support.wording import counted

# What the format leaves where nothing was written, by the stored type. Any byte can be a value.
_UNWRITTEN = {"i2": -32767, "u2": 65535, "i4": -2147483647, "u4": 4294967295}
_UNWRITTEN |= {"i8": -9223372036854775806, "u8": 18446744073709551614}
_UNWRITTEN_FLOAT = 9.969209968386869e36
LIMITS = ("valid_range", "valid_min", "valid_max")


@dataclass(frozen=True)
class Mask:
    """Codes and limits apply to values as they were stored, before `scale` and `offset`.

    Arithmetic keeps a variable's limits, which then no longer hold: it is not `as_stored`.
    """

    stored: np.dtype[Any]
    name: str = "y"
    codes: tuple[float, ...] = ()
    limits: tuple[float, ...] = (-np.inf, np.inf)
    scale: float = 1.0
    offset: float = 0.0
    as_stored: bool = True

    @classmethod
    def of(cls, array: Any) -> "Mask":
        """Read the attributes of a DataArray that xarray has unpacked."""
        encoding = array.encoding
        stored = np.dtype(encoding.get("dtype", array.dtype if array.dtype.kind == "f" else float))
        if array.dtype.kind not in "iuf" or stored.kind not in "iuf":
            return cls(np.dtype(object))
        scale, offset = (
            float(np.ravel(encoding.get(key, usual))[0])
            for key, usual in (("scale_factor", 1), ("add_offset", 0))
        )
        codes = _numbers(encoding.get("missing_value"))
        if stored.kind == "f":
            codes.append(_UNWRITTEN_FLOAT)
        elif encoding.get("_FillValue") is None and stored.itemsize > 1:
            codes.append(_UNWRITTEN[stored.str[1:]])
        both, low, high = (_numbers(array.attrs.get(key), stored) for key in LIMITS)
        limits = both if len(both) == 2 else [[*low, -np.inf][0], [*high, np.inf][0]]
        if str(encoding.get("_Unsigned")).lower() == "true" and stored.kind == "i":
            codes, limits = (
                [v + 256**stored.itemsize * (v < 0) for v in each] for each in (codes, limits)
            )
        name = str(array.name or "y")
        return cls(stored, name, tuple(codes), tuple(limits), scale, offset, "dtype" in encoding)

    def __call__(self, values: Any) -> Any:
        """Return a NumPy array with NaN for its missing values."""
        if self.stored.kind == "O":
            return values
        raw = values
        if (self.scale, self.offset) != (1, 0):
            raw = (values.astype(np.float64) - self.offset) / self.scale
            raw = raw if self.stored.kind == "f" else np.rint(raw)
        # A code in double precision means the nearest number that the variable can hold.
        kind = self.stored if self.stored.kind == "f" else np.float64
        with np.errstate(over="ignore"):
            raw = raw.astype(kind, copy=False)
            low, high, *codes = np.array([*self.limits, *self.codes], kind)
        missing, outside = np.isin(raw, codes), (raw < low) | (raw > high)
        if self.as_stored:
            missing |= outside
        elif (outside & ~missing).any():
            warnings.warn(
                f"{self.name} is not as a file stored it, so values outside its valid range were "
                "kept; mask them before any arithmetic if they are missing.",
                stacklevel=2,
            )
        return np.where(missing, np.nan, values) if missing.any() else values

    def count(self, values: Any, masked: Any) -> int:
        return 0 if masked is values else int(np.isnan(masked).sum() - np.isnan(values).sum())

    def notes(self, count: int) -> list[str]:
        note = (
            f"Read as missing: {counted(count, 'value')} of {self.name} outside its valid range, "
            "coded as missing or never written."
        )
        return [note] * bool(count)


def _numbers(attribute: Any, stored: np.dtype[Any] | None = None) -> list[float]:
    """As in netCDF4, limits that a `stored` integer cannot hold are none at all."""
    try:
        values = np.ravel([] if attribute is None else attribute).astype(np.float64)
    except ValueError:  # Words, which no value can equal.
        return []
    with np.errstate(invalid="ignore"):
        held = stored is None or stored.kind == "f" or np.all(values.astype(stored) == values)
    return values.tolist() if held else []
