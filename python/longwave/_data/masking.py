"""Which values of a NetCDF variable are missing, beyond those that xarray masks."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

# What the format leaves where nothing was written, by the stored type.
_UNWRITTEN = {"i1": -127, "u1": 255, "i2": -32767, "u2": 65535, "i4": -2147483647}
_UNWRITTEN |= {"u4": 4294967295, "i8": -9223372036854775806, "u8": 18446744073709551614}
_UNWRITTEN_FLOAT = 9.969209968386869e36


@dataclass(frozen=True)
class Mask:
    """Codes and limits apply to values as they were stored, before `scale` and `offset`."""

    stored: np.dtype[Any]
    codes: tuple[float, ...] = ()
    limits: tuple[float, float] = (-np.inf, np.inf)
    scale: float = 1.0
    offset: float = 0.0

    @classmethod
    def of(cls, array: Any) -> "Mask":
        """Read the attributes of a DataArray that xarray has unpacked."""
        encoding, attrs = array.encoding, array.attrs
        stored = np.dtype(encoding.get("dtype", array.dtype if array.dtype.kind == "f" else float))
        if array.dtype.kind not in "iuf" or stored.kind not in "iuf":
            return cls(np.dtype(object))
        scale, offset = (
            float(np.ravel(encoding.get(key, usual))[0])
            for key, usual in (("scale_factor", 1), ("add_offset", 0))
        )
        codes = [*_numbers(encoding.get("missing_value"))]
        if stored.kind == "f":
            codes.append(_UNWRITTEN_FLOAT)
        elif encoding.get("_FillValue") is None:
            codes.append(_UNWRITTEN[stored.str[1:]])
        given = _numbers(attrs.get("valid_range"))
        ends = (
            [given[:1], given[1:]]
            if given.size == 2
            else [_numbers(attrs.get(key)) for key in ("valid_min", "valid_max")]
        )
        limits = [
            float(end[0]) if end.size else none
            for end, none in zip(ends, (-np.inf, np.inf), strict=True)
        ]
        if stored.kind != "f" and any(end.size and end.dtype.kind == "f" for end in ends):
            # Against the conventions, many packed files give the limits in unpacked units.
            limits = (
                sorted(np.rint((np.array(limits) - offset) / scale))
                if "scale_factor" in encoding
                else limits
            )
        if str(encoding.get("_Unsigned")).lower() == "true" and stored.kind == "i":
            codes, limits = (
                [v + 256**stored.itemsize * (v < 0) for v in each] for each in (codes, limits)
            )
        # Arithmetic keeps the attributes, which then no longer apply, but not the encoding.
        if "dtype" not in encoding and any("source" in c.encoding for c in array.coords.values()):
            if array.chunks is None and ((array < limits[0]) | (array > limits[1])).any():
                warnings.warn(
                    f"{array.name} has changed since it was read, so values outside its valid "
                    "range were kept; mask them before any arithmetic if they are missing.",
                    stacklevel=2,
                )
            limits = [-np.inf, np.inf]
        return cls(stored, tuple(map(float, codes)), (limits[0], limits[1]), scale, offset)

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
            raw, (low, high, *codes) = (
                raw.astype(kind, copy=False),
                np.array([*self.limits, *self.codes], kind),
            )
        missing = (raw < low) | (raw > high) | np.isin(raw, codes)
        return np.where(missing, np.nan, values) if missing.any() else values


def _numbers(attribute: Any) -> np.ndarray:
    values = np.ravel([] if attribute is None else attribute)
    try:
        return values if values.dtype.kind in "iuf" else values.astype(np.float64)
    except ValueError:  # Words, which no value can equal.
        return np.empty(0)
