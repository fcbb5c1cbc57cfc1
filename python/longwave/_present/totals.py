"""Totals, changes and supposed covariates, as text for the shell."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from longwave._posterior.curves import paths_of
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._present.estimates import Estimate
from longwave._present.report import aligned, wrapped
from longwave._support.wording import listed, percent, rounded


def totals(table: pd.DataFrame, level: float) -> str:
    rows = [["Totals from", *_header(level), "coverage"]]
    for time, (_, row) in zip(table.index.astype(str), table.iterrows(), strict=True):
        rows.append([f"  {time}", *_figures(row), f"{row['coverage']:.3f}"])
    return "\n".join(aligned(rows))


def change(table: pd.DataFrame, between: Sequence[str], level: float) -> str:
    rows = [[f"Change from {between[0]} to {between[1]}", *_header(level), "probability"]]
    names = ("lasting", "with the noise's wandering")
    for name, (_, row) in zip(names, table.iterrows(), strict=True):
        rows.append([f"  {name}", *_figures(row), f"{row['probability']:.3f}"])
    return "\n".join(aligned(rows))


def supposed(record: Record, X: Mapping[str, object], level: float) -> str:
    then, now = (paths_of(Mean.whole(own)) for own in (record.supposing(X), record))
    size = Estimate.of(np.nanmean(then - now, axis=0), level)
    values = listed([f"{name} at {value}".removesuffix(".0") for name, value in X.items()])
    return wrapped(
        f"With {values}, the fitted mean would have differed by {size} on average "
        f"({percent(level)} interval {size.interval})."
    )


def _header(level: float) -> list[str]:
    return ["mean", percent((1 - level) / 2), percent((1 + level) / 2)]


def _figures(row: "pd.Series[float]") -> list[str]:
    if np.isnan(row["mean"]):
        return [""] * 3
    # A sum of measured values has no spread but rounding.
    spread = max((row["upper"] - row["lower"]) / 4, 1e-4 * abs(row["mean"]))
    return [rounded(row[name], spread) for name in ("mean", "lower", "upper")]
