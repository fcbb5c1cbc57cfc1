"""The values that were measured, row by row, as they are or with some terms taken out."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from longwave._data.censoring import Signs
from longwave._posterior.family import bounds, families
from longwave._posterior.forecast.past import evenly
from longwave._posterior.mean import in_units
from longwave._posterior.record import Record
from longwave._support.arrays import Flags, Floats, Integers

_DRAWS = 15


@dataclass(frozen=True)
class Observations:
    """The `rows` that are used, in order of time, and their `places` on the grid."""

    rows: Integers
    places: Integers
    values: Floats
    signs: Signs

    @classmethod
    def of(cls, record: Record) -> Self:
        data, places = record.data, record.data.rows.positions
        rows = np.flatnonzero(data.used_rows)
        rows = rows[np.argsort(places[rows], kind="stable")]
        signs = np.zeros(rows.size, np.int8) if data.censored is None else data.censored[rows]
        return cls(rows, places[rows], data.by_row[rows], signs)

    def adjusted(self, record: Record) -> Self:
        """Take out the terms that are not in the trend. A value at a bound stays there."""
        from scipy.optimize import brentq

        data, outside = record.data, ~record.design.in_trend
        if not record.counts(in_trend=False):
            return self
        values = data.standardized(self.values)
        if record.posterior.latent is None:
            effects = (
                self.columns(record, outside) @ record.posterior.coefficients.mean(axis=0)[outside]
            )
            return replace(self, values=in_units(record, values - effects))
        draws = some_draws(record)
        family = families(record, draws, whole=False)
        coefficients = record.gaussian.posterior.coefficients[draws][:, outside]
        latent = self.latent(record, draws) - self.columns(record, outside) @ coefficients.T
        is_free = ~np.isin(self.values, bounds(record))

        def moved(shift: float) -> Floats:
            return np.where(is_free, np.median(family.seen(latent + shift), axis=1), values)

        # Through a curve the terms also move the mean, which the trend keeps.
        def excess(shift: float) -> float:
            return float(np.mean(moved(shift) - values))

        shift = brentq(excess, -3, 3, xtol=1e-4) if excess(-3) < 0 < excess(3) else 0
        return replace(self, values=np.where(is_free, in_units(record, moved(shift)), self.values))

    def columns(self, record: Record, chosen: Flags) -> Floats:
        return np.nan_to_num(record.design.at_rows(record.data.rows)[self.rows][:, chosen])

    def latent(self, record: Record, draws: Integers) -> Floats:
        """Return (rows, draws): the Gaussian values, with limits taken as measured."""
        values = record.data.standardized(self.values)[:, None]
        return families(record, draws, whole=False).threshold(np.tile(values, draws.size))


def some_draws(record: Record) -> Integers:
    """Return enough of the kept draws to place a point in a figure."""
    return record.posterior.kept[evenly(record.posterior.kept.size, _DRAWS)]
