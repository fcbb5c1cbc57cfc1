"""A call as the text that makes it again."""

import inspect
import numbers
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import timedelta

import numpy as np
import pandas as pd

from longwave._support.checks import as_list

# These change how a result is waited for, and not the result.
_NO_EFFECT = ("threads", "progress")


def spelled_call(
    function: Callable[..., object], given: Mapping[str, object], *, data: Collection[str]
) -> str:
    """Return the call, without its defaults. Arguments among `data` stand as their names."""
    parts = []
    for name, parameter in inspect.signature(function).parameters.items():
        value = given[name]
        if name in _NO_EFFECT or value is None:
            continue
        if name in data and not isinstance(value, numbers.Real):
            parts.append(name if parameter.default is parameter.empty else f"{name}={name}")
        elif (literal := plain(value)) != parameter.default:
            parts.append(f"{name}={literal!r}")
    return f"longwave.{function.__name__}({', '.join(parts)})"


def plain(value: object) -> object:
    """Return an equal option made of Python's literals. Times become text, which is read too."""
    if isinstance(value, np.timedelta64 | timedelta):
        return f"{pd.Timedelta(value).total_seconds():.15g}s"
    if isinstance(value, np.number | np.bool_ | np.str_):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {plain(key): plain(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [plain(item) for item in as_list(value)]
    return str(value).removesuffix(" 00:00:00")
