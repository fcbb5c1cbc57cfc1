"""Real series to try longwave on, and the standard test signals."""

from longwave.datasets._records import (
    arctic_sea_ice,
    enso_index,
    mauna_loa_co2,
    nile_flow,
    northern_temperature,
    pacific_sst,
)
from longwave.datasets._signals import SIGNALS, signal

__all__ = [
    "SIGNALS",
    "arctic_sea_ice",
    "enso_index",
    "mauna_loa_co2",
    "nile_flow",
    "northern_temperature",
    "pacific_sst",
    "signal",
]
