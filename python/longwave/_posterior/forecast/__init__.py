"""Forecasts from posterior draws, as functions of plain arrays."""

from longwave._posterior.forecast.noise import NoiseDraws
from longwave._posterior.forecast.predictive import forecast

__all__ = ["NoiseDraws", "forecast"]
