"""How the cost of a fit grows with its length. Writes docs/performance.md."""

from dataclasses import replace

import numpy as np

from benchmarks.designs import Simulated
from benchmarks.publish import README, markdown_table, publish
from benchmarks.timing import page
from benchmarks.timing.cases import NAMED, fit_time, regression
from benchmarks.timing.harness import Comparison

SIZES = (100, 1000, 10_000, 100_000)
MODELS = {
    "Line, `arfima(0,d,0)`": (NAMED, 0),
    "The same, 10% missing": (NAMED, 0.1),
    "Line, `arfima(1,d,0)`": (NAMED | {"noise": "arfima(1,d,0)"}, 0),
    "Line, default noise": ({"trend": "linear"}, 0),
    "The default": ({}, 0),
    "The default, 10% missing": ({}, 0.1),
}
# What each makes of Gaussian values. The longest records would take minutes.
FAMILIES = {
    "skewed": lambda y: np.exp(y / 2),
    "counts": lambda y: np.exp(y / 2).round(),
    "amounts": lambda y: np.maximum(y - np.median(y), 0) ** 1.5,
    "maxima": lambda y: np.exp(y / 4),
}


def case(n: int, seed: int, missing: float) -> Simulated:
    whole = regression(n, seed)
    return replace(
        whole, y=np.where(np.random.default_rng([seed, 1]).random(n) < missing, np.nan, whole.y)
    )


def measure() -> list[Comparison]:
    cells, rows = [], []
    for name, (options, missing) in MODELS.items():
        times = [
            fit_time(
                [
                    case(n, seed, missing)
                    for seed in range(5 if n <= 1000 else 3 if n < SIZES[-1] else 1)
                ],
                repeats=1,
                **options,
            )
            for n in SIZES
        ]
        cells.append([name, *map(page.amount, times)])
        if name == "The default":
            short, long = (page.amount(times[SIZES.index(n)]) for n in (1000, 100_000))
            took = f"{short} for 1,000 points and {long} for 100,000"
            publish(README, "speed", f"On one core, a default fit takes {took}.")
        rows.append(Comparison(f"{name}, n = {SIZES[-1]:,}", "a tenth", times[-1], times[-2]))
    for family, seen in FAMILIES.items():
        cases = ([regression(n, seed) for seed in range(3)] for n in SIZES[:-1])
        times = [
            fit_time([replace(own, y=seen(own.y)) for own in some], repeats=1, family=family)
            for some in cases
        ]
        cells.append([f"The default, {family}", *map(page.amount, times), ""])
        rows.append(Comparison(f"{family}, n = {SIZES[-2]:,}", "a tenth", times[-1], times[-2], 10))
    publish(
        page.PAGE, "growth", markdown_table(["Model", *(f"{n:,} points" for n in SIZES)], cells)
    )
    return rows
