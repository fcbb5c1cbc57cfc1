"""One model fitted to many series."""

from longwave._many.api import fit_many

__all__ = ["fit_many"]
