"""A line under named noise, beside the dense exact posterior."""

from dataclasses import dataclass

import longwave as lw
import numpy as np

from benchmarks.publish import RESULTS, markdown_table
from benchmarks.study import Study
from tests.dense_posterior import dense_posterior

GAPS = {"scattered": "30% missing", "in blocks": "30% missing in blocks", "sparse": "80% missing"}


@dataclass(frozen=True)
class Case:
    d: float
    ar: float = 0.0
    ma: float = 0.0
    white: float = 0.0
    gaps: str = "none"
    uneven_errors: bool = False

    @property
    def noise(self) -> str:
        return f"arfima({int(self.ar != 0)},d,{int(self.ma != 0)})" + "+white" * bool(self.white)

    @property
    def term(self) -> str | None:
        return "ar1" if self.ar else "ma1" if self.ma else "white" if self.white else None

    def __str__(self) -> str:
        terms = [f"d = {self.d}", self.ar and f"AR {self.ar}", self.ma and f"MA {self.ma}"]
        terms += [
            self.white and "white",
            GAPS.get(self.gaps),
            self.uneven_errors and "uneven `sigma`",
        ]
        return ", ".join(filter(None, terms))


# A second parameter of the noise makes the dense posterior twenty times slower.
CASES = {
    **dict.fromkeys(map(Case, (-0.4, 0.3, 0.9, 1.4)), (16, 100, 500, 2000)),
    **dict.fromkeys([Case(0.3, ar=0.5), Case(0.3, ma=0.5), Case(0.8, white=1)], (16, 100, 400)),
    **dict.fromkeys([Case(0.4, gaps="scattered"), Case(0.9, gaps="in blocks")], (30, 200, 1000)),
    Case(0.4, gaps="sparse"): (100, 2000),
    Case(0.4, uneven_errors=True): (16, 200),
}


def compare(
    case: Case, n: int, seed: int, draws: int, *, chain: bool = False
) -> dict[str, tuple[float, float, float]]:
    """By parameter: our mean's distance from the exact one, and the ratios of sds and of widths.

    A width is that of the central 95% interval, and the distance is in exact sds, or in what a
    normal law of that width has if that is less. Selection asks for the `chain`, and changes
    next to nothing for so clear a covariate.
    """
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, 1))
    y = 0.01 * np.arange(n) + X[:, 0]
    y += lw.simulate(n, d=case.d, ar=[case.ar], ma=[case.ma], seed=seed)
    sigma = rng.lognormal(0, 0.6, n) if case.uneven_errors else None
    y += (case.white if sigma is None else sigma) * np.random.default_rng(
        [seed, 1]
    ).standard_normal(n)
    if case.gaps == "in blocks":
        y[int(0.15 * n) : int(0.35 * n)] = y[int(0.7 * n) : int(0.8 * n)] = np.nan
    elif case.gaps != "none":
        share = 0.8 if case.gaps == "sparse" else 0.3
        y[1 + rng.choice(n - 2, int(share * n), replace=False)] = np.nan
    fit = lw.fit(
        y, X, trend="linear", noise=case.noise, sigma=sigma, select=chain, draws=draws, seed=seed
    )
    found = {}
    for name, (mean, sd, width) in dense_posterior(y, X, term=case.term, sigma=sigma).items():
        ours = fit.draws[name]
        reach = np.ptp(np.quantile(ours, [0.025, 0.975]))
        found[name] = (ours.mean() - mean) / min(sd, width / 3.92), ours.std() / sd, reach / width
    return found


def score(case: Case, n: int, seed: int) -> dict[str, object]:
    found = compare(case, n, seed, 10_000)
    distances, sds, widths = np.array(list(found.values())).T
    others = np.array([name != "slope" for name in found])
    return {
        "case": str(case),
        "distance": np.abs(distances),
        "sd": sds[others],
        "slope": sds[~others],
        "width": widths,
    }


def main() -> None:
    study = Study(__doc__)
    tasks = [
        (case, n, seed)
        for case, lengths in CASES.items()
        for n in lengths
        for seed in range(study.count(5 if n < 400 else 2 if n < 2000 else 1))
    ]
    results, rows = study.run(score, tasks), []
    for case, lengths in CASES.items():
        own = {
            name: np.concatenate(list(column))
            for name, column in results[results["case"] == str(case)].drop(columns="case").items()
        }
        ranges = [
            f"{own[key].min():.2f} to {own[key].max():.2f}" for key in ("width", "sd", "slope")
        ]
        rows.append(
            [case, f"{lengths[0]} to {lengths[-1]:,}", f"{own['distance'].max():.2f}", *ranges]
        )
    header = ["Noise", "Points", "Means differ by at most, in sds", "Ratio of 95% widths"]
    study.publish(
        RESULTS / "exactness.md",
        "exactness",
        markdown_table([*header, "Of sds", "Of the slope's sd"], rows),
    )


if __name__ == "__main__":
    main()
