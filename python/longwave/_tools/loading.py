"""Reads whatever longwave saved."""

import os
from typing import Any

from longwave._fit import result
from longwave._support.files import checked_path
from longwave._tools.network import Network, storage


def load(path: str | os.PathLike[str]) -> Any:
    """Read the `Fit` or `Network` that `save` or `--save` wrote. No code in the file is run."""
    if not storage.is_saved_network(checked_path(path)):
        return result.load(path)
    with checked_path(path).open("rb") as stream:
        return Network(storage.read(stream, repr(str(path))))
