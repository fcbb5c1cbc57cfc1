"""How often the slope's interval holds the truth when the times are uneven."""

import argparse

import longwave as lw
import numpy as np

from benchmarks.publish import markdown_table, publish

POINTS, FINE, YEARS, SLOPE = 300, 2**15, 30, 0.1
# The times, the memory of the noise on a fine grid, and the white noise's standard deviation.
CASES = [
    ("random", 0.2, 0),
    ("random", 0.4, 0),
    ("random", 0.8, 0),
    ("random", 0.4, 1),
    ("random", 0.8, 5),
    ("crowded at one end", 0.4, 1),
]


def record(spread: str, d: float, white: float, seed: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(seed)
    shares = np.sort(rng.random(POINTS)) ** (1 if spread == "random" else 3)
    noise = lw.simulate(FINE, d=d, seed=seed)[(shares * FINE).astype(int)]
    return 1990 + YEARS * shares, SLOPE * YEARS * shares + noise + white * rng.normal(size=POINTS)


def row(spread: str, d: float, white: float, count: int, *, named: bool) -> list[str]:
    noise = {"noise": "arfima(0,d,0)" + "+white" * bool(white)} if named else {}
    held, kept = [], []
    for seed in range(count):
        time, y = record(spread, d, white, seed)
        fit = lw.fit(y, time=time, trend="linear", seed=seed, threads=1, chains=2, **noise)
        lower, upper = np.quantile(fit.draws["slope"], [0.025, 0.975])
        held.append(lower < SLOPE < upper)
        kept.append((fit.n_observed, fit.n_observed + fit.n_missing))
    observed, size = np.mean(kept, axis=0)
    return [spread, f"{d}", f"{white}", f"{observed:.0f} of {size:,.0f}", f"{np.mean(held):.1%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="20 series a row, and only print")
    parser.add_argument("--default-noise", action="store_true", help="do not name the true noise")
    options = parser.parse_args()
    count = 20 if options.quick else 400
    rows = [row(*case, count, named=not options.default_noise) for case in CASES]
    table = markdown_table(["Times", "d", "White sd", "Grid points filled", "Slope covered"], rows)
    noise = "the default noise" if options.default_noise else "the true family of noise"
    error = 200 * np.sqrt(0.95 * 0.05 / count)
    text = f"{table}\n\nEach row has {count} series fitted with {noise}, and is good to {error:.0f} points."
    if options.quick:
        print(text)
    else:
        publish("files.md", "uneven", text)


if __name__ == "__main__":
    main()
