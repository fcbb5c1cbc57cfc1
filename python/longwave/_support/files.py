"""Writing files so that a failure never leaves half of one."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


def checked_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not {type(path).__name__}.")
    return Path(path).expanduser()


def check_writable(path: str | os.PathLike[str]) -> Path:
    """Return `path` if a file can be written there."""
    target = checked_path(path)
    if target.is_dir():
        raise ValueError(f"{str(path)!r} is a folder; give the name of a file to write.")
    if not target.parent.is_dir():
        raise ValueError(f"The folder {str(target.parent)!r} does not exist; create it first.")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise ValueError(f"{str(path)!r} cannot be written; choose another place.")
    return target


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` only once it is complete."""
    target = check_writable(path)
    if target.exists() and not target.is_file():  # A pipe or device cannot be swapped.
        with target.open("wb") as stream:
            yield stream
        return
    with partial_file(target) as partial, partial.open("xb") as stream:
        yield stream
        stream.flush()
        os.fsync(stream.fileno())


@contextmanager
def partial_file(path: Path) -> Iterator[Path]:
    """Yield the name of a file to write, which then takes the place of `path`."""
    target = path.resolve()  # Write through a link, and keep it.
    partial = target.with_name(f".longwave-{secrets.token_hex(6)}.part")
    try:
        yield partial
        if target.exists():
            shutil.copymode(target, partial)
        try:
            partial.replace(target)
        except PermissionError as error:  # Windows keeps a file that any program has open.
            raise ValueError(
                f"{str(path)!r} cannot be replaced; if a program has it open, close it first."
            ) from error
    finally:
        partial.unlink(missing_ok=True)
