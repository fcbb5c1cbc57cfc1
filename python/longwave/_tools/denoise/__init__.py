"""Denoising by wavelet shrinkage."""

from longwave._tools.denoise.api import denoise

__all__ = ["denoise"]
