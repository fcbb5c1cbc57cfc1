"""The values that several fits share, each as an interval in the series' units.

Every fit is asked for the chance of the same interval, so that those which take a value as exact,
rounded, a count or a limit, and those which fit its logarithm, are scored on one scale.
"""

from dataclasses import dataclass
from functools import reduce
from typing import Any, Self

import numpy as np
import pandas as pd

from longwave._data.family import Family
from longwave._data.series import CheckedSeries
from longwave._support.arrays import Floats, Integers

# An exact value's interval, as a share of the usual change from one value to the next.
_NARROW = 1e-3


@dataclass(frozen=True)
class Cells:
    """`places` has a row for each series: where the shared `times` lie on its grid."""

    times: "pd.Index[Any]"
    places: Integers
    lower: Floats
    upper: Floats
    # NaN where only a limit is known.
    values: Floats

    @classmethod
    def shared_by(cls, series: list[CheckedSeries]) -> Self:
        tables = [_measured(data) for data in series]
        if len({table.index.dtype.kind in "iuf" for table in tables}) > 1:
            raise ValueError("Some fits have dates and some have none; give all the same times.")
        times = reduce(pd.Index.intersection, (table.index for table in tables)).sort_values()
        if times.empty:
            raise ValueError("The fits have no time in common; fit them to the same series.")
        places, values, signs = np.stack(
            [table.loc[times].to_numpy().T for table in tables], axis=1
        )
        if (differ := ~np.isclose(values, values[0], rtol=1e-6, atol=0).all(axis=0)).any():
            when = series[0].grid.label(int(places[0, differ][0]))
            raise ValueError(
                f"The fits are of different values at {when}; "
                "fit them to the same series, and ask for a logarithm with `transform='log'`."
            )
        families = [data.family for data in series]
        joint = Family(
            low=max((own.low for own in families if own.low is not None), default=None),
            high=min((own.high for own in families if own.high is not None), default=None),
            grain=max(own.grain for own in families),
        )
        exact, signs = values[0], np.sign(signs.sum(axis=0)).astype(np.int8)
        lower, upper = joint.intervals(exact, signs, None)
        if not joint.grain:
            changes = np.abs(np.diff(exact))
            usual = np.median(changes[changes > 0]) if changes.any() else 1
            half = _NARROW * np.where(exact == 0, usual, np.minimum(usual, np.abs(exact))) / 2
            lower, upper = lower - half, upper + half
        return cls(times, places.astype(np.int64), lower, upper, np.where(signs, np.nan, exact))

    @property
    def log_widths(self) -> Floats:
        """What turns a log chance into a log density. An open interval keeps its chance."""
        widths = self.upper - self.lower
        return np.log(np.where(np.isinf(widths), 1, widths))


def exposures(data: CheckedSeries) -> Floats:
    """Return what the series was divided by, along its grid."""
    return np.ones(data.y.size) if data.exposure is None else data.rows.on_grid(data.exposure)


def _measured(data: CheckedSeries) -> pd.DataFrame:
    signs = np.zeros(data.y.size)
    if data.censored is not None:
        signs = data.rows.on_grid(data.censored.astype(float)).round(9)
    columns = {"place": np.arange(data.y.size), "value": data.y * exposures(data), "sign": signs}
    table = pd.DataFrame(columns, data.grid.index)
    if data.exposure is not None:  # Undoes the division's rounding.
        table["value"] = table["value"].round(9)
    # The mean of a limit and a value is neither.
    return table[data.used & (signs % 1 == 0)]
