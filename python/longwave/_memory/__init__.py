"""Estimators of the memory parameter d."""

from longwave._memory.api import estimate_d
from longwave._memory.result import MemoryEstimate

__all__ = ["MemoryEstimate", "estimate_d"]
