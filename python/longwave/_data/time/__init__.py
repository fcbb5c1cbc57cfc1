"""Times as users give them, placed on a regular grid."""

from longwave._data.time.grid import TimeGrid
from longwave._data.time.placement import regularize

__all__ = ["TimeGrid", "regularize"]
