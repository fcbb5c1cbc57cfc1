"""Measures how often each estimator's 95% interval holds d, and writes it into docs/memory.md."""

import argparse

import longwave as lw
import numpy as np
from longwave._tools.memory.api import METHODS, Estimation
from longwave._tools.memory.sample import prepare

from benchmarks.publish import markdown_table, publish

# Length, d, AR coefficient and the share of points missing.
DESIGNS = [
    (100, 0.3, 0, 0),
    (1000, -0.3, 0, 0),
    (1000, 0, 0, 0),
    (1000, 0.3, 0, 0),
    (1000, 0.5, 0, 0),
    (1000, 0.7, 0, 0),
    (1000, 1, 0, 0),
    (1024, 1.3, 0, 0),
    (500, 0.3, 0, 0.15),
    (1000, 0.2, 0.5, 0),
]


def outcomes(n, d, ar, missing, seed):
    """Return each method's error, and whether its interval holds d."""
    y = lw.simulate(n, d=d, ar=ar, seed=seed)
    half = int(missing * n / 2)
    y[n // 3 : n // 3 + half] = np.nan
    y[np.random.default_rng(seed).choice(np.flatnonzero(~np.isnan(y)), half, replace=False)] = (
        np.nan
    )
    # The same as estimate_d, with one filling of the gaps for all the methods.
    estimation = Estimation(
        prepare(y, None, time=None, trend="constant", cycles=None, steps=None), 0.95
    )
    options = {"noise": "arfima(1,d,0)" if ar else None}
    found = [estimation.find(method, options).d for method in METHODS]
    return [(each.estimate - d, each.lower <= d <= each.upper) for each in found]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=200)
    replications = parser.parse_args().replications

    rows = []
    for number, (n, d, ar, missing) in enumerate(DESIGNS):
        seeds = range(number * replications, (number + 1) * replications)
        errors, held = np.array([outcomes(n, d, ar, missing, seed) for seed in seeds]).T
        label = f"d = {d}" + f", ar = {ar}" * (ar != 0) + f", {missing:.0%} missing" * (missing > 0)
        cells = [
            f"{h.mean():.0%} ({np.sqrt(np.mean(e**2)):.3f})"
            for e, h in zip(errors, held, strict=True)
        ]
        rows.append([label, n, *cells])
    error = 100 * np.sqrt(0.95 * 0.05 / replications)
    text = (
        f"Each row has {replications:,} series, so shares are good to about {2 * error:.0f} points."
    )
    publish("memory.md", "coverage", f"{markdown_table(['Noise', 'n', *METHODS], rows)}\n\n{text}")


if __name__ == "__main__":
    main()
