"""Which values are only limits: -1 for "less than", +1 for "more than", and otherwise 0.

A file's flags travel in `attrs` with the labels and values that they were read beside. They hold
for as long as each row's value is one rising or falling function of what was read there.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._data.labelled import as_labelled, describe_row, match_labels
from longwave._data.readings import keys_of, traced
from longwave._support.arrays import Floats

Signs = NDArray[np.int8]
Data = TypeVar("Data", bound="pd.Series[Any] | pd.DataFrame")

KEY = "limit_flags"
_NAMED = r"[ .]*(the )?(l?lo[dq]|uloq|m?[dr]l|pql|(\w+ )*limit|detection|range)"
_BELOW = re.compile(
    rf"[<\u2264]=?|([<\u2264]=?|(present )?below|under){_NAMED}|less than|n\.?d\.?|b\.?[dq]\.?l\.?|"
    r"blq|bloq|lod|no[nt][- ]?detect(ed)?|undetected|t|tr\.?|trace",
    re.IGNORECASE,
)
_ABOVE = re.compile(
    rf"[>\u2265]=?|([>\u2265]=?|(present )?above|over){_NAMED}|greater than|tntc", re.IGNORECASE
)
_BOUND = re.compile(r"([<>\u2264\u2265]=?)\s*([-+]?[.,]?\d.*)")


class LimitedSeries(pd.Series):
    """pandas keeps a type where it drops `attrs`, as in `concat`, so that their loss shows."""

    @property
    def _constructor(self) -> type:
        return LimitedSeries

    @property
    def _constructor_expanddim(self) -> type:
        return LimitedFrame

    @property
    def limit_flags(self) -> "pd.Series[str]":
        """For each row "<" or ">" if its value is a limit, and otherwise ""."""
        signs = carried(self)
        places = np.zeros(len(self), int) if signs is None else signs
        return pd.Series(np.array(["", ">", "<"])[places], self.index, name=self.name)


class LimitedFrame(pd.DataFrame):
    @property
    def _constructor(self) -> type:
        return LimitedFrame

    @property
    def _constructor_sliced(self) -> type:
        return LimitedSeries

    @property
    def limit_flags(self) -> pd.DataFrame:
        """The flags of each column of numbers."""
        numbers: Any = self.select_dtypes("number")
        return pd.DataFrame({name: column.limit_flags for name, column in numbers.items()})


def sign_of(remark: str) -> int:
    """Return the sign that a word or symbol stands for."""
    return -1 if _BELOW.fullmatch(remark) else 1 if _ABOVE.fullmatch(remark) else 0


def split_bound(text: str) -> tuple[int, str]:
    """Return -1 and "0.5" for "<0.5", and 0 and the text itself if it is no such bound."""
    match = _BOUND.fullmatch(text)
    return (sign_of(match[1]), match[2]) if match else (0, text)


def attach(data: Data, signs: Sequence[Signs | None]) -> Data:
    """Return a Series or DataFrame that carries each column's `signs`, if any is a limit."""
    flagged, plain = {}, []
    for column, own in zip(_columns(data), signs, strict=True):
        if own is None or not own.any():
            plain.append(str(column.name))
        else:
            flagged[str(column.name)] = [column.tolist(), own.tolist()]
    if not flagged:
        return data
    limited: Any = (LimitedSeries if data.ndim == 1 else LimitedFrame)(data)
    # As text, which pandas neither copies at each operation nor fails to compare or save.
    limited.attrs = data.attrs | {KEY: json.dumps([keys_of(data.index).tolist(), flagged, plain])}
    return cast(Data, limited)


def carried(column: Any) -> Signs | None:
    """Return the signs that a column was read with, or refuse it if they no longer hold."""
    if (signs := _recovered(column)) is None:
        name = "The series" if column.name is None else repr(column.name)
        raise ValueError(
            f"{name} comes from data with detection limits, whose flags no longer match its "
            "values, as after averaging, joining or editing. Fit the rows as they were read, or "
            "give `censored=` their flags, which the data as read hold in .limit_flags; if it "
            "never held limits, give `censored=False`."
        )
    return signs if signs.any() else None


def censoring(y: Any, given: object, values: Floats) -> Signs | None:
    """Return the signs of y's `values`: those `given` as the option, or else those it carries."""
    y = y.iloc[:, 0] if isinstance(y, pd.DataFrame) else y
    if given is None:
        signs = carried(y) if isinstance(y, pd.Series) else None
    elif given is False:
        signs = None
    else:
        labels, given = y.index if isinstance(y, pd.Series) else None, as_labelled(given)
        given = given.squeeze(axis=1) if isinstance(given, pd.DataFrame) else given
        signs = as_signs(match_labels(given, labels, "censored"), values.shape)
    return None if signs is None else observed_signs(signs, values)


def observed_signs(signs: Signs, values: Floats) -> Signs | None:
    """Return the signs without those of missing values, or None if none is left."""
    signs = signs * ~np.isnan(values)
    return signs if signs.any() else None


def as_signs(flags: object, shape: tuple[int, ...]) -> Signs:
    """Read True, 1 or "<" as an upper limit, and ">" as a lower one."""
    cells = np.asarray(flags, None if hasattr(flags, "dtype") else object)
    if cells.shape != shape:
        raise ValueError(f"censored has shape {cells.shape}; give a flag for each value, {shape}.")
    places, distinct = pd.factorize(cells.ravel())
    signs = np.zeros(len(distinct) + 1, np.int8)  # The last is for NaN.
    for place, flag in enumerate(distinct.tolist()):
        text = flag.strip() if isinstance(flag, str) else None
        signs[place] = -int(flag == 1) if text is None else sign_of(text)
        if not signs[place] and flag != 0 and text not in ("", "="):
            row = describe_row(int(np.argwhere(places.reshape(shape) == place)[0, 0]), None)
            raise ValueError(
                f'censored has {flag!r} in {row}; give `True` or "<" for an upper limit, ">" for a '
                'lower one, and `False` or "" for a measurement.'
            )
    return signs[places].reshape(shape)


def refuse_limits(y: object = None, X: object = None) -> None:
    """Refuse limits that would be taken for measurements."""
    for data, reason in (
        (y, "which only fit and fit_many allow for; use one of those"),
        (X, "which only the series may; leave it out of X"),
    ):
        for column in _columns(data) if isinstance(data, Mapping) or may_carry(data) else ():
            if (signs := _recovered(column)) is not None and signs.any():
                raise ValueError(f"{column.name!r} holds detection limits, {reason}.")


def may_carry(data: object) -> bool:
    return isinstance(data, LimitedSeries | LimitedFrame) or (
        isinstance(data, pd.Series | pd.DataFrame) and KEY in data.attrs
    )


def _columns(data: Any) -> Iterator[Any]:
    columns = [data] if isinstance(data, pd.Series) else (column for _, column in data.items())
    return (column for column in columns if isinstance(column, pd.Series))


def _recovered(column: Any) -> Signs | None:
    """Return None if the column's signs are lost."""
    if not may_carry(column) or column.dtype.kind not in "biuf":
        return np.zeros(len(column), np.int8)
    if KEY not in column.attrs:
        return None
    (keys, flagged, plain), name = _unpacked(column.attrs[KEY]), str(column.name)
    if name in plain and name not in flagged:
        return np.zeros(len(column), np.int8)
    for read, signs in [flagged[name]] if name in flagged else flagged.values():
        if found := traced(column, keys, read):
            direction, rows = found
            return np.asarray(direction * signs[rows] * column.notna().to_numpy(), np.int8)
    return None


@lru_cache(maxsize=2)
def _unpacked(text: str) -> tuple["pd.Index[Any]", dict[str, Any], set[str]]:
    keys, flagged, plain = json.loads(text)
    return pd.Index(keys), {name: np.array(own) for name, own in flagged.items()}, set(plain)
