"""What every timing shares."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    """Our cost beside a reference's, with the target as a bound on `ours / reference`."""

    task: str
    against: str
    ours: float
    reference: float
    at_most: float | None = None
    unit: str = "s"

    @property
    def ratio(self) -> float:
        return self.ours / self.reference


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """Return the shortest of several wall-clock times, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
