"""A covariate that acts after a delay."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from longwave._data.time import TimeGrid
from longwave._model.terms.base import Given, chosen_variant
from longwave._model.terms.covariates import Covariate
from longwave._support.arrays import Draws, Floats
from longwave._support.checks import as_list, check_count
from longwave._support.wording import quoted


@dataclass(frozen=True)
class Lagged(Covariate):
    """The delay is one of `least` to `most` grid steps. Gaps in the covariate are bridged by lines.

    `recent` holds its last values, which act on the first forecasts, with None where unknown.
    """

    kind = "lagged"
    has_variants = True

    least: int
    most: int
    recent: tuple[float | None, ...]

    @classmethod
    def of(cls, name: str, delay: object, values: Floats) -> Self:
        """`values` are the covariate's, on the record's grid."""
        ends = [check_count(f"The lag of {name!r}", end, least=0) for end in as_list(delay)]
        if len(ends) not in (1, 2) or ends[0] > ends[-1]:
            raise ValueError(
                f"The lag of {name!r} must be a number of steps, or the least and the most, "
                f"such as (0, 12), not {delay!r}."
            )
        if 2 * ends[-1] > len(values):
            raise ValueError(
                f"A lag of {ends[-1]:,} for {name!r} is over half of the record's "
                f"{len(values):,} steps; shorten it."
            )
        recent = _bridged(values)[len(values) - ends[-1] :].tolist()
        return cls(name, ends[0], ends[-1], tuple(None if np.isnan(x) else x for x in recent))

    @property
    def column_names(self) -> list[str]:
        return [self.label] * (self.most - self.least + 1)

    def columns(self, grid: TimeGrid, given: Given) -> list[Floats]:
        before = np.array(self.recent, float) if grid.first else np.full(self.most, np.nan)
        if grid.first and np.isnan(before).any():
            raise ValueError(
                f"X column {self.label!r} is missing at the end of the record, and acts on the "
                "forecast through its lag; fill it in and refit."
            )
        values = np.append(before, _bridged(given(self.label)))
        return [values[self.most - lag :][: grid.size] for lag in range(self.least, self.most + 1)]

    def parameters(self, coefficients: Floats, grid: TimeGrid) -> dict[str, Floats]:
        named = {f"beta[{self.label}]": coefficients.sum(axis=0)}
        if self.most > self.least:
            named[f"lag[{self.label}]"] = self.least + chosen_variant(coefficients).astype(float)
        return named

    def note(self, draws: Draws, grid: TimeGrid) -> str:
        if self.most == self.least:
            return f"{self.label} acts after {self.most} steps."
        pressed = np.mean(draws[f"lag[{self.label}]"] == self.most) > 0.5
        return f"The lag of {self.label} is in steps, from {self.least} to {self.most}" + (
            "; it presses on the top of that range, so try a wider one." if pressed else "."
        )


def checked_lags(lags: object, names: list[str]) -> dict[str, object]:
    """Return the option `lags`, whose keys must be among the numeric covariates' `names`."""
    if lags is None:
        return {}
    if not isinstance(lags, Mapping):
        raise ValueError(f"lags must name each covariate, as in {{'enso': (0, 12)}}, not {lags!r}.")
    if unknown := [name for name in map(str, lags) if name not in names]:
        known = f"use one of {quoted(names[:8])}" if names else "give it in X"
        raise ValueError(f"lags names {unknown[0]!r}, which is not a numeric column of X; {known}.")
    return {str(name): delay for name, delay in lags.items()}


def _bridged(values: Floats) -> Floats:
    points, known = np.arange(len(values)), ~np.isnan(values)
    return np.asarray(np.interp(points, points[known], values[known], left=np.nan, right=np.nan))
