"""The false discovery rate of fit_many's slopes. Writes docs/many-series.md."""

import longwave as lw
import numpy as np

from benchmarks.publish import markdown_table
from benchmarks.study import Study

POINTS = 200
SERIES = 50
RISING = 10


def row(d: float, trend: str, noise: str, shared: float, rise: float, tables: int) -> list[object]:
    """`shared` is the correlation between series, and `rise` the real trends' total change."""
    false_shares, found, null_p = [], [], []
    for number in range(tables):
        seeds = range(number * (SERIES + 1), (number + 1) * (SERIES + 1))
        drawn = np.column_stack([lw.simulate(POINTS, d=d, seed=seed) for seed in seeds])
        Y = np.sqrt(1 - shared) * drawn[:, 1:] + np.sqrt(shared) * drawn[:, :1]
        Y[:, :RISING] += np.linspace(0, rise, POINTS)[:, None]
        result = lw.fit_many(Y, trend=trend, noise=noise, seed=number, threads=1)
        marked = result["stands_out"].to_numpy()
        false_shares.append(marked[RISING:].sum() / max(marked.sum(), 1))
        found.append(marked[:RISING].mean())
        null_p.extend(result["slope_p"][RISING:])
    rate = f"{100 * np.mean(false_shares):.1f} ± {100 * np.std(false_shares) / np.sqrt(tables):.1f}"
    tails = [f"{100 * np.mean(np.array(null_p) < bound):.2f}" for bound in (0.05, 0.005)]
    return [d, trend, noise, shared, tables, rate, f"{100 * np.mean(found):.0f}", *tails]


def main() -> None:
    study = Study(__doc__)
    cases = [
        (0.1, "linear", "power-law", 0.0, 1.5, 200),
        (0.4, "linear", "power-law", 0.0, 4.5, 200),
        (0.4, "linear", "power-law", 0.5, 4.5, 200),
        (0.4, "linear", "flexible", 0.0, 4.5, 60),
        (0.4, "wavelet", "flexible", 0.0, 4.5, 15),
    ]
    header = ["d", "`trend`", "`noise`", "Correlation", "Tables", "False discoveries, %"]
    header += ["Real slopes found, %"]
    header += ["Null p < 0.05, %", "Null p < 0.005, %"]
    rows = [row(*case, study.count(tables)) for *case, tables in cases]
    study.publish("many-series.md", "false-discoveries", markdown_table(header, rows))


if __name__ == "__main__":
    main()
