"""Sums, extremes, percentiles and counts of bins, which only nearly complete bins may give."""

import math
import operator
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from longwave._data.time import TimeGrid, bin_times
from longwave._data.time.calendars import fractional_days, from_seconds
from longwave._data.time.source import Source, option
from longwave._support.arrays import Flags, Floats, Integers

_COMPARE = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
_PERCENTILE = re.compile(r"p(\d\d?(?:\.\d+)?)|(\d\d?(?:\.\d+)?)%")
_COUNT = re.compile(r"(?:count)?([<>]=?)([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)")
# The share of each month that must be there. A total can be scaled up, but an extreme cannot.
_LEAST_FOR_TOTALS, _LEAST_FOR_EXTREMES = 0.8, 0.9


@dataclass(frozen=True)
class Statistic:
    """`number` is a percentile, or the threshold that a count's values bear the `relation` to."""

    kind: str
    number: float = math.nan
    relation: str = ""

    @classmethod
    def parse(cls, given: object) -> "Statistic":
        text = str(given).lower().replace(" ", "").replace("median", "p50")
        if text in ("mean", "sum", "max", "min"):
            return cls(text)
        if match := _PERCENTILE.fullmatch(text):
            return cls("percentile", float(match[1] or match[2]))
        if match := _COUNT.fullmatch(text):
            return cls("count", float(match[2]), match[1])
        raise ValueError(
            f"{option('stat')} must be mean, sum, max, min, a percentile such as p95, or a count "
            f"such as 'count>=25' or 'count<0', not {given!r}."
        )

    def __str__(self) -> str:
        if self.kind == "count":
            return f"count of values {self.relation} {self.number:g}"
        return f"{self.number:g}% point" if self.kind == "percentile" else self.kind

    @property
    def least_share(self) -> float:
        return _LEAST_FOR_TOTALS if self.kind in ("sum", "count") else _LEAST_FOR_EXTREMES

    def of(self, values: Floats, bins: Integers, size: int, weights: Floats | float = 1) -> Floats:
        """Return one number for each bin, and NaN if it is empty. No value may be NaN."""
        if self.kind == "count":
            values = _COMPARE[self.relation](values, self.number)
        is_total = self.kind in ("sum", "count")
        groups = pd.Series(values * weights if is_total else values).groupby(bins)
        if self.kind == "percentile":
            taken = groups.quantile(self.number / 100)
        else:
            taken = groups.agg("sum" if is_total else self.kind)
        result = taken.reindex(range(size)).to_numpy(np.float64)
        return np.asarray(np.rint(result) if self.kind == "count" else result)


@dataclass(frozen=True)
class Calendar:
    """Every time that whole bins would hold, with its bin and, if bins span several, its month.

    `places` are those of the file's rows.
    """

    places: Integers
    bins: Integers
    months: Integers

    @classmethod
    def around(
        cls, own: TimeGrid, places: Integers, every: object, year_start: int | None, source: Source
    ) -> tuple[TimeGrid, "Calendar"]:
        """Return the bins of rows that lie at `places` on their `own` grid."""
        length = bin_times(own.index, every, source, year_start)[0].step
        margin = min(math.ceil(1.2 * length / own.step) + 7, 2 * own.size)
        times = own.window(-margin, own.size + margin).index
        if times.dtype.kind == "f":  # Rounded years must not slip into the bin before.
            times = times + 0.01 * own.step
        grid, bins = bin_times(times, every, source, year_start)
        first, last = bins[margin], bins[margin + own.size - 1]
        months = np.zeros(len(times), np.int64)
        if grid.unit == "year" and own.step < 0.1 < grid.step:
            if not isinstance(times, pd.DatetimeIndex):
                times = from_seconds(fractional_days(times, equal_months=own.step > 0.08) * 86400)
            months = times.month.to_numpy(np.int64) - 1
        return grid.window(first, last + 1), cls(places + margin, bins - first, months)

    def take(self, stat: Statistic, values: Floats, size: int) -> tuple[Floats, Flags, list[int]]:
        """Return each bin's index, the bins too thin for one, and the months that none covers.

        `values` has one for each time. A record of summers alone thus gives the summers' index.
        """
        inside = (self.bins >= 0) & (self.bins < size)
        known, cells = inside & ~np.isnan(values), 12 * self.bins + self.months
        due, held = (
            np.bincount(cells[rows], minlength=12 * size).reshape(size, 12)
            for rows in (inside, known)
        )
        is_enough = held >= stat.least_share * due - 1e-9
        is_covered = np.any(is_enough & (due > 0), axis=0)
        is_whole = np.all(is_enough | ~is_covered, axis=1)
        known[known] = is_whole[self.bins[known]] & is_covered[self.months[known]]
        weights = (due / np.maximum(held, 1)).ravel()[cells[known]]
        result = stat.of(values[known], self.bins[known], size, weights)
        passed = np.flatnonzero(~is_covered & held.any(axis=0)) + 1
        return result, np.isnan(result) & held.any(axis=1), passed.tolist()
