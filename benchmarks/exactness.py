"""The default sampler with a linear trend, beside the dense exact posterior."""

import argparse
from dataclasses import dataclass

import longwave as lw
import numpy as np

from benchmarks.publish import markdown_table, publish
from tests.dense_posterior import dense_posterior


@dataclass(frozen=True)
class Case:
    d: float
    ar: float = 0.0
    ma: float = 0.0
    gaps: str = "none"
    uneven_errors: bool = False

    @property
    def noise(self) -> str:
        return f"arfima({int(self.ar != 0)},d,{int(self.ma != 0)})"

    def __str__(self) -> str:
        terms = [f"d = {self.d}", self.ar and f"AR {self.ar}", self.ma and f"MA {self.ma}"]
        terms += [self.gaps != "none" and f"30% missing, {self.gaps}"]
        return ", ".join(filter(None, [*terms, self.uneven_errors and "uneven `sigma`"]))


CASES = (
    Case(0.1),
    Case(0.4),
    Case(0.9),
    Case(0.3, ar=0.4),
    Case(0.3, ma=0.4),
    Case(0.4, gaps="scattered"),
    Case(0.4, gaps="in blocks"),
    Case(0.4, uneven_errors=True),
    Case(0.9, uneven_errors=True),
)


def compare(case: Case, n: int, seed: int, draws: int) -> dict[str, tuple[float, float]]:
    """By parameter: our mean's distance from the exact one in its sds, and the ratio of the sds."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, 1))
    y = 0.01 * np.arange(n) + X[:, 0]
    y += lw.simulate(n, d=case.d, ar=[case.ar], ma=[case.ma], seed=seed)
    sigma = rng.lognormal(0, 0.6, n) if case.uneven_errors else None
    if sigma is not None:
        y += sigma * rng.standard_normal(n)
    if case.gaps == "scattered":
        y[1 + rng.choice(n - 2, int(0.3 * n), replace=False)] = np.nan
    elif case.gaps == "in blocks":
        y[int(0.15 * n) : int(0.35 * n)] = y[int(0.7 * n) : int(0.8 * n)] = np.nan
    fit = lw.fit(y, X, trend="linear", noise=case.noise, sigma=sigma, draws=draws, seed=seed)
    term = "ar1" if case.ar else "ma1" if case.ma else None
    return {
        name: ((fit.draws[name].mean() - mean) / sd, fit.draws[name].std() / sd)
        for name, (mean, sd) in dense_posterior(y, X, term=term, sigma=sigma).items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=10)
    count = parser.parse_args().series
    rows = []
    for case in CASES:
        found = [compare(case, 400, seed, 2000) for seed in range(count)]
        gaps, ratios = np.array([list(one.values()) for one in found]).T
        rows.append(
            [
                case,
                f"{np.sqrt(np.mean(gaps**2)):.2f}",
                f"{np.abs(gaps).max():.2f}",
                f"{ratios.min():.2f} to {ratios.max():.2f}",
            ]
        )
    header = ["Noise", "Means differ by (rms, in sds)", "At worst", "Ratio of sds"]
    publish("trust.md", "exactness", markdown_table(header, rows))


if __name__ == "__main__":
    main()
