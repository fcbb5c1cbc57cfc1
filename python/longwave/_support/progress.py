"""A progress bar on standard error that appears only once a job has proved slow."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.5


@contextmanager
def progress_bar(label: str, wanted: bool | None) -> Iterator[Callable[[int, int], None] | None]:
    """Yield a function of (done, total), or None. Unless told, show it only on a terminal."""
    if not (_on_terminal() if wanted is None else wanted):
        yield None
        return
    due = time.monotonic() + (0 if wanted else _QUIET_SECONDS)
    bar: Progress | None = None

    def report(done: int, total: int) -> None:
        nonlocal bar
        if bar is None and time.monotonic() >= due:
            bar = stack.enter_context(_new_bar(label))
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)

    with ExitStack() as stack:
        yield report


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _new_bar(label: str) -> "Progress":
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=_on_terminal(), redirect_stdout=False)
    bar.add_task(label)
    return bar
