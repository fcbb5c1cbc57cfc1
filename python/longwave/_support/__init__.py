"""Checks, limits, wording, files and progress. Nothing here knows of series."""
