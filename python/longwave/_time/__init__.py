"""Times as users give them, placed on a regular grid."""

from longwave._time.grid import TimeGrid
from longwave._time.placement import regularize

__all__ = ["TimeGrid", "regularize"]
