"""Trend and regression for series whose noise has long memory."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from longwave import datasets as datasets
    from longwave import random as random
    from longwave import wavelets as wavelets
    from longwave._fit.api import fit as fit
    from longwave._fit.comparison import compare as compare
    from longwave._fit.result import Fit as Fit
    from longwave._io.tables import read_series as read_series
    from longwave._io.tables import read_table as read_table
    from longwave._model.process import autocovariance as autocovariance
    from longwave._model.process import simulate as simulate
    from longwave._tools.denoise import denoise as denoise
    from longwave._tools.loading import load as load
    from longwave._tools.many import fit_many as fit_many
    from longwave._tools.memory import estimate_d as estimate_d
    from longwave._tools.network import Network as Network
    from longwave._tools.network import fit_network as fit_network
    from longwave._tools.penalized import fit_penalized as fit_penalized
    from longwave._tools.variance import variance_test as variance_test

del TYPE_CHECKING

__version__ = "0.2.0"

# Names load on first use, so that `longwave --help` does not wait for NumPy and pandas.
_SUBMODULES = ("datasets", "random", "wavelets")
_HOMES = {
    "Fit": "_fit.result",
    "Network": "_tools.network",
    "autocovariance": "_model.process",
    "compare": "_fit.comparison",
    "denoise": "_tools.denoise",
    "estimate_d": "_tools.memory",
    "fit": "_fit.api",
    "fit_many": "_tools.many",
    "fit_network": "_tools.network",
    "fit_penalized": "_tools.penalized",
    "load": "_tools.loading",
    "read_series": "_io.tables",
    "read_table": "_io.tables",
    "simulate": "_model.process",
    "variance_test": "_tools.variance",
}

__all__ = [*_HOMES, *_SUBMODULES]


def __getattr__(name: str) -> object:
    if name in _SUBMODULES:
        return _import_module(f"{__name__}.{name}")
    if name in _HOMES:
        return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
