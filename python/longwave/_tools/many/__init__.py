"""One model fitted to many series."""

from longwave._tools.many.api import fit_many

__all__ = ["fit_many"]
