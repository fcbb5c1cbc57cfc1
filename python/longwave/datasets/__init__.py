"""Two real series to try longwave on, and the standard test signals."""

from longwave.datasets._records import mauna_loa_co2, pacific_sst
from longwave.datasets._signals import SIGNALS, signal

__all__ = ["SIGNALS", "mauna_loa_co2", "pacific_sst", "signal"]
