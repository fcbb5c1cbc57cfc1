"""Where a column came from, so that a refusal can point at the row and the remedy."""

from collections.abc import Callable
from dataclasses import dataclass


def option(name: str) -> str:
    """Mark a reading option, for each front end to spell."""
    return f"`{name}=`"


@dataclass(frozen=True)
class Source:
    """Names a column and its rows. Only a file has reading options to offer as a remedy."""

    name: str = "time"
    row: Callable[[int], str] = lambda row: f"row {row + 1}"
    is_file: bool = False

    def quote(self, value: object, row: int) -> str:
        shown = repr(str(value)[:60]) if isinstance(value, str) else str(value)
        place = ", ".join(filter(None, [self.name, self.row(int(row))]))
        return f"{shown.removesuffix(' 00:00:00')} ({place})"

    def error(self, value: object, row: int, fault: str, remedy: str, file: str = "") -> ValueError:
        """Return a refusal of one value, with the remedy for a `file` if it differs."""
        return ValueError(f"{self.quote(value, row)} {fault}; {(self.is_file and file) or remedy}.")
