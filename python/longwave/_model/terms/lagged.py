"""A covariate that acts after a delay."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from longwave._data.series import Rows
from longwave._data.time import TimeGrid
from longwave._data.values import Columns
from longwave._model.history import bridged, history_of
from longwave._model.terms.base import Given, chosen_variant
from longwave._model.terms.covariates import Covariate
from longwave._support.advice import shown
from longwave._support.arrays import Draws, Floats
from longwave._support.checks import as_list, check_count
from longwave._support.wording import counted, quoted


@dataclass(frozen=True)
class Lagged(Covariate):
    """The delay is one of `least` to `most` grid steps. Gaps in the covariate are bridged.

    `earlier` holds its `most` values before the record, and `recent` its last ones, which act on
    the first forecasts. Either has None where it is unknown.
    """

    kind = "lagged"
    has_variants = True

    least: int
    most: int
    earlier: tuple[float | None, ...]
    recent: tuple[float | None, ...]

    @classmethod
    def of(cls, name: str, delay: object, columns: Columns, rows: Rows) -> tuple[Self, Floats]:
        """Return the term, and the covariate on the record's grid."""
        ends = [check_count(f"The lag of {name!r}", end, least=0) for end in as_list(delay)]
        if len(ends) not in (1, 2) or ends[0] > ends[-1]:
            raise ValueError(
                f"The lag of {name!r} must be a number of steps, or the least and the most, "
                f"such as `(0, 12)`, not {shown(delay)}."
            )
        least, most, size = ends[0], ends[-1], rows.grid.size
        if 2 * most > size:
            raise ValueError(
                f"A lag of {most:,} for {name!r} is over half of the record's {size:,} steps; "
                "shorten it."
            )
        values = bridged(history_of(name, columns, rows, most))
        earlier, recent = (
            tuple(None if np.isnan(x) else x for x in part.tolist())
            for part in (values[:most], values[size:])
        )
        return cls(name, least, most, earlier, recent), values[most:]

    @property
    def plain_width(self) -> int:
        return self.most - self.least + 1

    def straight(self, grid: TimeGrid, given: Given) -> list[Floats]:
        before = np.array(self.recent if grid.first else self.earlier, float)
        if grid.first and np.isnan(before).any():
            raise ValueError(
                f"X column {self.label!r} is missing at the end of the record, and acts on the "
                "forecast through its lag; fill it in and refit."
            )
        values = np.append(before, given(self.label))
        return [values[self.most - lag :][: grid.size] for lag in range(self.least, self.most + 1)]

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        named = super().parameters(coefficients, grid)
        if self.most > self.least:
            chosen = chosen_variant(coefficients[: self.plain_width])
            named[f"lag[{self.label}]"] = self.least + chosen.astype(float)
        return named

    def note(self, draws: Draws, grid: TimeGrid) -> str:
        if self.most == self.least:
            return f"{self.label} acts after {counted(self.most, 'step')}."
        text = f"The lag of {self.label} is in steps, from {self.least} to {self.most}"
        for end, lag in (("top", self.most), ("bottom", self.least)):
            if lag and np.mean(draws[f"lag[{self.label}]"] == lag) > 0.5:
                text += f"; it presses on the {end} of that range, so try a wider one"
        curve = f"; any curve is taken at a lag of {self.least + self.source}" * bool(self.shapes)
        return f"{text}{curve}."

    def cause(self, name: str, draws: Draws) -> str:
        lag = int(np.median(draws.get(f"lag[{self.label}]", self.most)))
        delay = f" after {'about ' * (self.least < self.most)}{counted(lag, 'step')}"
        return super().cause(name, draws) + delay * bool(lag)


def checked_lags(lags: Mapping[object, object], names: list[str]) -> dict[str, object]:
    """Return the option `lags`, whose keys must be among the numeric covariates' `names`."""
    if unknown := [name for name in map(str, lags) if name not in names]:
        known = f"use one of {quoted(names[:8])}" if names else "give it in X"
        raise ValueError(f"lags names {unknown[0]!r}, which is not a numeric column of X; {known}.")
    return {str(name): delay for name, delay in lags.items()}
