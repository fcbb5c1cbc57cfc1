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


def _times(python: list[str], calls: Sequence[Call]) -> list[float]:
    # Run as a file, it would find this folder's modules ahead of the standard library's.
    script = Path(__file__).with_name("calls.py").read_text("utf-8")
    output = subprocess.check_output([*python, "-c", script], input=pickle.dumps(calls))
    return [float(word) for word in output.split()]


def beside_release(
    task: str, calls: Sequence[Call], at_most: float, combine: Callable[[list[float]], float] = sum
) -> Comparison | Skipped:
    if not (release := shlex.split(os.environ.get("LONGWAVE_RELEASE", ""))):
        return Skipped(task, "LONGWAVE_RELEASE is not set.")
    ours, theirs = (combine(_times(python, calls)) for python in ([sys.executable], release))
    return Comparison(task, "the release", ours, theirs, at_most)
