"""How often 95% forecast intervals hold the value that follows. Writes docs/forecasts.md.

python -m benchmarks.forecast_coverage [linear] [wavelet] [--replications N]
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

import longwave as lw
import numpy as np

from benchmarks.publish import markdown_table, publish

POINTS = 300
HORIZONS = np.array([1, 12, 60])
TIME = np.arange(POINTS + HORIZONS[-1]) / POINTS  # The record ends at 1.

TRENDS: dict[str, Callable[[np.ndarray, np.random.Generator], np.ndarray]] = {
    "line": lambda t, rng: 3 * t,
    "parabola": lambda t, rng: 8 * t**2,
    "exponential": lambda t, rng: 8 * np.exp(3 * (t - 1)),
    "wave": lambda t, rng: 2 * np.sin(2 * np.pi * (1.5 * t + rng.random())),
    "change of slope": lambda t, rng: 10 * np.maximum(t - rng.uniform(0.3, 1), 0),
    "three jumps": lambda t, rng: (t[:, None] > rng.uniform(0, t[-1], 3)) @ rng.normal(0, 4, 3),
}


@dataclass(frozen=True)
class Case:
    truth: str
    fitted: str
    d: float
    gaps: bool = False
    records: int = 100


CASES = [
    Case("line", "linear", 0.1, records=400),
    Case("line", "linear", 0.4, records=400),
    Case("line", "linear", 1.2),
    Case("line", "linear", 0.4, gaps=True),
    Case("line", "wavelet", 0.4),
    *(Case(name, "wavelet", 0.2) for name in TRENDS),
]


def row(case: Case, replications: int) -> list[object]:
    held, widths = [], []
    for seed in range(replications):
        rng = np.random.default_rng(seed)
        values = TRENDS[case.truth](TIME, rng) + lw.simulate(TIME.size, d=case.d, seed=seed)
        record, future = values[:POINTS].copy(), values[POINTS - 1 + HORIZONS]
        if case.gaps:
            record[1:-1][rng.random(POINTS - 2) < 0.2] = record[-30:-1] = np.nan
        fit = lw.fit(record, trend=case.fitted, draws=100, seed=seed, threads=1)
        interval = fit.forecast(HORIZONS[-1]).iloc[HORIZONS - 1]
        held.append((interval["lower"] <= future) & (future <= interval["upper"]))
        widths.append(interval["upper"] - interval["lower"])
    cells = zip(np.mean(held, axis=0), np.median(widths, axis=0), strict=True)
    truth = case.truth + ", with gaps" * case.gaps
    error = 100 * np.sqrt(0.95 * 0.05 / replications)
    figures = [f"{100 * share:.1f} ({width:.1f})" for share, width in cells]
    return [truth, case.d, *figures, f"{replications} (±{error:.1f})"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trends", nargs="*", default=["linear", "wavelet"])
    parser.add_argument("--replications", type=int)
    arguments = parser.parse_args()
    header = ["True trend", "d", *(f"{h} ahead" for h in HORIZONS), "Records (error)"]
    for trend in arguments.trends:
        cases = [case for case in CASES if case.fitted == trend]
        rows = [row(case, arguments.replications or case.records) for case in cases]
        publish("forecasts.md", trend, markdown_table(header, rows))


if __name__ == "__main__":
    main()
