"""How often the intervals of effects and seasonal slopes hold, and what looking for them costs."""

from typing import Any

import longwave as lw
import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.publish import RESULTS, markdown_table
from benchmarks.study import Study

POINTS, EARLIER, RECORDS = 360, 60, 200
MONTHS, YEARS = pd.date_range("1990", periods=POINTS, freq="MS"), np.arange(POINTS) / 12
WAVE = np.cos(2 * np.pi * YEARS)
NOISES = {"white": 0.0, "d = 0.4": 0.4}
SAMPLING = {"chains": 1, "draws": 600, "threads": 1}


def held(table: pd.DataFrame, truth: Any) -> float:
    return float(np.mean((table["lower"] <= truth) & (truth <= table["upper"])))


def driver(rng: np.random.Generator, kept: float) -> np.ndarray:
    """Of unit variance, and from before the record."""
    return lfilter([(1 - kept**2) ** 0.5], [1, -kept], rng.normal(size=EARLIER + POINTS))


def fitted(mean: np.ndarray, x: np.ndarray | None, d: float, seed: int, **options: Any) -> lw.Fit:
    y = pd.Series(mean + 0.02 * YEARS + lw.simulate(POINTS, d=d, seed=seed), MONTHS)
    X = None if x is None else {"x": x[EARLIER:]}
    return lw.fit(y, X, seed=seed, **SAMPLING, **options)


def gradual(d: float, seed: int) -> dict[str, float]:
    rng = np.random.default_rng([1, seed])
    x, left = driver(rng, rng.uniform(0, 0.9)), rng.uniform(0.4, 0.8)
    fit = fitted(2 * lfilter([1 - left], [1, -left], x)[EARLIER:], x, d, seed)
    found = "gradual" in fit.choices["effects"]["x"]
    return {"held": held(fit.summary().loc[["beta[x]"]], 2), "found": found}


def curve(d: float, seed: int) -> dict[str, float]:
    rng = np.random.default_rng([2, seed])
    x = driver(rng, 0.5)
    truth = (x**2 / 2, np.sin(2 * x), 2 * np.maximum(x, 0), np.tanh(2 * x))[seed % 4][EARLIER:]
    fit = fitted(truth, x, d, seed)
    found = "curved" in fit.choices["effects"]["x"]
    return {"held": held(fit.effect(at=x[EARLIER:]), truth - truth.mean()), "found": found}


def seasons(d: float, seed: int) -> dict[str, float]:
    growth = np.random.default_rng([3, seed]).uniform(-0.1, 0.1)
    fit = fitted((5 + growth * YEARS) * WAVE, None, d, seed)
    truth = 0.02 + growth * WAVE[:12]
    return {
        "held": held(fit.seasonal_slopes(), truth),
        "found": bool(fit.choices["changing_cycles"]),
    }


def plain(d: float, seed: int) -> dict[str, float]:
    rng = np.random.default_rng([4, seed])
    x = driver(rng, rng.uniform(0, 0.9))
    fits = [
        fitted(x[EARLIER:] + 5 * WAVE, x, d, seed, **options)
        for options in ({}, {"effects": "linear", "cycles": {"1y": "fixed"}})
    ]
    choices = fits[0].choices
    row = {"found": choices["effects"]["x"] != "linear" or bool(choices["changing_cycles"])}
    for name, fit in zip(("default", "fixed"), fits, strict=True):
        summary = fit.summary()
        tables = {"beta": summary.loc[["beta[x]"]], "slope": summary.loc[["slope"]]}
        for part, table in (tables | {"seasons": fit.seasonal_slopes()}).items():
            row[f"{name} {part}"] = (table["upper"] - table["lower"]).mean()
    return row | {"held": held(fits[0].summary().loc[["beta[x]"]], 1)}


CASES = {
    "A gradual effect's `beta`": gradual,
    "A curve, on average along it": curve,
    "A month's slope": seasons,
    "A straight, immediate effect's `beta`, beside a fixed cycle": plain,
}


def main() -> None:
    study = Study(__doc__)
    count, rows, widths = study.count(RECORDS), [], []
    # The quick form is for trying changes, so it has seeds of its own.
    seeds = range(start := 0 if study.quick else 1000, start + count)
    for title, score in CASES.items():
        means = [study.run(score, [(d, seed) for seed in seeds]).mean() for d in NOISES.values()]
        rows.append([title, *(f"{own[key]:.1%}" for key in ("held", "found") for own in means)])
    for part, title in (("beta", "`beta`"), ("slope", "`slope`"), ("seasons", "A month's slope")):
        widths.append([title, *(f"{m[f'default {part}'] / m[f'fixed {part}']:.2f}" for m in means)])
    header = ["", *(f"{key}, {noise}" for key in ("Covered", "Shape reported") for noise in NOISES)]
    text = (
        f"Each cell has {count} records of {POINTS} months, so a coverage has a standard error of "
        f"at most {100 * np.sqrt(0.95 * 0.05 / count):.1f} points. In the last row's records, the "
        "default's intervals are on average so many times as wide as with linear effects and a "
        "fixed cycle:"
    )
    tables = [markdown_table(header, rows), text, markdown_table(["", *NOISES], widths)]
    study.publish(RESULTS / "effects.md", "effects", "\n\n".join(tables))


if __name__ == "__main__":
    main()
