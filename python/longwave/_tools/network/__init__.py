"""Many sites, one answer."""

from longwave._tools.network.api import fit_network
from longwave._tools.network.result import Network

__all__ = ["Network", "fit_network"]
