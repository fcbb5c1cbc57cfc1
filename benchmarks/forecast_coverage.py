"""How often 95% forecast intervals hold the value that follows. Writes docs/forecasts.md.

python -m benchmarks.forecast_coverage [linear] [wavelet] [white] [--quick]
"""

from collections.abc import Callable
from dataclasses import dataclass

import longwave as lw
import numpy as np

from benchmarks.publish import markdown_table
from benchmarks.study import Study, per_cent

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
    Case("line", "linear", 0.1),
    Case("line", "linear", 0.4),
    Case("line", "linear", 1.2),
    Case("line", "linear", 0.4, gaps=True),
    Case("line", "wavelet", 0.4),
    *(Case(name, "wavelet", 0.2) for name in TRENDS),
]


def score(case: Case, seed: int) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(seed)
    values = TRENDS[case.truth](TIME, rng) + lw.simulate(TIME.size, d=case.d, seed=seed)
    record, future = values[:POINTS].copy(), values[POINTS - 1 + HORIZONS]
    if case.gaps:
        record[1:-1][rng.random(POINTS - 2) < 0.2] = record[-30:-1] = np.nan
    fit = lw.fit(record, trend=case.fitted, draws=25, seed=seed, threads=1)
    lower, upper = fit.forecast(HORIZONS[-1])[["lower", "upper"]].to_numpy()[HORIZONS - 1].T
    return {"held": (lower <= future) & (future <= upper), "width": upper - lower}


def row(study: Study, case: Case) -> list[object]:
    records = study.count(case.records)
    scores = study.run(score, [(case, seed) for seed in range(records)])
    held, widths = (np.stack(list(scores[name])) for name in ("held", "width"))
    cells = zip(held.mean(axis=0), np.median(widths, axis=0), strict=True)
    truth = case.truth + ", with gaps" * case.gaps
    error = 100 * np.sqrt(0.95 * 0.05 / records)
    figures = [f"{100 * share:.1f} ({width:.1f})" for share, width in cells]
    return [truth, case.d, *figures, f"{records} (±{error:.1f})"]


def white_score(trend: str, seed: int) -> dict[str, float]:
    values = np.random.default_rng(seed).standard_normal(120 + 24)
    fit = lw.fit(values[:120], trend=trend, draws=100, seed=seed, threads=1)
    lower, upper = fit.forecast_draws(24).mean().quantile([0.025, 0.975])
    return {"held": lower < values[120:].mean() < upper, "width": upper - lower}


def white_row(study: Study, trend: str) -> list[object]:
    records = study.count(100)
    scores = study.run(white_score, [(trend, seed) for seed in range(records)])
    ratios = scores["width"] / (2 * 1.96 * np.sqrt(1 / 24 + 1 / 120))
    figures = (f"{ratio:.2f}" for ratio in (ratios.median(), ratios.mean()))
    return [f"`{trend}`", *figures, per_cent(scores["held"].mean()), records]


def main() -> None:
    study = Study(__doc__)
    header = ["True trend", "d", *(f"{h} ahead" for h in HORIZONS), "Records (error)"]
    for trend in filter(study.wants, ("linear", "wavelet")):
        rows = [row(study, case) for case in CASES if case.fitted == trend]
        study.publish("forecasts.md", trend, markdown_table(header, rows))
    if study.wants("white"):
        header = ["Trend", "Median width over the ideal", "Mean", "Coverage", "Records"]
        rows = [white_row(study, trend) for trend in ("constant", "wavelet")]
        study.publish("forecasts.md", "white", markdown_table(header, rows))


if __name__ == "__main__":
    main()
