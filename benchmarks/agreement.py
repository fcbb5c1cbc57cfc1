"""Compares `fit_many`'s importance sampler with a long chain. Writes docs/many-series.md."""

from collections.abc import Callable

import longwave as lw
import numpy as np
import pandas as pd

from benchmarks.publish import markdown_table, publish

N, SERIES, DRAWS = 480, 30, 2000
MONTHS = pd.date_range("1981-01", periods=N, freq="MS")
PARAMETERS = ("slope", "d", "sigma2")


def noise(seed: int) -> np.ndarray:
    return lw.simulate(N, d=0.3, seed=seed)


def at_random(seed: int, count: int) -> np.ndarray:
    return np.random.default_rng(seed).permutation(N) < count


KINDS: dict[str, Callable[[int], np.ndarray]] = {
    "d = 0.3": noise,
    "d = 0": lambda seed: lw.simulate(N, d=0, seed=seed),
    "d = 0.9": lambda seed: lw.simulate(N, d=0.9, seed=seed),
    "AR(1), 0.5": lambda seed: lw.simulate(N, d=0, ar=[0.5], seed=seed),
    "d = 0.3, 10% of gaps": lambda seed: np.where(at_random(seed, N // 10), np.nan, noise(seed)),
    "d = 0.3, a season and a gap of 6 years": lambda seed: np.where(
        np.arange(N) // 72 == 2, np.nan, noise(seed) + 2 * np.sin(np.arange(N) * np.pi / 6)
    ),
    "d = 0.3, a quarter louder from halfway": lambda seed: (
        noise(seed) * np.repeat([1, 1.25], N // 2)
    ),
    "d = 0.3, two points raised by 3": lambda seed: noise(seed) + 3 * at_random(seed, 2),
}


def compared(values: np.ndarray, seed: int) -> list[float] | None:
    """Return the ratios of the widths, and the slopes' gap in standard deviations."""
    y = pd.Series(values, MONTHS, name="y")
    row = lw.fit_many(y.to_frame(), trend="linear", seed=seed, threads=1).iloc[0]
    if row["engine"] != "importance":
        return None
    chain = lw.fit(y, trend="linear", draws=DRAWS, seed=seed, threads=1, progress=False).summary()
    widths = chain["upper"] - chain["lower"]
    ratios = [(row[f"{name}_upper"] - row[f"{name}_lower"]) / widths[name] for name in PARAMETERS]
    return [*ratios, abs(row["slope"] - chain["mean"]["slope"]) / chain["sd"]["slope"]]


def main() -> None:
    rows = []
    for name, make in KINDS.items():
        found = [own for seed in range(SERIES) if (own := compared(make(seed), seed))]
        rows.append([name, len(found), *(f"{mean:.2f}" for mean in np.mean(found, axis=0))])
    header = ["Noise", f"Taken, of {SERIES}", *(f"`{name}`" for name in PARAMETERS)]
    header.append("Gap between the slopes, in standard deviations")
    publish("many-series.md", "agreement", markdown_table(header, rows))


if __name__ == "__main__":
    main()
