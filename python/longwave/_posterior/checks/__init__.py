"""Choosing a noise model, and checks on a fit, as functions of plain arrays."""

from longwave._posterior.checks.cycle import cycle_warning
from longwave._posterior.checks.misfit import misfit_warning, trend_or_memory_warning
from longwave._posterior.checks.octaves import scale_table
from longwave._posterior.checks.outliers import find_outliers
from longwave._posterior.noise_choice import choose_noise

__all__ = [
    "choose_noise",
    "cycle_warning",
    "find_outliers",
    "misfit_warning",
    "scale_table",
    "trend_or_memory_warning",
]
