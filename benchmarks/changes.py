"""Dated changes, rates, accelerations, lags, crossings and times to detect, on known truths.

PELT (ruptures) and BEAST (Rbeast) are run beside longwave where they are installed.
"""

import zlib
from importlib.util import find_spec

import longwave as lw
import numpy as np
import pandas as pd
from scipy import signal

from benchmarks.publish import markdown_table
from benchmarks.real_data import control_runs
from benchmarks.real_noise import garch
from benchmarks.study import SHORT, Study, per_cent

N = 500
TRENDS = {"Piecewise": "piecewise", "Default": "wavelet"}


def stream(name: str, seed: int) -> np.random.Generator:
    return np.random.default_rng([zlib.crc32(name.encode()), seed])


def memory(rng: np.random.Generator, d: float, n: int = N) -> np.ndarray:
    return lw.simulate(n, d=d, seed=int(rng.integers(2**31)))


def fit(y: np.ndarray, X: object = None, **options: object) -> lw.Fit:
    return lw.fit(y, X, seed=1, threads=1, **SHORT, **options)


def changes_in(y: np.ndarray, trend: str) -> pd.DataFrame:
    """A probability near one half needs a run of the default length."""
    return lw.fit(y, trend=trend, seed=1, threads=1).changes()


def interval(draws: np.ndarray) -> np.ndarray:
    return np.quantile(draws, [0.025, 0.975])


def holds(limits: np.ndarray, truth: float) -> bool:
    return bool(limits[0] <= truth <= limits[1])


def publish_shares(study: Study, block: str, first: str, scores: pd.DataFrame) -> None:
    """Give each case's share of every flag, and the median of every other figure."""
    rows = []
    for case, own in scores.groupby("case", sort=False):
        figures = [own[name].dropna().infer_objects() for name in scores.columns[1:]]
        cells = [
            per_cent(f.mean()) if f.dtype == bool else f"{f.median():.3g}" if f.size else ""
            for f in figures
        ]
        rows.append([case, len(own), *cells])
    study.publish("trust.md", block, markdown_table([first, "Records", *scores.columns[1:]], rows))


def pelt_reports_change(y: np.ndarray) -> bool:
    """With a penalty of 3 log n, and the scale taken from differences."""
    import ruptures

    scaled = y / (np.diff(y).std() / np.sqrt(2))
    return len(ruptures.KernelCPD("linear").fit(scaled).predict(pen=3 * np.log(len(y)))) > 1


def beast_reports_change(y: np.ndarray) -> bool:
    import Rbeast

    found = Rbeast.beast(y, season="none", mcmc_seed=1, quiet=True, print_param=False)
    return bool(np.any(found.trend.cpPr > 0.5))


PEERS = {
    name: reports
    for name, package, reports in (
        ("PELT", "ruptures", pelt_reports_change),
        ("BEAST", "Rbeast", beast_reports_change),
    )
    if find_spec(package)
}

TRENDLESS = {
    "White": lambda rng: rng.standard_normal(N),
    "d = 0.2": lambda rng: memory(rng, 0.2),
    "d = 0.4": lambda rng: memory(rng, 0.4),
    "AR(1) of 0.9": lambda rng: signal.lfilter([1], [1, -0.9], rng.standard_normal(2 * N))[N:],
    "Random walk": lambda rng: rng.standard_normal(N).cumsum(),
    "GARCH(0.1, 0.88), d = 0.4": lambda rng: garch(rng, 0.1, 0.88, N),
}


def score_invented(case: str, y: np.ndarray) -> dict:
    ours = {label: not changes_in(y, trend).empty for label, trend in TRENDS.items()}
    return {"case": case} | ours | {name: reports(y) for name, reports in PEERS.items()}


def invented(study: Study) -> None:
    """Per cent of trendless records with a change whose probability is over 0.5."""
    tasks = [
        (case, simulate(stream(case, seed)))
        for case, simulate in TRENDLESS.items()
        for seed in range(study.count(200))
    ]
    runs = control_runs(150)
    tasks += [("Control runs, 150 years", y.to_numpy()) for y in runs[: study.count(len(runs))]]
    publish_shares(study, "invented-changes", "Noise", study.run(score_invented, tasks))


def score_found(kind: str, size: float, label: str, seed: int) -> dict:
    rng = stream(kind, seed)
    at, t = int(rng.integers(N // 5, 4 * N // 5)), np.arange(N)
    truth = rng.choice([-1, 1]) * (size if kind == "jump" else size / N)
    y = memory(rng, 0.4) + truth * (t >= at if kind == "jump" else np.maximum(t - at, 0))
    changes = changes_in(y, TRENDS[label])
    own = changes[(changes["kind"] == kind) & (changes["size"] * truth > 0)]
    row = {"case": f"A {kind} of {size}, {label.lower()} trend", "Found": not own.empty}
    row |= dict.fromkeys(["Date covered", "Size covered", "Date's width"])
    if not own.empty:
        best = own.loc[own["probability"].idxmax()]
        row["Date covered"] = bool(best["earliest"] <= at <= best["latest"])
        row["Size covered"] = bool(best["lower"] <= truth <= best["upper"])
        row["Date's width"] = float(best["latest"] - best["earliest"])
    return row


def found(study: Study) -> None:
    """One change in the middle three fifths of 500 points, with d = 0.4 and unit innovations."""
    tasks = [
        (kind, size, label, seed)
        for kind, size in (("jump", 3), ("bend", 20))
        for label in TRENDS
        for seed in range(study.count(200))
    ]
    publish_shares(study, "found-changes", "Change", study.run(score_found, tasks))


def score_velocity(label: str, seed: int) -> dict:
    rng, n, velocity = stream("velocity", seed), 1000, 0.01
    dates, t = np.sort(rng.choice(np.arange(50, n - 49, 10), 4, replace=False)), np.arange(n)
    sizes = rng.uniform(5, 10, 4) * rng.choice([-1, 1], 4)
    y = velocity * t + (t[:, None] >= dates) @ sizes + memory(rng, 0.45, n)
    y += 0.7 * rng.standard_normal(n)
    y[rng.random(n) < 0.1] = np.nan
    hidden = fit(y, trend=TRENDS[label], noise="power-law+white")
    given = fit(y, trend="linear", noise="power-law+white", steps=dates)
    limits = interval(hidden.draws["net_slope"])
    return {
        "case": label,
        "Velocity covered": holds(limits, velocity),
        "Width over that with the dates given": np.ptp(limits)
        / np.ptp(interval(given.draws["slope"])),
        "Jumps reported": float((hidden.changes()["kind"] == "jump").sum()),
    }


def velocity(study: Study) -> None:
    """`net_slope` with four hidden jumps of 5 to 10 innovations, in 1,000 points with 10% gaps."""
    tasks = [(label, seed) for label in TRENDS for seed in range(study.count(100))]
    publish_shares(study, "hidden-jumps", "Trend", study.run(score_velocity, tasks))


# Each is the trend at times u from 0 to 1, its length, and its noise's memory and spread.
SHAPES = {
    "Line": (lambda u: 6 * u, 200, 0.3, 1),
    "Curve": (lambda u: 8 * u**2, 200, 0.3, 1),
    "Bend": (lambda u: 2 * u + 12 * np.maximum(u - 0.6, 0), 200, 0.3, 1),
    "Pause": (lambda u: 10 * np.minimum(u, 0.7), 200, 0.3, 1),
    "Pause in 46 points, white noise": (lambda u: -4.95 * np.minimum(u, 0.6), 46, 0, 0.45),
}


def score_rate(case: str, seed: int) -> dict:
    shape, n, d, spread = SHAPES[case]
    trend = shape(np.linspace(0, 1, n))
    rate, truth = fit(trend + spread * memory(stream(case, seed), d, n)).rate(), np.gradient(trend)
    inside = ((rate["lower"] <= truth) & (truth <= rate["upper"])).to_numpy()
    return {"case": case, "whole": inside.mean(), "end": inside[-(n // 10) :].mean()}


def rate(study: Study) -> None:
    """Per cent of times at which the default's band holds the true rate."""
    tasks = [(case, seed) for case in SHAPES for seed in range(study.count(100))]
    means = study.run(score_rate, tasks).groupby("case", sort=False).mean()
    rows = [[case, study.count(100), *map(per_cent, own)] for case, own in means.iterrows()]
    header = ["Trend", "Records", "Whole record", "Last tenth"]
    study.publish("trust.md", "rate-coverage", markdown_table(header, rows))


def covers_acceleration(rng: np.random.Generator) -> bool:
    t, truth = np.arange(200), 4e-4
    draws = fit(truth * t**2 / 2 + memory(rng, 0.3, 200), trend="quadratic").draws
    return holds(interval(draws["acceleration"]), truth)


def covers_lag(rng: np.random.Generator, spread: float = 0) -> bool:
    """An interval of whole steps holds more than its level, unless `spread` breaks the ties."""
    lag, driver = int(rng.integers(13)), signal.lfilter([1], [1, -0.9], rng.standard_normal(400))
    y = 0.15 * driver[100 - lag : 400 - lag] + memory(rng, 0.3, 300)
    draws = fit(y, {"x": driver[100:]}, trend="linear", lags={"x": (0, 12)}).draws
    lags = draws["lag[x]"] + spread * rng.random(draws["lag[x]"].shape)
    return holds(interval(lags), lag + spread * rng.random())


def covers_crossing(rng: np.random.Generator, trend: str, reach: float, *, anomaly: bool) -> bool:
    """A line passes the value at `reach` times the length of the record."""
    n, slope = 150, 0.04
    passed = reach * n - rng.random()
    result = fit(slope * np.arange(n) + memory(rng, 0.3, n), trend=trend)
    value, baseline = (slope * (passed - 10), (0, 20)) if anomaly else (slope * passed, None)
    times = result.crossing(value, baseline=baseline, horizon=4 * n)
    return bool(times["earliest"] <= np.ceil(passed)) and not times["latest"] < np.ceil(passed)


ESTIMATES = {
    "`acceleration`": covers_acceleration,
    "A learned lag, in whole steps": covers_lag,
    "A learned lag, ties broken at random": lambda rng: covers_lag(rng, spread=1),
    "`crossing`, within the record": lambda rng: covers_crossing(rng, "linear", 0.6, anomaly=False),
    "`crossing`, ahead": lambda rng: covers_crossing(rng, "linear", 1.3, anomaly=True),
    "`crossing`, ahead, default trend": lambda rng: covers_crossing(
        rng, "wavelet", 1.3, anomaly=True
    ),
}


def score_estimate(case: str, seed: int) -> dict:
    return {"case": case, "Covered": ESTIMATES[case](stream(case, seed))}


def estimates(study: Study) -> None:
    """How often 95% intervals hold the truth, under noise with d = 0.3."""
    tasks = [(case, seed) for case in ESTIMATES for seed in range(study.count(200))]
    publish_shares(study, "question-coverage", "Estimate", study.run(score_estimate, tasks))


# The noise's memory, what is to be detected and its size, and the options of both fits.
PLANS = {
    "White noise, slope": (0.0, "slope", 0.01, {"trend": "linear"}),
    "d = 0.3, slope": (0.3, "slope", 0.01, {"trend": "linear"}),
    "d = 0.3, slope, power-law noise": (
        0.3,
        "slope",
        0.01,
        {"trend": "linear", "noise": "power-law"},
    ),
    "d = 0.3, slope, default trend": (0.3, "slope", 0.01, {}),
    "Random walk, slope": (1.0, "slope", 0.25, {"trend": "linear"}),
    "d = 0.3, acceleration": (0.3, "acceleration", 3e-4, {"trend": "quadratic"}),
}


def score_plan(case: str, seed: int) -> dict:
    """Plan from one record of noise, and then fit a new record of the length that it gives."""
    (d, name, size, options), rng = PLANS[case], stream(case, seed)
    pilot = fit(memory(rng, d), **options)
    n = int(np.clip(pilot.time_to_detect(**{name: size})["length"], 16, 5000))
    t = np.arange(n)
    y = size * (t if name == "slope" else t**2 / 2) + memory(rng, d, n)
    detected = interval(fit(y, **options).draws[name])[0] > 0
    return {"case": case, "Length": float(n), "Detected (80 asked)": bool(detected)}


def planning(study: Study) -> None:
    """The power reached at the length that `time_to_detect` gives from 500 points."""
    tasks = [(case, seed) for case in PLANS for seed in range(study.count(100))]
    publish_shares(study, "time-to-detect", "Case", study.run(score_plan, tasks))


if __name__ == "__main__":
    chosen = Study(__doc__)
    for part in (invented, found, velocity, rate, estimates, planning):
        if chosen.wants(part.__name__):
            part(chosen)
