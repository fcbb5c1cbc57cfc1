"""How often intervals hold the true slopes of quantiles, 100-year levels and risk ratios."""

import itertools
from dataclasses import dataclass

import longwave as lw
import numpy as np
from scipy import optimize, special, stats

from benchmarks.publish import markdown_table
from benchmarks.study import Study, per_cent

YEARS, RISE, SHARES = 100, 1.0, (0.1, 0.5, 0.9)
TIME = np.linspace(0, 1, YEARS)
LAWS = {"normal": stats.norm(), "GEV": stats.genextreme(-0.1)}
# Each law, the noise's memory, and the last year's spread over the first's.
CASES = list(itertools.product(LAWS, (0, 0.3), (1, 1.6)))
QUESTIONS = [*(f"slope {share}" for share in SHARES), "level", "ratio"]
FIRST_SEED = 5000
ENDS = [0.025, 0.975]

Intervals = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Truth:
    law: str
    widening: float

    def value(self, share: float | np.ndarray) -> np.ndarray:
        return RISE * TIME + self.widening**TIME * LAWS[self.law].ppf(share)

    @property
    def threshold(self) -> float:
        """The first year's 20-year event."""
        return float(self.value(0.95)[0])

    def answers(self) -> dict[str, float]:
        slopes = [np.polyfit(np.arange(YEARS), self.value(share), 1)[0] for share in SHARES]
        ratio = LAWS[self.law].sf((self.threshold - RISE) / self.widening) / 0.05
        return dict(zip(QUESTIONS, [*slopes, self.value(0.99)[-1], ratio], strict=True))


def by_longwave(y: np.ndarray, truth: Truth, seed: int) -> Intervals:
    family = "maxima" if truth.law == "GEV" else None
    fit = lw.fit(y, family=family, seed=seed, chains=2, draws=400, threads=1)
    slopes = [np.quantile(fit.slope(quantile=share), ENDS) for share in SHARES]
    level, ratio = fit.return_level(100).iloc[-1], fit.risk_ratio(truth.threshold, (0, YEARS - 1))
    found = [*slopes, *((own["lower"], own["upper"]) for own in (level, ratio))]
    return dict(zip(QUESTIONS, found, strict=True))


def by_quantile_regression(y: np.ndarray) -> Intervals:
    """With Hendricks and Koenker's sandwich, at Hall and Sheather's bandwidth."""
    X, found = np.c_[np.ones(YEARS), np.arange(YEARS)], {}

    def line(share: float) -> np.ndarray:
        dual = optimize.linprog(-y, A_eq=X.T, b_eq=(1 - share) * X.sum(axis=0), bounds=(0, 1))
        return -dual.eqlin.marginals

    for share in SHARES:
        z = special.ndtri(share)
        width = (1.96**2 * 1.5 * stats.norm.pdf(z) ** 2 / (2 * z**2 + 1) / YEARS) ** (1 / 3)
        gaps = X @ (line(share + width) - line(share - width))
        densities = np.where(gaps > 0, 2 * width / np.maximum(gaps, 1e-9), 0)
        bread = np.linalg.pinv(X.T * densities @ X)
        error = np.sqrt(share * (1 - share) * (bread @ X.T @ X @ bread)[1, 1])
        found[f"slope {share}"] = line(share)[1] + 1.96 * error * np.array([-1, 1])
    return found


def by_gev(y: np.ndarray, truth: Truth, seed: int) -> Intervals:
    """Location and log scale are lines. The estimates are taken as normal, at their curvature."""

    def cost(p: np.ndarray) -> float:
        log_scale = p[2] + p[3] * TIME
        base = 1 + p[4] * (y - p[0] - p[1] * TIME) / np.exp(log_scale)
        if base.min() <= 0:
            return 1e6
        logs = np.log(base) / p[4]
        return float(np.sum(log_scale + (1 + p[4]) * logs + np.exp(-logs)))

    rise, start = np.polyfit(TIME, y, 1)
    best = optimize.minimize(cost, [start - 0.5, rise, 0, 0, 0.01]).x
    steps = 1e-4 * np.eye(best.size)
    curvature = [
        [
            cost(best + a + b) - cost(best + a - b) - cost(best - a + b) + cost(best - a - b)
            for a in steps
        ]
        for b in steps
    ]
    covariance = np.linalg.pinv(np.array(curvature) / 4e-8)
    p = np.random.default_rng(seed).multivariate_normal(best, covariance, 2000, "ignore").T
    first, last = (
        stats.genextreme(-p[4], p[0] + p[1] * t, np.exp(p[2] + p[3] * t)) for t in (0, 1)
    )
    ratios = last.sf(truth.threshold) / np.maximum(first.sf(truth.threshold), 1e-300)
    return {"level": np.quantile(last.ppf(0.99), ENDS), "ratio": np.quantile(ratios, ENDS)}


def score(law: str, d: float, widening: float, seed: int) -> dict[str, bool]:
    truth = Truth(law, widening)
    noise = (
        lw.simulate(YEARS, d=d, seed=seed) * special.gamma(1 - d) / special.gamma(1 - 2 * d) ** 0.5
    )
    y, answers = truth.value(special.ndtr(noise)), truth.answers()
    methods = {
        "own": by_longwave(y, truth, seed),
        "peer": by_quantile_regression(y) | by_gev(y, truth, seed),
    }
    return {
        f"{method} {name}": lower <= answers[name] <= upper
        for method, found in methods.items()
        for name, (lower, upper) in found.items()
    }


def main() -> None:
    study = Study(__doc__)
    count, rows = study.count(100), []
    for place, (law, d, widening) in enumerate(CASES):
        seeds = FIRST_SEED + place * count + np.arange(count)
        held = study.run(score, [(law, d, widening, seed) for seed in seeds.tolist()]).mean()
        cells = [f"{per_cent(held[f'own {q}'])} ({per_cent(held[f'peer {q}'])})" for q in QUESTIONS]
        rows.append([law, d, "steady" if widening == 1 else "grows", *cells])
    slopes = [f"Slope at {share}" for share in SHARES]
    table = markdown_table(["Values", "d", "Spread", *slopes, "100-year level", "Risk ratio"], rows)
    error = 100 * np.sqrt(0.95 * 0.05 / count)
    text = f"Each row has {count} records, so its standard error is {error:.1f} points near 95."
    study.publish("tails.md", "coverage", f"{table}\n\n{text}")


if __name__ == "__main__":
    main()
