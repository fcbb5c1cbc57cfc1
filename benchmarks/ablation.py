"""Switches each rule and special weight of the default off in turn, on the same records.

It needs the bindings that `make env` builds for the benchmarks.
"""

import io

import longwave as lw
import numpy as np
from longwave._core import timing

from benchmarks.publish import RESULTS, markdown_table
from benchmarks.real_data import climate_trials
from benchmarks.real_noise import ar1_interval, garch, station_record, with_memory
from benchmarks.study import Study
from benchmarks.zoo import zoo

SEED = 77
RUN = {"seed": 1, "threads": 1, "chains": 2, "draws": 250}
SWITCHES = {
    "Nothing": {},
    "Extra weight for sums of noises": {"sum_weight": 0},
    "Less weight for slow corners": {"slow_corner": 1e-9},
    "Less weight for d over 1": {"taper": 0},
    "Fewer features in uneven noise": {"uneven_odds_share": 1},
    "Fewer swells in short records": {"rich_length": 1},
    "Passing shocks": {"lasting": 0},
    "Swells": {"swell_odds": 1e-300},
    "A season in the noise's size": {"season_odds": 1e-300},
}
COUNTS = {"Zoo": 50, "Climate": 120, "Volatile": 40, "Stations": 16, "Shocks": 12, "Signals": 16}


def record(kind: str, number: int) -> tuple:
    """Return a series, its true slope a step, and its true trend if that is to be scored."""
    rng = np.random.default_rng([SEED, number])
    if kind == "Zoo":
        only = (("values", "plain"), ("step", "monthly"))
        kinds, text, slope = zoo.record(number, SEED, only)
        return lw.read_series(io.StringIO(text)).to_numpy(), slope / 12, kinds["trend"]
    if kind == "Climate":
        sets = list(climate_trials().values())
        own = sets[number % len(sets)]
        return own[rng.integers(len(own))], 0, "none"
    if kind == "Volatile":
        return with_memory(garch(rng, 0.15, 0.83), 0.3, 500), 0, "none"
    if kind == "Stations":
        return station_record(SEED + number)[:1800], 0, "none"
    if kind == "Shocks":
        shocks = rng.standard_normal(800) + rng.exponential(12, 800) * (rng.random(800) < 0.015)
        return np.convolve(shocks, 0.9 ** np.arange(200), "valid"), 0, "none"
    name = ("bumps", "doppler", "heavisine", "blocks")[number % 4]
    truth = lw.datasets.signal(name, n := (256, 512)[number // 4 % 2])
    truth = truth / truth.std() * (1.5, 5)[number // 8 % 2]
    y = truth + with_memory(rng.standard_normal(4 * n), 0.2, n)
    return y, np.polyfit(np.arange(n), truth, 1)[0], truth


def score(kind: str, number: int) -> dict:
    y, slope, truth = record(kind, number)
    values = np.asarray(y)
    unit, row = 2 * ar1_interval(values[~np.isnan(values)])[1], {"kind": kind}
    for name, changes in SWITCHES.items():
        timing.set_prior(changes)
        fit = lw.fit(y, cycles=[12] if kind == "Zoo" else None, **RUN)
        per_step = 1 / 12 if fit.time_unit == "year" and len(y) == 360 else 1
        lower, upper = (np.quantile(fit.draws["slope"], [0.025, 0.975]) * per_step - slope) / unit
        row[name, "score"] = upper - lower + 40 * max(lower, -upper, 0)
        if not isinstance(truth, str):
            row[name, "score"] = np.mean((fit.trend()["mean"] - truth) ** 2)
        elif truth in ("none", "line", "curve"):
            row[name, "jump"] = float((fit.changes()["kind"] == "jump").any())
    return row


def cell(own, name: str) -> str:
    """The mean change of the score in per cent, its standard error, and the false jumps."""
    base = own["Nothing", "score"]
    changes = 100 * (own[name, "score"] - base) / base.mean()
    jumps = own.get((name, "jump"))
    false = "" if jumps is None or jumps.isna().all() else f"; {jumps.sum():.0f}"
    return f"{changes.mean():+.0f} ± {changes.sem():.0f}{false}"


if __name__ == "__main__":
    study = Study(__doc__)
    tasks = [(kind, k) for kind, count in COUNTS.items() for k in range(study.count(count))]
    kinds = dict(list(study.run(score, tasks).groupby("kind", sort=False)))
    header = ["Switched off", *(f"{kind} ({len(own)})" for kind, own in kinds.items())]
    rows = [[name, *(cell(own, name) for own in kinds.values())] for name in SWITCHES]
    study.publish(RESULTS / "ablation.md", "ablation", markdown_table(header, rows))
