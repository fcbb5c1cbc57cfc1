"""Choosing a noise model, and checks on a fit, as functions of plain arrays."""

from longwave._assess.choice import choose_noise
from longwave._assess.cycle import cycle_warning
from longwave._assess.misfit import misfit_warning, trend_or_memory_warning
from longwave._assess.octaves import scale_table
from longwave._assess.outliers import find_outliers

__all__ = [
    "choose_noise",
    "cycle_warning",
    "find_outliers",
    "misfit_warning",
    "scale_table",
    "trend_or_memory_warning",
]
