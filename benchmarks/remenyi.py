"""Reruns Tables 1, 2 and 3 of Remenyi."""

import argparse

import longwave as lw
import numpy as np
from numpy.typing import NDArray

from benchmarks.designs import Simulated, published, remenyi_data
from benchmarks.publish import RESULTS, markdown_table, publish

METHODS = {
    "remenyi": "GS-WaPaLiM",
    "backfit": "Backfitting",
    "backfit-gcv": "Backfitting, GCV",
    "legend": "LEGEND",
    "dpplm": "DPPLM",
}
TRUE_MODEL = ("x1", "x2", "x3", "x4")


def sample(data: Simulated, seed: int) -> "lw.Fit":
    return lw.fit(
        data.y,
        data.X,
        method="remenyi",
        wavelet=data.wavelet,
        chains=1,
        warmup=5000,
        draws=15000,
        seed=seed,
        progress=False,
    )


def errors(data: Simulated, method: str, seed: int) -> tuple[float, float]:
    """The mean squared error of X beta + f, and the summed squared errors of beta."""
    if method == "remenyi":
        fit = sample(data, seed)
        beta = np.array([fit.draws[f"beta[x{i + 1}]"].mean() for i in range(len(data.beta))])
        fitted = fit.fitted()["mean"].to_numpy()
    else:
        rival = lw.fit_penalized(data.y, data.X, method, wavelet=data.wavelet, boundary="periodic")
        beta, fitted = rival.beta.to_numpy(), np.asarray(rival.fitted)
    return np.mean((fitted - data.mean) ** 2), np.sum((beta - data.beta) ** 2)


def compare(example: int, replications: int) -> tuple[str, str]:
    """Return the tables, and the verdict on them."""
    figures = published("remenyi").query(f"example == {example}").set_index("method")
    ours: dict[tuple[str, int], NDArray[np.float64]] = {}
    theirs = {}
    for index, ((signal, n), cell) in enumerate(figures.groupby(["signal", "n"])):
        found = []
        for seed in range(1000 * index, 1000 * index + replications):
            data = remenyi_data(example, signal, n, seed=seed)
            found.append([errors(data, method, seed) for method in METHODS])
        ours[signal, n] = np.mean(found, axis=0)
        theirs[signal, n] = cell.loc[list(METHODS), ["amse", "amse_beta"]].to_numpy()

    parts = []
    for column, (title, digits) in enumerate([("AMSE of Xβ + f", 3), ("AMSE of β", 4)]):
        rows = []
        for key, means in ours.items():
            pairs = zip(means[:, column], theirs[key][:, column], strict=True)
            rows.append([*key, *(f"{a:.{digits}f} ({b:.{digits}f})" for a, b in pairs)])
        parts.append(markdown_table([title, "n", *METHODS.values()], rows))

    gaps = [ours[key][0, 0] / theirs[key][0, 0] - 1 for key in ours if key[1] >= 256]
    claims = []
    for column in range(2):
        claimed = [key for key in ours if theirs[key][:, column].argmin() == 0]
        held = sum(ours[key][:, column].argmin() == 0 for key in claimed)
        claims.append(f"{held} of {len(claimed)}")
    verdict = (
        f"With {replications} replications, GS-WaPaLiM's AMSE at n = 256 and 512 differs from the "
        f"paper's by {min(gaps):+.1%} to {max(gaps):+.1%}.\nOf the rows where the paper has it "
        f"beat all four comparators, it does so here in "
        f"{claims[0]} for Xβ + f and {claims[1]} for β."
    )
    return "\n\n".join(parts), verdict


def top_models(replications: int) -> str:
    paper = ".289 .102 .065 .032 .030 .027 .024 .020 .017 .016"
    rows = []
    for n, their_true, their_top in ((128, "0.289", paper), (256, "0.813", "not given")):
        tops = [
            sample(remenyi_data(2, "bumps", n, seed=seed), seed).top_models(10)
            for seed in range(replications)
        ]
        true = [sum(top.probability[[c == TRUE_MODEL for c in top.covariates]]) for top in tops]
        low, middle, high = np.quantile(true, [0.05, 0.5, 0.95])
        first = sum(top.covariates.iloc[0] == TRUE_MODEL for top in tops)
        ranked = np.median([top.probability for top in tops], axis=0)
        rows.append(
            [
                n,
                f"{first} of {replications}",
                f"{middle:.3f}, {low:.3f} to {high:.3f} ({their_true})",
                " ".join(f"{value:.3f}"[1:] for value in ranked) + f" ({their_top})",
            ]
        )
    header = ["n", "True model first", "Its probability: median, 5% to 95%", "Top ten: medians"]
    return markdown_table(header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, help="100 for Table 1, and otherwise 40")
    parser.add_argument("--table", type=int, choices=[1, 2, 3], action="append")
    options = parser.parse_args()
    for table in options.table or [1, 2, 3]:
        count = options.replications or (100 if table == 1 else 40)
        if table == 3:
            text = top_models(count)
        else:
            text, verdict = compare(table, count)
            publish("papers.md", f"remenyi-verdict-{table}", verdict)
        publish(RESULTS / "remenyi.md", f"remenyi-table-{table}", text)


if __name__ == "__main__":
    main()
