"""Chooses the series, and runs every comparison."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from longwave import datasets
from longwave._data.series import checked_series
from longwave._data.values import as_values, check_informative
from longwave.rbridge import _parameters, _transforms, _trends
from longwave.rbridge._comparison import Comparison
from longwave.rbridge._session import package_version

_SHORTEST = 64
# arfima's and smoots' times grow with the square of the length.
_LONGEST = 4096


def crosscheck(y: object = None) -> pd.DataFrame:
    """Compare longwave with R's wavethresh, smoots, fracdiff and arfima.

    Parameters
    ----------
    y : list, array or Series, optional
        By default the embedded series. R's packages take no gaps, so the longest stretch without
        any is used, up to its last 4,096 points.

    Returns
    -------
    DataFrame with a row for each comparison
        `what` was compared on which `series`, with which `package` and `version`; the `measure`,
        `difference` and `tolerance`; a `verdict` of "agrees", "DISAGREES" or "skipped"; and a
        `remark`, which for a skipped row is the reason.

    Raises
    ------
    RUnavailableError
        Without rpy2 or R. A missing R package only skips its rows.
    """
    return tabulate(stretches(y))


def tabulate(chosen: "list[pd.Series[float]]") -> pd.DataFrame:
    """Run every comparison on series that have no gaps."""
    package_version("base")
    return pd.DataFrame([asdict(comparison.run()) for comparison in comparisons(chosen)])


def stretches(y: object) -> "list[pd.Series[float]]":
    """Return the parts of `y`, or of the embedded series, that are compared."""
    if y is not None:
        return [_longest_stretch(y)]
    embedded = datasets.pacific_sst(), datasets.mauna_loa_co2()
    return [_longest_stretch(_monthly_anomalies(series)) for series in embedded]


def comparisons(chosen: "list[pd.Series[float]]") -> list[Comparison]:
    """Return every comparison, grouped by package."""
    found = [*_transforms.table_checks()]
    found += _transforms.transform_checks(as_values(chosen[0]), str(chosen[0].name))
    for series in chosen:
        values, name = as_values(series), str(series.name)
        found += [_trends.beside_smoots(values, name), *_parameters.series_checks(values, name)]
    found += [*_trends.truth_checks(), *_parameters.simulated_checks()]
    order = ("wavethresh", "smoots", "fracdiff", "arfima")
    return sorted(found, key=lambda comparison: order.index(comparison.package))


def cells(table: pd.DataFrame) -> list[list[str]]:
    """Return the result of `crosscheck` as text, with a header."""
    header = ["", "Compared", "On", "With", "Difference", "Tolerance", "Verdict", "Remark"]
    return [header] + [
        [
            str(number),
            row["what"],
            row["series"],
            row["package"] + ("" if pd.isna(row["version"]) else f" {row['version']}"),
            "" if np.isnan(row["difference"]) else f"{row['difference']:.2g}",
            f"{row['tolerance']:g} ({row['measure']})",
            row["verdict"],
            row["remark"],
        ]
        for number, row in enumerate(table.to_dict("records"), 1)
    ]


def _monthly_anomalies(series: "pd.Series[float]") -> "pd.Series[float]":
    """Remove the annual cycle, which none of R's functions allows for."""
    monthly = series.resample("MS").mean()
    normals = monthly.groupby(pd.DatetimeIndex(monthly.index).month).transform("mean")
    return (monthly - normals).rename(f"{series.name} anomaly")


def _longest_stretch(y: Any) -> "pd.Series[float]":
    series = checked_series(y, None)
    edges = np.flatnonzero(np.diff(~np.isnan(series.values), prepend=False, append=False))
    start, stop = (int(edge) for edge in max(edges.reshape(-1, 2), key=lambda run: run[1] - run[0]))
    if stop - start < _SHORTEST:
        raise ValueError(
            f"R's packages need {_SHORTEST} points in a row without a gap, and the series has at "
            f"most {stop - start}; choose another, or average it in longer bins."
        )
    start = max(start, stop - _LONGEST)
    values = series.centre + series.scale * series.values[start:stop]
    check_informative(values, "The longest stretch without a gap")
    window = series.span_grid.window(start, stop)
    stretch = pd.Series(values, window.index, name="y" if series.name is None else series.name)
    stretch.attrs["span"] = window.describe()
    return stretch
