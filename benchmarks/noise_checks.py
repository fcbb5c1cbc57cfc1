"""How often noise="auto", the misfit warning and the outlier search are right.

python -m benchmarks.noise_checks [choice] [misfit] [outliers] [--replications N]
writes the tables in docs/noise.md.
"""

import argparse
from collections import Counter

import longwave as lw
import numpy as np
from longwave._posterior.checks.outliers import find_outliers

from benchmarks.publish import markdown_table, publish

NOISES = {
    "d = 0": {"d": 0.0},
    "d = 0.4": {"d": 0.4},
    "d = 1": {"d": 1.0},
    "AR 0.7": {"d": 0.0, "ar": 0.7},
    "d = 0.3, MA 0.5": {"d": 0.3, "ma": 0.5},
    "d = 0.1, AR 0.7, MA 0.5": {"d": 0.1, "ar": 0.7, "ma": 0.5},
    "d = 0.45, white sd 2": {"d": 0.45, "white": 2},
}
TRENDS = {
    "none": lambda n: np.zeros(n),
    "line": lambda n: np.linspace(0, 4, n),
    "curve": lambda n: 3 * np.sin(np.linspace(0, 8, n)),
    "faint curve": lambda n: 0.3 * np.sin(np.linspace(0, 8, n)),
    "step": lambda n: 5.0 * (np.arange(n) > 0.4 * n),
    "Blocks": lambda n: 3 * lw.datasets.signal("blocks", n),
}


def record(noise: str, truth: str, n: int, seed: int, *, gaps: bool = False) -> np.ndarray:
    rng = np.random.default_rng(seed)
    model = dict(NOISES[noise])
    values = TRENDS[truth](n) + model.pop("white", 0) * rng.standard_normal(n)
    values += lw.simulate(n, **model, seed=seed)
    values[(rng.random(n) < 0.3) & gaps] = np.nan
    return values


def percent(outcomes: list[bool]) -> str:
    return f"{100 * np.mean(outcomes):.0f}"


def choice(replications: int) -> str:
    rows = []
    for noise, right, truth, trend, gaps in [
        ("d = 0.4", "arfima(0,d,0)", "line", "linear", False),
        ("d = 0.4", "arfima(0,d,0)", "line", "linear", True),
        ("d = 0.4", "arfima(0,d,0)", "curve", "wavelet", False),
        ("d = 0.4", "arfima(0,d,0)", "Blocks", "wavelet", False),
        ("AR 0.7", "arfima(1,d,0)", "curve", "wavelet", False),
        ("d = 0.3, MA 0.5", "arfima(0,d,1)", "step", "wavelet", False),
        ("d = 0.1, AR 0.7, MA 0.5", "arfima(1,d,1)", "line", "linear", False),
        ("d = 0.45, white sd 2", "arfima(0,d,0)+white", "line", "linear", False),
        ("d = 0.45, white sd 2", "arfima(0,d,0)+white", "line", "wavelet", False),
    ]:
        options = {"trend": trend, "noise": "auto", "draws": 8, "warmup": 0, "threads": 1}
        chosen = Counter(
            lw.fit(record(noise, truth, 2000, seed, gaps=gaps), seed=seed, **options)
            .noise_comparison.index[0]
            for seed in range(replications)
        )  # fmt: skip
        share = f"{100 * chosen.pop(right, 0) / replications:.0f}"
        others = [f"`{name}` {100 * k / replications:.0f}" for name, k in chosen.most_common(2)]
        rows.append([noise, truth + ", 30% missing" * gaps, trend, share, ", ".join(others)])
    header = ["Noise", "True trend", "`trend`", f"Right, % of {replications}", "Otherwise, %"]
    return markdown_table(header, rows)


def misfit(replications: int) -> str:
    def warned(noise: str, truth: str, trend: str, gaps: bool) -> str:
        records = (record(noise, truth, 2000, seed, gaps=gaps) for seed in range(replications))
        short = {"chains": 2, "draws": 150, "seed": 1, "threads": 1}
        fits = (lw.fit(y, trend=trend, noise="power-law", **short) for y in records)
        return percent([any("misfit" in text for text in fit.warnings) for fit in fits])

    settings = [
        ("none", "constant", False),
        ("line", "linear", False),
        ("line", "linear", True),
        *(
            (truth, "wavelet", False)
            for truth in ("line", "faint curve", "curve", "step", "Blocks")
        ),
    ]
    noises = ["d = 0", "d = 0.4", "AR 0.7", "d = 0.45, white sd 2"]
    rows = [
        [truth + ", 30% missing" * gaps, trend, *(warned(n, truth, trend, gaps) for n in noises)]
        for truth, trend, gaps in settings
    ]
    return markdown_table([f"True trend (% of {replications})", "`trend`", *noises], rows)


def outliers(replications: int) -> str:
    n, rows = 1000, []
    no_covariates, place = np.empty((n, 0)), np.arange(n) == n // 2
    for d in (0.0, 0.4, 1.0, 1.4):
        records = [lw.simulate(n, d=d, seed=seed) for seed in range(replications)]
        cells = [percent([find_outliers(y, covariates=no_covariates).size > 0 for y in records])]
        for size in (5, 7, 10):
            found = (find_outliers(y + size * place, covariates=no_covariates) for y in records)
            cells.append(percent([n // 2 in indices for indices in found]))
        rows.append([d, *cells])
    header = [f"d (% of {replications})", "Any point named in clean noise"]
    return markdown_table(header + [f"Found at {size}" for size in (5, 7, 10)], rows)


def main() -> None:
    studies = {"choice": (choice, 12), "misfit": (misfit, 40), "outliers": (outliers, 500)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=list(studies))
    parser.add_argument("--replications", type=int)
    arguments = parser.parse_args()
    for name in arguments.studies:
        study, replications = studies[name]
        publish("noise.md", name, study(arguments.replications or replications))


if __name__ == "__main__":
    main()
