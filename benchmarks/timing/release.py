"""Runs the same calls in this version and in the release that LONGWAVE_RELEASE starts."""

import os
import pickle
import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.timing.harness import Comparison, Skipped

Call = tuple[str, tuple, dict]
NO_RELEASE = "LONGWAVE_RELEASE is not set."


def _times(python: list[str], calls: Sequence[Call]) -> list[float]:
    # Run as a file, it would find this folder's modules ahead of the standard library's.
    script = Path(__file__).with_name("calls.py").read_text("utf-8")
    output = subprocess.check_output([*python, "-c", script], input=pickle.dumps(calls))
    return [float(word) for word in output.split()]


def times_in_both(calls: Sequence[Call]) -> list[list[float]] | None:
    """Return each call's seconds here and then in the release, or None if there is none."""
    release = shlex.split(os.environ.get("LONGWAVE_RELEASE", ""))
    return [_times(python, calls) for python in ([sys.executable], release)] if release else None


def beside_release(
    task: str, calls: Sequence[Call], at_most: float, combine: Callable[[list[float]], float] = sum
) -> Comparison | Skipped:
    if (times := times_in_both(calls)) is None:
        return Skipped(task, NO_RELEASE)
    ours, theirs = map(combine, times)
    return Comparison(task, "the release", ours, theirs, at_most)
