"""Finished batches on disk.

A batch's file is named by a digest of its data and of every option, so a result can only ever be
found again by the same question, and no index needs to be kept in step.
"""

import hashlib
import io
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from longwave._support.advice import shown
from longwave._support.arrays import Floats
from longwave._support.checks import resolve_seed
from longwave._support.files import replacing

_SEED_FILE = "longwave-seed.txt"
_OWN_FILES = re.compile(rf"batch-[0-9a-f]{{64}}\.npy|\.longwave-[0-9a-f]+\.part|{_SEED_FILE}")


def open_folder(given: object, seed: object) -> tuple[Path, int]:
    """Create the folder if need be, and settle the seed: without one, that of the last run."""
    if not isinstance(given, str | os.PathLike):
        raise ValueError(f"checkpoint must be the name of a folder, not {shown(given)}.")
    folder = Path(given).expanduser().resolve()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"checkpoint {str(given)!r} is a file; give the name of a folder.")
    if seed is None:
        with suppress(OSError, ValueError):
            seed = int((folder / _SEED_FILE).read_text(encoding="ascii"))
    settled = resolve_seed(seed)
    folder.mkdir(parents=True, exist_ok=True)
    with replacing(folder / _SEED_FILE) as stream:
        stream.write(f"{settled}\n".encode())
    return folder, settled


def batch_file(folder: Path, fingerprint: bytes, *arrays: NDArray[Any] | None) -> Path:
    digest = hashlib.sha256(fingerprint)
    for array in arrays:
        digest.update(repr(None if array is None else array.shape).encode())
        if array is not None:  # Series usually lie across the rows of a file.
            digest.update(np.ascontiguousarray(array.T).data)
    return folder / f"batch-{digest.hexdigest()}.npy"


def recall(path: Path, shape: tuple[int, ...]) -> Floats | None:
    """Return a batch's results, or None if they are absent or damaged."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    if hashlib.sha256(content[:-32]).digest() != content[-32:]:
        return None
    results: Floats = np.load(io.BytesIO(content), allow_pickle=False)
    return results if results.shape == shape else None


def keep(path: Path, results: Floats) -> None:
    """Write the array, and then its checksum."""
    path.parent.mkdir(parents=True, exist_ok=True)  # A worker may be on another machine.
    np.save(content := io.BytesIO(), results)
    with replacing(path) as stream:
        stream.write(content.getvalue() + hashlib.sha256(content.getvalue()).digest())


def count_batches(folder: Path) -> int:
    return len(list(folder.glob("batch-*.npy")))


def remove_folder(folder: Path) -> None:
    """Delete the files that runs have put there, and the folder if that leaves it empty."""
    for path in folder.iterdir():
        if _OWN_FILES.fullmatch(path.name):
            path.unlink(missing_ok=True)
    with suppress(OSError):
        folder.rmdir()
