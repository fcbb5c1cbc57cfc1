"""Reruns Tables 1.1 and 1.2 of Ko, Qu and Vannucci, and their temperature example."""

import argparse

import longwave as lw
import numpy as np
import pandas as pd

from benchmarks.designs import ko_data, published
from benchmarks.publish import RESULTS, markdown_table, publish

LABELS = {"beta": "β", "d": "d", "ma": "θ", "sigma2": "σ²"}


def errors(cell: pd.Series, seed: int) -> dict[str, float]:
    data = ko_data(cell.signal, cell.n, d=cell.d, ma=cell.ma, seed=seed)
    fit = lw.fit(
        data.y,
        data.X,
        method="ko",
        noise="arfima(0,d,1)" if cell.ma else "arfima(0,d,0)",
        wavelet=data.wavelet,
        chains=3,
        warmup=300,
        draws=300,
        seed=seed + 1,  # The noise was drawn from `seed` itself.
        threads=1,
        progress=False,
    )
    beta = fit.draws["beta[x1]"].mean()
    trend = fit.fitted()["mean"].to_numpy() - beta * data.X[:, 0]
    return {
        "beta": beta - 1,
        "d": fit.draws["d"].mean() - cell.d,
        "ma": fit.draws["ma1"].mean() - cell.ma if cell.ma else np.nan,
        "sigma2": fit.draws["sigma2"].mean() - 1,
        "amse": np.mean((trend - data.trend) ** 2),
    }


def table(cells: pd.DataFrame, replications: int) -> str:
    shown = [name for name in LABELS if cells[f"{name}_bias"].notna().all()]
    rows = []
    for index, cell in cells.iterrows():
        found = pd.DataFrame(errors(cell, 1000 * index + i) for i in range(replications))
        row = [cell.d, cell.n, cell.signal]
        for name in shown:
            row.append(f"{found[name].mean():.3f} ({cell[f'{name}_bias']:.3f})")
            row.append(f"{(found[name] ** 2).mean():.3f} ({cell[f'{name}_mse']:.3f})")
        rows.append([*row, f"{found['amse'].mean():.3f} ({cell.amse:.3f})"])
    measures = [f"{LABELS[name]} {kind}" for name in shown for kind in ("bias", "MSE")]
    return markdown_table(["d", "n", "Signal", *measures, "AMSE of f"], rows)


def temperatures(path: str) -> str:
    y = lw.read_series(path).to_numpy()[-1024:]
    fits = {
        '`method="ko"`, time as the covariate': (
            lw.fit(y, {"month": np.arange(len(y))}, method="ko", draws=5000, seed=1),
            "beta[month]",
        ),
        '`method="ko", trend="linear"`': (
            lw.fit(y, method="ko", trend="linear", draws=5000, seed=1),
            "slope",
        ),
    }
    rows = [["The paper", "0.0006", "0.366", "0.0278"]]
    for label, (fit, slope) in fits.items():
        row = [label]
        for name, digits in ((slope, 5), ("d", 3), ("sigma2", 4)):
            draws = fit.draws[name]
            row.append(f"{draws.mean():.{digits}f} ± {draws.std():.{digits}f}")
        rows.append(row)
    return markdown_table(["Fit", "°C a month", "d", "σ²"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=50, help="0 leaves the tables alone")
    parser.add_argument("--cru", metavar="FILE", help="the monthly CRU series for 1854 to 1989")
    options = parser.parse_args()
    if options.cru:
        publish("papers.md", "ko-cru", temperatures(options.cru))
    if options.replications:
        cells = published("ko")
        publish(RESULTS / "ko.md", "ko-table-1", table(cells[cells.ma == 0], options.replications))
        publish(RESULTS / "ko.md", "ko-table-2", table(cells[cells.ma != 0], options.replications))


if __name__ == "__main__":
    main()
