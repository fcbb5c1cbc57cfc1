"""Judges a model by values that it has not seen."""
