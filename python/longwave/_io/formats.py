"""Tells binary formats by their first bytes, without loading the libraries that read them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
PARQUET = b"PAR1"


def is_netcdf(path: object) -> bool:
    if not isinstance(path, str | os.PathLike) or not os.path.isfile(Path(path).expanduser()):  # noqa: PTH113
        return False
    with Path(path).expanduser().open("rb") as stream:
        return stream.read(4) in NETCDF


@contextmanager
def needing(extra: str) -> Iterator[None]:
    """Turn a failed import into advice to install the optional dependencies called `extra`."""
    try:
        yield
    except ImportError as error:
        raise ValueError(
            f"This needs {error.name}; run pip install '.[{extra}]' in longwave's folder."
        ) from None
