"""How often `compare` puts the true model first. Writes docs/comparing.md.

python -m benchmarks.comparisons [--quick]
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import longwave as lw
import numpy as np
from scipy import stats

from benchmarks.publish import markdown_table
from benchmarks.study import Study, per_cent

POINTS, RECORDS = 200, 20
TIME = np.arange(POINTS) / POINTS
PLAIN = {"trend": "linear", "noise": "power-law"}


class Case(NamedTuple):
    """`values` makes y from noise with memory `d` and a covariate. The rest differ from PLAIN."""

    d: float
    values: Callable[[np.ndarray, np.ndarray], np.ndarray]
    true: dict[str, Any]
    rivals: dict[str, dict[str, Any]]


FREE, WHITE = {"trend": "wavelet"}, {"noise": "white"}
CASES = {
    "A line in white noise": Case(
        0, lambda e, x: e + 2 * TIME, WHITE, {"free trend": FREE | WHITE, "long memory": {}}
    ),
    "A line, d = 0.4": Case(
        0.4,
        lambda e, x: e + 2 * TIME,
        {},
        {"free trend in white noise": FREE | WHITE, "white noise": WHITE},
    ),
    "A wave, d = 0.2": Case(
        0.2, lambda e, x: e + 4 * np.sin(9 * TIME), FREE, {"line": {}, "line in white noise": WHITE}
    ),
    "A jump, d = 0.2": Case(
        0.2, lambda e, x: e + 5 * (TIME > 0.4), {"trend": "piecewise"}, {"line": {}}
    ),
    "A covariate": Case(0.3, lambda e, x: e + 0.4 * x, {"X": True}, {"none": {}}),
    "No covariate": Case(0.3, lambda e, x: e, {}, {"an idle one": {"X": True}}),
    "Lognormal": Case(0.3, lambda e, x: np.exp(e / 2), {"transform": "log"}, {"Gaussian": {}}),
    "Counts": Case(
        0,
        lambda e, x: stats.poisson.ppf(stats.norm.cdf(e), 1.5),
        WHITE | {"family": "counts"},
        {"Gaussian": WHITE},
    ),
}


def score(name: str, seed: int) -> dict[str, bool]:
    case, x = CASES[name], np.random.default_rng([seed, 1]).standard_normal(POINTS)
    y = case.values(lw.simulate(POINTS, d=case.d, seed=seed), x)
    fits = {
        label: lw.fit(
            y, **PLAIN | own | {"X": x if "X" in own else None}, draws=8, seed=seed, threads=1
        )
        for label, own in ({"true": case.true} | case.rivals).items()
    }
    true = lw.compare(fits, threads=1).loc["true"]
    return {"first": true["difference"] == 0, "near": -true["difference"] <= true["error"]}


def main() -> None:
    study, rows = Study(__doc__), []
    for place, (name, case) in enumerate(CASES.items()):
        seeds = range(1000 * place, 1000 * place + study.count(RECORDS))
        shares = study.run(score, [(name, seed) for seed in seeds]).mean()
        rows.append([name, "; ".join(case.rivals), *map(per_cent, shares), len(seeds)])
    header = ["Truth", "Rivals", "First, %", "Within its error of first, %", "Records"]
    study.publish("comparing.md", "comparisons", markdown_table(header, rows))


if __name__ == "__main__":
    main()
