"""How many cores this process can really use."""

import math
import os
from contextlib import suppress
from functools import cache
from pathlib import Path


def usable_cores() -> int:
    """Count the cores in the affinity mask, or fewer under a container's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, cpu_quota()))


@cache
def cpu_quota(root: Path = Path("/")) -> float:
    """Return the tightest quota, in cores, of this process's control group and those above it."""
    groups = ["/"]
    with suppress(OSError):
        lines = (
            line.split(":", 2) for line in (root / "proc/self/cgroup").read_text().splitlines()
        )
        groups += [path for _, kinds, path in lines if not kinds or "cpu" in kinds.split(",")]
    folders = {folder for group in groups for folder in (Path(group), *Path(group).parents)}
    quotas = [math.inf]
    # Version 2 keeps the quota and its period in one file, and version 1 in two.
    for mount, files in (("", ["cpu.max"]), ("cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"])):
        for folder in folders:
            place = root / "sys/fs/cgroup" / mount / folder.relative_to("/")
            with suppress(OSError, ValueError):  # No such file, or a quota of "max".
                quota, period = " ".join((place / name).read_text() for name in files).split()
                quotas += [int(quota) / int(period)] * (int(quota) > 0)
    return min(quotas)
