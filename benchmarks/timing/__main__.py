"""Times longwave, and prints each ratio beside its target.

The topics `peers`, `records`, `maps`, `growth` and `million` also write docs/performance.md.
Each topic runs in a process of its own. LONGWAVE_RELEASE, if set, is a command that starts a Python
in which an earlier release is installed, for the topics that compare with one.
"""

import argparse
import importlib
import os
import subprocess
import sys
from pathlib import Path

from benchmarks.timing import page

HERE = Path(__file__).resolve().parent


def succeeds(topic: str) -> bool:
    command = [sys.executable, "-m", "benchmarks.timing", "--only", topic]
    # No side may gain from BLAS's threads, nor be charged for their spinning.
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return (
        subprocess.run(command, cwd=HERE.parents[1], env=environment, check=False).returncode == 0
    )


def main() -> int:
    topics = sorted(p.stem for p in HERE.glob("*.py") if "\ndef measure(" in p.read_text("utf-8"))
    parser = argparse.ArgumentParser(prog="python -m benchmarks.timing", description=__doc__)
    parser.add_argument("topics", nargs="*", help=f"by default all of: {', '.join(topics)}")
    parser.add_argument("--only", choices=topics, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := sorted(set(options.topics) - set(topics)):
        parser.error(f"no topic is named {', '.join(unknown)}; choose from {', '.join(topics)}")
    if options.only:
        rows = importlib.import_module(f"benchmarks.timing.{options.only}").measure()
        print(page.with_targets(rows), end="\n\n")
        return 0
    if failed := [topic for topic in options.topics or topics if not succeeds(topic)]:
        print(f"Failed: {', '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
