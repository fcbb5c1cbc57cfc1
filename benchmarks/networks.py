"""How a network's answers fare: in simulations, in climate models' noise, on jumps, and in cost."""

import contextlib
import multiprocessing
import resource
import textwrap
import time
import warnings
from dataclasses import dataclass

import longwave as lw
import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

from benchmarks.publish import DOCS, FIGURES, markdown_table
from benchmarks.study import Study, per_cent

PAGE = "networks.md"
SHARED = DOCS.parents[1] / "shared"
SAMPLING = {"chains": 1, "draws": 300, "warmup": 60, "threads": 1}
POINTS, SLOPE, SPREAD, SHARED_MEMORY, OWN_MEMORY = 120, 0.01, 0.005, 0.3, 0.15
# The number of networks of each size, for each share of the noise.
SIZES, SHARES = {5: 100, 20: 25, 50: 10}, (0, 0.4, 0.8)
JUMP_POINTS, JUMP_REACH = 360, 12


@dataclass(frozen=True)
class Simulated:
    table: pd.DataFrame
    slopes: np.ndarray
    loadings: np.ndarray
    own_size: float


def unit_covariance(length: int, d: float) -> np.ndarray:
    values = np.asarray(lw.autocovariance(length, d=d))[:length]
    return toeplitz(values / values[0])


def simulate(
    count: int, share: float, seed: int, *, points: int = POINTS, are_whole: bool = False
) -> Simulated:
    """But for the first, each site covers from 40% of the span to all of it, unless `are_whole`."""
    rng = np.random.default_rng([seed, count, round(100 * share)])
    shared, own = (
        np.linalg.cholesky(unit_covariance(points, d)) @ rng.normal(size=(points, width))
        for d, width in ((SHARED_MEMORY, 1), (OWN_MEMORY, count))
    )
    loadings = np.sqrt(share) * rng.uniform(0.7, 1.3, count)
    slopes = (SLOPE + SPREAD * rng.normal(size=count)) * POINTS / points
    values = np.outer(np.arange(points), slopes) + shared * loadings + np.sqrt(1 - share) * own
    values += rng.normal(0, 5, count)
    for column in () if are_whole else values.T[1:]:
        length = rng.integers(0.4 * points, points + 1)
        start = rng.integers(points - length + 1)
        column[:start] = column[start + length :] = np.nan
    return Simulated(pd.DataFrame(values), slopes, loadings, np.sqrt(1 - share))


def oracle_slopes(truth: Simulated) -> np.ndarray:
    """Return the slopes' posterior means, given the covariances and the slopes' spread.

    The unknowns are the shared noise, the levels and the slopes.
    """
    points, count = truth.table.shape
    precision, score = np.zeros((points + 2 * count,) * 2), np.zeros(points + 2 * count)
    precision[:points, :points] = np.linalg.inv(unit_covariance(points, SHARED_MEMORY))
    precision[-count:, -count:] = (np.eye(count) - 1 / count) / SPREAD**2
    for site, column in enumerate(truth.table.to_numpy().T):
        times = np.flatnonzero(~np.isnan(column))
        rows = np.column_stack([truth.loadings[site] * np.eye(times.size), times**0, times])
        weighted = np.linalg.solve(
            truth.own_size**2 * unit_covariance(times.size, OWN_MEMORY), rows
        )
        places = [*times, points + site, points + count + site]
        precision[np.ix_(places, places)] += rows.T @ weighted
        score[places] += column[times] @ weighted
    return np.linalg.solve(precision, score)[-count:]


def holds(draws: np.ndarray, truth: object) -> np.ndarray:
    lower, upper = np.quantile(draws, [0.025, 0.975], axis=-1)
    return (lower < truth) & (truth < upper)


def score_simulated(count: int, share: float, seed: int) -> dict[str, float]:
    truth = simulate(count, share, seed)
    network = lw.fit_network(truth.table, seed=seed, **SAMPLING)
    draws = np.array([network[site].draws["slope"].ravel() for site in network])
    changes = network.changes()
    return {
        "count": count,
        "share": share,
        "region": holds(network.draws["slope"].ravel(), SLOPE),
        "sites": holds(draws, truth.slopes).mean(),
        "differences": holds(np.diff(draws, axis=0), np.diff(truth.slopes)).mean(),
        "error": np.mean((draws.mean(axis=1) - truth.slopes) ** 2),
        "oracle": np.mean((oracle_slopes(truth) - truth.slopes) ** 2),
        "stepped": (changes["site"].isna() & (changes["kind"] == "jump")).any(),
    }


def simulated(study: Study) -> None:
    tasks = [
        (count, share, 1000 + seed)
        for count, networks in SIZES.items()
        for share in SHARES
        for seed in range(study.count(networks))
    ]
    scores, rows = study.run(score_simulated, tasks), []
    groups = {f"{count} sites": own for count, own in scores.groupby("count")}
    groups |= {f"{share:.0%} shared": own for share, own in scores.groupby("share")}
    for name, own in (groups | {"All": scores}).items():
        mean = own.astype(float).mean()
        covered = [per_cent(mean[kind]) for kind in ("region", "sites", "differences")]
        ratio = np.sqrt(mean["error"] / mean["oracle"])
        rows.append([name, len(own), *covered, f"{ratio:.2f}", per_cent(mean["stepped"])])
    head = ["", "Networks", "Regional slope, %", "Sites' slopes, %", "Differences, %"]
    head += ["Error over the oracle's", "False regional jump, %"]
    study.publish(PAGE, "simulated", markdown_table(head, rows))


def regional_kendall(yearly: np.ndarray) -> float:
    """Return Helsel and Frans's normal score, which takes sites and years as independent."""
    years, count = yearly.shape
    earlier, later = np.triu_indices(years, 1)
    total = np.sign(yearly[later] - yearly[earlier]).sum()
    return max(abs(total) - 1, 0) / np.sqrt(count * years * (years - 1) * (2 * years + 5) / 18)


def vogelsang_franses(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each column's slope, and its error from the partial sums of the residuals."""
    times = np.arange(len(series)) - (len(series) - 1) / 2
    slopes = times @ series / (times @ times)
    sums = (series - series.mean(axis=0) - np.outer(times, slopes)).cumsum(axis=0)
    return slopes, np.sqrt(2 * np.mean(sums**2, axis=0) / len(series) / (times @ times))


def score_climate(table: pd.DataFrame, critical: float, seed: int) -> dict[str, float]:
    months = pd.date_range("1850-01", periods=len(table), freq="MS")
    network = lw.fit_network(table.set_axis(months), seed=seed, **SAMPLING)
    lower, upper = network.summary().loc["slope", ["lower", "upper"]]
    (slope,), (error,) = vogelsang_franses(table.mean(axis=1).to_numpy()[:, None])
    yearly = table.to_numpy().reshape(-1, 12, table.shape[1]).mean(axis=1)
    return {
        "network": lower < 0 < upper,
        "kendall": regional_kendall(yearly) < 1.96,
        "franses": abs(slope) < critical * error,
        "width": (upper - lower) / (2 * 12 * critical * error),
    }


def climate(study: Study) -> None:
    table = pd.read_csv(SHARED / "trials" / "regional_months.csv").filter(like=":")
    table = table.loc[:, ~table.columns.str.endswith(":world")]
    slopes, errors = vogelsang_franses(np.random.default_rng(0).normal(size=(360, 40_000)))
    critical = np.quantile(np.abs(slopes / errors), 0.95)
    models = [own.T for _, own in table.T.groupby(lambda name: name.partition(":")[0])]
    windows = [own.iloc[start : start + 360] for own in models for start in (0, 400, 800)]
    windows = windows[: study.count(len(windows))]
    scores = study.run(score_climate, [(own, critical, k) for k, own in enumerate(windows)])
    held = scores.drop(columns="width").sum()
    rows = [
        ["`fit_network`", held["network"], f"{scores['width'].median():.2f}"],
        ["Regional Kendall test, on yearly means", held["kendall"], ""],
        ["Vogelsang and Franses's test, on the mean of the regions", held["franses"], 1],
    ]
    head = ["", f"Networks of {len(windows)} in which zero is held", "Median width"]
    study.publish(PAGE, "climate", markdown_table(head, rows))


def score_jumps(seed: int) -> dict[str, float]:
    rng, table = (
        np.random.default_rng(seed),
        simulate(20, 0.8, seed, points=JUMP_POINTS, are_whole=True).table,
    )
    truth = {}
    for site in table:
        places = rng.choice(np.arange(1, JUMP_POINTS), rng.poisson(5), replace=False)
        truth[site] = places, rng.normal(size=places.size)
        table[site] += np.bincount(*truth[site], JUMP_POINTS).cumsum()
    together = lw.fit_network(table, seed=seed, **SAMPLING).changes()
    counts = pd.Series({"jumps": sum(places.size for places, _ in truth.values())})
    for site, (places, sizes) in truth.items():
        against = table[site] - table.drop(columns=site).mean(axis=1)
        for way, changes in {
            "network": together[together["site"] == site],
            "against": lw.fit(against, seed=seed, **SAMPLING).changes(),
            "alone": lw.fit(table[site], seed=seed, **SAMPLING).changes(),
        }.items():
            jumps = changes[changes["kind"] == "jump"]
            near = np.abs(jumps["time"].to_numpy()[:, None] - places) <= JUMP_REACH
            near &= jumps["size"].to_numpy()[:, None] * sizes > 0
            true = near.any(axis=1).sum()
            own = {"found": min(true, near.any(axis=0).sum()), "false": len(jumps) - true}
            own["reported"] = len(jumps)
            counts = counts.add(pd.Series(own).add_prefix(f"{way} "), fill_value=0)
    return counts.to_dict()


def jumps(study: Study) -> None:
    total = study.run(score_jumps, [(2000 + seed,) for seed in range(study.count(6))]).sum()
    ways = {
        "network": "`fit_network`",
        "against": "`fit`, on each site less the mean of the rest",
        "alone": "`fit`, on each site",
    }
    rows = [
        [
            name,
            int(total[f"{way} found"]),
            per_cent(total[f"{way} false"] / total[f"{way} reported"]),
        ]
        for way, name in ways.items()
    ]
    head = ["", f"Found, of {total['jumps']:.0f}", "False, % of those reported"]
    study.publish(PAGE, "jumps", markdown_table(head, rows))


def texas(study: Study) -> None:
    """Run the page's own example."""
    code = (DOCS / PAGE).read_text(encoding="utf-8").split("```python\n")[1].partition("```")[0]
    with contextlib.chdir(SHARED / "records"):
        exec(code, found := {})
    study.publish(
        PAGE,
        "texas",
        textwrap.fill(found["network"].finding, 110, initial_indent="> ", subsequent_indent="> "),
    )
    if not study.quick:
        found["network"].plot().savefig(FIGURES / "network-trend.png", dpi=90)
        found["network"].plot_sites().savefig(FIGURES / "network-sites.png", dpi=90)


def measure(function: str, count: int) -> tuple[float, float]:
    """Return the seconds of a default run on one thread, and the process's peak memory in MB."""
    table, fit = simulate(count, 0.4, 3000).table, getattr(lw, function)
    start = time.process_time()
    fit(table, seed=1, threads=1)
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def cost(study: Study) -> None:
    rows = []
    for count in (study.count(20), study.count(200)):
        row = [count]
        for function in ("fit_network", "fit_many"):
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                seconds, memory = pool.apply(measure, (function, count))
            row += [f"{seconds:.1f}", f"{memory:,.0f}"]
        rows.append(row)
    head = ["Sites", "`fit_network`, s", "MB", "`fit_many`, s", "MB"]
    study.publish(PAGE, "cost", markdown_table(head, rows))


def main() -> None:
    study = Study(__doc__)
    warnings.simplefilter("ignore", UserWarning)
    # A child inherits its parent's peak of memory, so the cost is measured before anything else.
    for part in (cost, texas, simulated, climate, jumps):
        if study.wants(part.__name__):
            part(study)


if __name__ == "__main__":
    main()
