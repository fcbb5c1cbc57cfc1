"""Forecasts from posterior draws, as functions of plain arrays."""

from longwave._forecast.noise import NoiseDraws
from longwave._forecast.predictive import forecast

__all__ = ["NoiseDraws", "forecast"]
