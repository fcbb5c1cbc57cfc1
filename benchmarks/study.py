"""What the studies share: their command line, and running their records on every core."""

import argparse
import multiprocessing
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.publish import publish

# Enough for an interval, and a fraction of the cost of a default run.
SHORT = {"chains": 2, "draws": 400}


class Study:
    """With --quick a study takes a fifth of its records, and only prints its tables."""

    def __init__(self, description: str | None) -> None:
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument(
            "--quick", action="store_true", help="fewer records; leave the docs alone"
        )
        parser.add_argument("--workers", type=int, default=os.cpu_count())
        parser.add_argument("parts", nargs="*", help="run only these parts")
        self._options = parser.parse_args()
        self.quick = self._options.quick

    def wants(self, part: str) -> bool:
        return not self._options.parts or part in self._options.parts

    def count(self, full: int) -> int:
        return max(full // 5, 1) if self.quick else full

    def run(
        self, score: Callable[..., dict[str, Any]], tasks: Iterable[tuple[Any, ...]]
    ) -> pd.DataFrame:
        """Return a row for each task."""
        with multiprocessing.Pool(self._options.workers) as pool:
            return pd.DataFrame(pool.starmap(score, tasks, chunksize=4))

    def publish(self, page: str | Path, block: str, markdown: str) -> None:
        if self.quick:
            print(markdown, end="\n\n", flush=True)
        else:
            publish(page, block, markdown)


def per_cent(share: float) -> str:
    return f"{100 * share:.0f}"
