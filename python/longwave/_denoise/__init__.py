"""Denoising by wavelet shrinkage."""

from longwave._denoise.api import denoise

__all__ = ["denoise"]
