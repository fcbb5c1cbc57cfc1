"""R's long-memory and wavelet packages, called through rpy2, and cross-checks against them.

Importing this module does not start R. Install with the extra `r`.
"""

from longwave.rbridge._crosscheck import crosscheck
from longwave.rbridge._peers import ArfimaFit, arfima, bayes_thr, fracdiff, msmooth
from longwave.rbridge._session import RUnavailableError, package_version

__all__ = [
    "ArfimaFit",
    "RUnavailableError",
    "arfima",
    "bayes_thr",
    "crosscheck",
    "fracdiff",
    "msmooth",
    "package_version",
]
