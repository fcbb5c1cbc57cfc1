"""Reruns Sousa and Zevallos's simulation and, given the GISS file, their temperature example.

python -m benchmarks.sousa [CSV of monthly Northern Hemisphere anomalies from 1880]
"""

import sys
from itertools import product

import longwave as lw
import numpy as np
from longwave.datasets import _signals

from benchmarks.publish import RESULTS, markdown_table, publish

REPLICATIONS = 200
D = 0.4
SIGNAL_SD = 7
RATIOS = (3, 9)
# Universal, Logistic and Log-Diff, at each signal-to-noise ratio.
PUBLISHED = {
    ("bumps", 512): ((12.921, 4.147, 3.666), (2.247, 0.623, 0.399)),
    ("bumps", 2048): ((6.929, 3.312, 3.642), (1.140, 0.413, 0.401)),
    ("blocks", 512): ((9.454, 4.320, 3.618), (1.855, 0.582, 0.403)),
    ("blocks", 2048): ((5.367, 3.221, 3.629), (1.140, 0.442, 0.402)),
    ("doppler", 512): ((4.998, 3.285, 3.627), (0.846, 0.408, 0.407)),
    ("doppler", 2048): ((2.831, 2.627, 3.629), (0.478, 0.332, 0.401)),
    ("heavisine", 512): ((2.597, 2.767, 3.650), (0.463, 0.360, 0.413)),
    ("heavisine", 2048): ((1.922, 2.474, 3.634), (0.333, 0.313, 0.401)),
}
PERIODIC = {"boundary": "periodic"}
FITS = {
    "Universal": {"rule": "universal", **PERIODIC},
    "Universal, d given": {"rule": "universal", "d": D, **PERIODIC},
    "Logistic": PERIODIC,
    "Log-Diff": {"rule": "log-diff", "scale": "own", **PERIODIC},
    "Default": {},
    "Default, d given": {"d": D},
    "Default, d estimated": {"d": "estimate"},
}


def signal(name: str, n: int) -> np.ndarray:
    """Bumps and Doppler take the forms of R's wavethresh, which fit the paper's figures."""
    t = np.arange(1, n + 1) / n
    if name == "bumps":
        distances = np.abs(t[:, None] - _signals._PLACES) / _signals._WIDTHS
        values = np.maximum(1 - distances, 0) ** 4 @ _signals._HEIGHTS
    elif name == "doppler":
        values = np.sqrt(t * (1 - t)) * np.sin(1.9 * np.pi / (t + 0.05))
    else:
        values = lw.datasets.signal(name, n)
    return SIGNAL_SD * values / values.std(ddof=1)


def errors(name: str, n: int, ratio: int) -> dict[str, float]:
    """Return each fit's AMSE, and the mean square of the differenced noise."""
    signals = {length: signal(name, length) for length in (n, n + 1)}
    scale = SIGNAL_SD / ratio / np.sqrt(lw.autocovariance(1, d=D)[0])
    totals = dict.fromkeys([*FITS, "Differenced noise"], 0.0)
    for seed in range(REPLICATIONS):
        noise = scale * lw.simulate(n + 1, d=D, seed=seed)
        totals["Differenced noise"] += np.mean(np.diff(noise) ** 2)
        for label, options in FITS.items():
            truth = signals[n + (label == "Log-Diff")]
            totals[label] += np.mean(
                (lw.denoise(truth + noise[: len(truth)], **options) - truth) ** 2
            )
    return {label: total / REPLICATIONS for label, total in totals.items()}


def simulation() -> str:
    rerun, defaults = [], []
    for ((name, n), paper), (column, ratio) in product(PUBLISHED.items(), enumerate(RATIOS)):
        ours = {label: f"{value:.2f}" for label, value in errors(name, n, ratio).items()}
        universal, logistic, log_diff = (f"{value:.2f}" for value in paper[column])
        design = [name.title().replace("sine", "Sine"), n, ratio]
        rerun.append(
            [
                *design,
                f"{ours['Universal']}, {ours['Universal, d given']} ({universal})",
                f"{ours['Logistic']} ({logistic})",
                f"{ours['Log-Diff']} ({log_diff})",
                ours["Differenced noise"],
            ]
        )
        defaults.append([ours[label] for label in FITS if label.startswith("Default")])
    header = ["Signal", "n", "SNR", "Universal: own MAD, d given", "Logistic", "Log-Diff"]
    header += ["Differenced noise", "Default", "with d = 0.4", "with d estimated"]
    return markdown_table(header, [a + b for a, b in zip(rerun, defaults, strict=True)])


def temperature(path: str) -> str:
    y = lw.read_series(path).to_numpy()[:1025]
    paper = {"scale": "own", **PERIODIC}
    fits = {
        "Log-Diff, own MAD, periodic": lw.denoise(y, "log-diff", tau=5, **paper),
        "Logistic, own MAD, periodic": lw.denoise(y[:1024], tau=5, **paper),
        "Universal, own MAD, periodic": lw.denoise(y[:1024], "universal", **paper),
        "Default": lw.denoise(y),
        "Default with d = 0.4": lw.denoise(y, d=D),
    }
    log_diff = next(iter(fits.values()))
    rows = [
        [
            label,
            f"{fit.std() / (y[: len(fit)] - fit).std():.2f}" + " (0.89)" * (fit is log_diff),
            f"{np.corrcoef(fit[:1024], log_diff[:1024])[0, 1]:.2f}",
        ]
        for label, fit in fits.items()
    ]
    return markdown_table(
        ["Fit", "sd of fit over sd of residuals", "Correlation with Log-Diff"], rows
    )


if __name__ == "__main__":
    publish(RESULTS / "sousa.md", "sousa", simulation())
    if len(sys.argv) > 1:
        publish(RESULTS / "sousa.md", "sousa-temperature", temperature(sys.argv[1]))
