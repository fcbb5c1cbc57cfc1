"""What every timing shares."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

RATE = "draws/s"


@dataclass(frozen=True)
class Comparison:
    """Our cost beside a reference's, with the target as a bound on `ratio`."""

    task: str
    against: str
    ours: float
    reference: float
    at_most: float | None = None
    unit: str = "s"

    @property
    def ratio(self) -> float:
        """Our cost over the reference's, so lower is better in every unit."""
        return self.reference / self.ours if self.unit == RATE else self.ours / self.reference

    @property
    def met(self) -> bool | None:
        return None if self.at_most is None else self.ratio <= self.at_most


@dataclass(frozen=True)
class Skipped:
    """Something that could not be timed."""

    task: str
    reason: str

    def __str__(self) -> str:
        return f"Not timed: {self.task}. {self.reason}"


def best_time(work: Callable[[], object], repeats: int = 5, *, wall: bool = False) -> float:
    """Return the shortest of several times in seconds: by default the processor's."""
    clock, times = time.perf_counter if wall else time.process_time, []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def in_fresh_process(topic: str, *arguments: object) -> tuple[float, float]:
    """Run a topic's module as a script; return the seconds and peak megabytes that it prints."""
    command = [sys.executable, "-m", f"benchmarks.timing.{topic}", *map(str, arguments)]
    seconds, megabytes = subprocess.check_output(command, text=True).split()
    return float(seconds), float(megabytes)


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if not status.exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    # On Linux, getrusage would count the peak of the process that started this one.
    return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
