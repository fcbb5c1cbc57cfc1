"""Some series, and the rows that their results go into."""

from collections.abc import Callable
from dataclasses import dataclass

from longwave._data.censoring import Signs
from longwave._support.arrays import Floats, Integers


@dataclass(frozen=True)
class Batch:
    """Each array has a row for each series. `steps` holds places in the plan's `own_steps`."""

    values: Floats
    sigma: Floats | None
    steps: Integers | None
    censored: Signs | None
    exposure: Floats | None
    results: Floats
    is_interrupted: Callable[[], bool]

    def stop_if_interrupted(self, *_progress: int) -> None:
        if self.is_interrupted():
            raise InterruptedError
