"""Pickles of release 2bb15bf name this function here."""

from longwave._fit.result import from_bytes

__all__ = ["from_bytes"]
