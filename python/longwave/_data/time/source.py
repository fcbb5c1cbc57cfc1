"""Where a column of times came from, so that a refusal can point at the row and the remedy."""

from collections.abc import Callable
from dataclasses import dataclass


def _row_number(row: int) -> str:
    return f"row {row + 1}"


def option(name: str) -> str:
    """Spell a reading option for the shell and for Python at once."""
    return f"--{name.replace('_', '-')} ({name}= in Python)"


@dataclass(frozen=True)
class Source:
    """Names a column and its rows. Only a file has reading options to offer as a remedy."""

    name: str = "time"
    row: Callable[[int], str] = _row_number
    is_file: bool = False

    def remedy(self, *, file: str, array: str) -> str:
        return file if self.is_file else array
