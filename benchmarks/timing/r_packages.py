"""The default fit beside R's arfima and smoots."""

import statistics
from functools import partial

from longwave import rbridge

from benchmarks.timing.cases import fit_time, regression
from benchmarks.timing.harness import Comparison, Skipped, best_time

# For each length: how many of the data sets R is given, and how many times faster we aim to be.
SIZES = {1024: (7, 4), 4096: (3, 20), 16_384: (1, 100)}
PEERS = {
    "arfima": ("`arfima::arfima`", lambda case: rbridge.arfima(case.y, case.X), 16_384),
    "smoots": ("`smoots::msmooth`", lambda case: rbridge.msmooth(case.y), 4096),
}


def measure() -> list[Comparison | Skipped]:
    cases = {n: [regression(n, seed) for seed in range(7)] for n in SIZES}
    ours = {n: fit_time(cases[n]) for n in SIZES}
    rows: list[Comparison | Skipped] = []
    for package, (name, call, longest) in PEERS.items():
        try:
            # So that R is not charged for starting, or for compiling on a later call.
            best_time(partial(call, regression(128, seed=0)), 3)
        except rbridge.RUnavailableError as error:
            rows.append(Skipped(name, str(error)))
            continue
        for n, (count, speedup) in SIZES.items():
            if n <= longest:
                times = [best_time(partial(call, case), 1) for case in cases[n][:count]]
                target = 1 / speedup if package == "arfima" else None
                task = f"Default fit, n = {n:,}"
                rows.append(Comparison(task, name, ours[n], statistics.median(times), target))
    return rows
