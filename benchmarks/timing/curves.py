"""The default fit beside the release's, on clean records with a curved trend and a covariate."""

from statistics import median

import numpy as np

from benchmarks.timing.cases import regression
from benchmarks.timing.harness import Comparison, Skipped
from benchmarks.timing.release import NO_RELEASE, Call, times_in_both

RECORDS = 20


def record(n: int, seed: int) -> Call:
    case, along = regression(n, seed), np.linspace(0, 1, n)
    return "fit", (case.y + 2 * along + np.sin(2 * np.pi * along), case.X), {}


def measure() -> list[Comparison | Skipped]:
    rows: list[Comparison | Skipped] = []
    for n in (1024, 4096):
        task = f"Default fit of {RECORDS} curved records, n = {n:,}"
        if (times := times_in_both([record(n, seed) for seed in range(RECORDS)])) is None:
            return [Skipped("Default fit of curved records", NO_RELEASE)]
        ours, theirs = times
        rows += [
            Comparison(f"{task}, median", "the release", median(ours), median(theirs), 1 / 3),
            Comparison(f"{task}, slowest", "our median", max(ours), median(ours), 3),
        ]
    return rows
