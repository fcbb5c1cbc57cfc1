"""Estimators of the memory parameter d."""

from longwave._tools.memory.api import estimate_d
from longwave._tools.memory.result import MemoryEstimate

__all__ = ["MemoryEstimate", "estimate_d"]
