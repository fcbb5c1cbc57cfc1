"""Reruns the size and power tables of Mahalingam's thesis, beside the corrected tests.

The tests are called beneath `variance_test`, to spare labelling each of a million results.
"""

from collections.abc import Callable

import longwave as lw
import numpy as np
import pandas as pd
from longwave._tools.variance import one_series, panel
from longwave._tools.variance.arma import parse_arma
from longwave._tools.variance.groups import Groups, Outcome
from scipy.signal import lfilter
from scipy.special import chdtri

from benchmarks.publish import RESULTS, markdown_table, publish

SERIES_SIZE_RUNS, PANEL_SIZE_RUNS, POWER_RUNS = 10_000, 10_000, 2_000
SHUFFLES = 199
PHI = 0.9
LAST_VARIANCE = 0.8
CRITICAL = chdtri(3, 0.05)
NULL = (1, 1, 1, 1)
RATIOS = ((4, 3, 2, 1), (1, 1, 2, 1), (1, 1, 4, 1), (1, 3, 3, 1))
STEPS = (-1.2, 0.5, 3, 2, 4, 1.5, -1.2, 0.5, 3, 2, 4, 1.5, 3, 2, 4, 1.5)

# The thesis's figures with the trend estimated: size at n = 128 to 1024 with the SD and the MAD,
# and power with the SD at n = 128 and 256 for each set of ratios.
LENGTHS = (128, 256, 512, 1024)
SERIES_SIZE = {
    "Constant": ((0.033, 0.038, 0.035, 0.039), (0.054, 0.047, 0.045, 0.045)),
    "Block": ((0.118, 0.161, 0.165, 0.159), (0.125, 0.164, 0.169, 0.154)),
    "HeaviSine": ((0.056, 0.111, 0.151, 0.188), (0.074, 0.139, 0.162, 0.208)),
    "Doppler": ((0.030, 0.058, 0.048, 0.098), (0.056, 0.076, 0.062, 0.104)),
}
SERIES_POWER = {
    "Constant": ((0.690, 0.993), (0.329, 0.731), (0.842, 0.999), (0.795, 0.998)),
    "Block": ((0.573, 0.955), (0.380, 0.394), (0.743, 0.947), (0.633, 0.966)),
    "HeaviSine": ((0.700, 0.994), (0.383, 0.761), (0.870, 0.995), (0.831, 0.999)),
    "Doppler": ((0.722, 0.995), (0.303, 0.691), (0.824, 0.990), (0.777, 0.999)),
}
# By length and number of series; power is for 16 series of length 8 and 16.
PANEL_SIZE = {
    8: {16: 0.318, 64: 0.083, 128: 0.063, 144: 0.053},
    16: {16: 0.335, 64: 0.071, 80: 0.057, 96: 0.061, 112: 0.060, 120: 0.053},
}
PANEL_POWER = ((0.81, 0.96), (0.59, 0.80), (0.92, 0.98), (0.87, 0.98))

rng = np.random.default_rng(2007)


def trend(name: str, n: int) -> np.ndarray:
    if name == "Block":
        return np.repeat(STEPS, n // len(STEPS))
    return np.full(n, 3.0) if name == "Constant" else lw.datasets.signal(name.lower(), n)


def quarters(count: int, ratios: tuple[int, ...]) -> tuple[Groups, np.ndarray]:
    """Return four equal groups, and each member's standard deviation."""
    codes = np.repeat(np.arange(4), count // 4)
    return Groups(codes, pd.RangeIndex(4)), np.sqrt(LAST_VARIANCE * np.array(ratios))[codes]


def rejection_rates(run: Callable[[], list[Outcome]], runs: int) -> np.ndarray:
    def rejects(outcome: Outcome) -> bool:
        return outcome.statistic > CRITICAL if outcome.pvalue is None else outcome.pvalue <= 0.05

    return np.mean([[rejects(outcome) for outcome in run()] for _ in range(runs)], axis=0)


def series_rates(name: str, n: int, ratios: tuple[int, ...], runs: int) -> np.ndarray:
    """Pairs, two-level, and the score test with the SD and with the MAD."""
    groups, sd = quarters(n, ratios)
    mean = trend(name, n)
    tests = [
        one_series.TwoLevelTest(groups, "db8", "interval"),
        *(one_series.ScoreTest(groups, "db8", "periodic", spread) for spread in ("sd", "mad")),
    ]

    def run() -> list[Outcome]:
        y = mean + sd * rng.normal(size=n)
        return [one_series.pairs_test(y, groups), *(test(y) for test in tests)]

    return rejection_rates(run, runs)


def panel_rates(length: int, count: int, ratios: tuple[int, ...], runs: int) -> np.ndarray:
    """Permutation, shares, the score test, and the score test with its variance as printed."""
    groups, sd = quarters(count, ratios)
    mean, model = trend("HeaviSine", length), parse_arma("ar(1)", length)

    def run() -> list[Outcome]:
        innovations = sd[:, None] * rng.normal(size=(count, length))
        innovations[:, 0] /= np.sqrt(1 - PHI**2)
        y = mean + lfilter([1], [1, -PHI], innovations)
        whitened = panel.whiten_about_mean(y, model)
        score = panel.score_test(y, groups, model, "db8", length.bit_length() - 2)
        as_printed = score.statistic * (1 - score.noise["ar1"] ** 2) ** 2
        return [
            panel.permutation_test(whitened, groups, SHUFFLES, int(rng.integers(2**62))),
            panel.shares_test(whitened, groups),
            score,
            Outcome(as_printed, score.variances, score.freedom),
        ]

    return rejection_rates(run, runs)


def series_size() -> str:
    rows = []
    for name, (with_sd, with_mad) in SERIES_SIZE.items():
        for n, *thesis in zip(LENGTHS, with_sd, with_mad, strict=True):
            pairs, two_level, *scores = series_rates(name, n, NULL, SERIES_SIZE_RUNS)
            beside = [f"{a:.3f} ({b:.3f})" for a, b in zip(scores, thesis, strict=True)]
            rows.append([name, n, f"{pairs:.3f}", f"{two_level:.3f}", *beside])
    return markdown_table(["Trend", "n", "Pairs", "Two-level", "Score, SD", "Score, MAD"], rows)


def power_cells(rates: list[np.ndarray], thesis: tuple[float, float]) -> list[str]:
    """Format the first three tests' power in two designs, with the thesis's beside the last."""
    *cells, score = [f"{a:.2f} / {b:.2f}" for a, b in zip(*rates, strict=True)][:3]
    return [*cells, f"{score} ({thesis[0]:.2f} / {thesis[1]:.2f})"]


def series_power() -> str:
    rows = []
    for name, published in SERIES_POWER.items():
        for ratios, thesis in zip(RATIOS, published, strict=True):
            rates = [series_rates(name, n, ratios, POWER_RUNS) for n in LENGTHS[:2]]
            rows.append([name, ":".join(map(str, ratios)), *power_cells(rates, thesis)])
    return markdown_table(["Trend", "Variances", "Pairs", "Two-level", "Score, SD"], rows)


def panel_size() -> str:
    rows = []
    for length, published in PANEL_SIZE.items():
        for count, thesis in published.items():
            cells = [f"{rate:.3f}" for rate in panel_rates(length, count, NULL, PANEL_SIZE_RUNS)]
            cells[2] += f" ({thesis:.3f})"
            rows.append([length, count, *cells])
    header = ["Length", "Series", "Permutation", "Shares", "Score", "Score as printed"]
    return markdown_table(header, rows)


def panel_power() -> str:
    rows = []
    for ratios, thesis in zip(RATIOS, PANEL_POWER, strict=True):
        rates = [panel_rates(length, 16, ratios, POWER_RUNS) for length in PANEL_SIZE]
        rows.append([":".join(map(str, ratios)), *power_cells(rates, thesis)])
    return markdown_table(["Variances", "Permutation", "Shares", "Score"], rows)


if __name__ == "__main__":
    sections = {
        f"Size for one series ({SERIES_SIZE_RUNS:,} replications):": series_size,
        f"Power for one series, at n = 128 / 256 ({POWER_RUNS:,} replications):": series_power,
        f"Size for a panel ({PANEL_SIZE_RUNS:,} replications, {SHUFFLES} shuffles):": panel_size,
        f"Power for 16 series of length 8 / 16 ({POWER_RUNS:,} replications):": panel_power,
    }
    text = "\n\n".join(f"{caption}\n\n{table()}" for caption, table in sections.items())
    publish(RESULTS / "mahalingam.md", "mahalingam", text)
