"""Times as users give them, placed on a regular grid."""

from longwave._data.time.grid import TimeGrid
from longwave._data.time.placement import bin_times, regularize

__all__ = ["TimeGrid", "bin_times", "regularize"]
