"""Carries Ctrl-C to Dask's threads, which would otherwise finish their tasks first."""

import sys
from collections.abc import Callable
from functools import cache

_interruptions: list[None] = []


def watch() -> Callable[[], bool]:
    """Return a test of whether a Dask computation in this process has been interrupted since."""
    before = len(_interruptions)
    return lambda: len(_interruptions) > before


@cache
def listen_to_dask() -> None:
    from dask.callbacks import Callback

    def finish(_graph: object, _state: object, _failed: bool) -> None:
        if sys.exc_info()[0] is KeyboardInterrupt:
            _interruptions.append(None)

    Callback(finish=finish).register()  # type: ignore[no-untyped-call]
