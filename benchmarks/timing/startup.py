"""How soon the command answers."""

import subprocess
import sys

from benchmarks.timing.harness import Comparison, best_time


def measure() -> list[Comparison]:
    def time_of(*arguments: str) -> float:
        command = [sys.executable, *arguments]
        return best_time(lambda: subprocess.run(command, check=True, capture_output=True))

    ours, numpy = time_of("-m", "longwave", "--help"), time_of("-c", "import numpy")
    return [Comparison("`longwave --help`", "importing NumPy", ours, numpy, at_most=2)]
