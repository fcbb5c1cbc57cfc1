"""How often the slope's interval holds the truth when the times are uneven."""

import longwave as lw
import numpy as np

from benchmarks.publish import markdown_table
from benchmarks.study import Study

POINTS, FINE, YEARS, SLOPE = 300, 2**15, 30, 0.1
# The memory of the noise on a fine grid, and the white noise's standard deviation.
CASES = [(0.4, 0), (0.4, 1), (0.8, 0), (0.8, 5)]
SAMPLING = {"chains": 1, "draws": 400, "warmup": 150, "threads": 1}


def score(d: float, white: float, seed: int) -> dict[str, float]:
    rng = np.random.default_rng(seed)
    shares = np.sort(rng.random(POINTS))
    noise = lw.simulate(FINE, d=d, seed=seed)[(shares * FINE).astype(int)]
    y = SLOPE * YEARS * shares + noise + white * rng.normal(size=POINTS)
    fit = lw.fit(y, time=1990 + YEARS * shares, trend="linear", seed=seed, **SAMPLING)
    lower, upper = np.quantile(fit.draws["slope"], [0.025, 0.975])
    return {"held": lower < SLOPE < upper, "kept": fit.n_observed, "gaps": fit.n_missing}


def main() -> None:
    study = Study(__doc__)
    count, rows = study.count(1000), []
    for d, white in CASES:
        mean = study.run(score, [(d, white, seed) for seed in range(count)]).mean()
        filled = f"{mean['kept']:.0f} of {mean['kept'] + mean['gaps']:,.0f}"
        rows.append([d, white, filled, f"{mean['held']:.1%}"])
    table = markdown_table(["d", "White sd", "Grid points filled", "Slope covered"], rows)
    error = 100 * np.sqrt(0.95 * 0.05 / count)
    text = f"Each row has {count} series, so its standard error is {error:.1f} points."
    study.publish("files.md", "uneven", f"{table}\n\n{text}")


if __name__ == "__main__":
    main()
