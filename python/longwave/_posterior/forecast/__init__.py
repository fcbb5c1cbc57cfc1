"""Forecasts from posterior draws."""
