"""Compares longwave with R, for docs/crosscheck.md. Needs all four R packages."""

import sys

import pandas as pd
from longwave import rbridge
from longwave.rbridge._comparison import AGREES, DISAGREES, SKIPPED
from longwave.rbridge._crosscheck import cells, stretches, tabulate
from longwave.rbridge._figure import plot_beside_smoots
from longwave.rbridge._session import evaluate

from benchmarks.publish import FIGURES, RESULTS, markdown_table, publish


def series_of_r() -> list[pd.Series]:
    """NASA GISS's northern temperatures, as smoots carries them, and R's own tree rings."""
    found = evaluate("smoots", "list(giss = smoots::tempNH$Change, rings = datasets::treering)")
    months = pd.date_range("1880-01-01", periods=len(found["giss"]), freq="MS")
    return [
        pd.Series(found["giss"], months, name="GISS temperature"),
        pd.Series(found["rings"][-2000:], pd.RangeIndex(-20, 1980, name="year"), name="tree rings"),
    ]


def main() -> None:
    rbridge.package_version("arfima")
    giss, rings = series_of_r()
    sst, co2 = stretches(None)
    table = tabulate([sst, co2, giss, rings])
    header, *rows = (row[1:] for row in cells(table))
    publish(RESULTS / "crosscheck.md", "results", markdown_table(header, rows))
    agree, disagree, skipped = ((table["verdict"] == v).sum() for v in (AGREES, DISAGREES, SKIPPED))
    counts = f"{agree} agree, {disagree} disagree and {skipped} are skipped"
    publish("crosscheck.md", "verdicts", f"Of {len(table)} comparisons, {counts}.")
    FIGURES.mkdir(exist_ok=True)
    plot_beside_smoots([giss, rings]).savefig(FIGURES / "crosscheck.png", dpi=90)
    sys.exit(int(disagree > 0))


if __name__ == "__main__":
    main()
