"""Questions about the whole law of the series: quantiles, chances and return levels.

At each time the latent value is normal about the fitted mean. Its spread is the noise's over the
long run, times its size at that time. Wild points and known errors of measurement are left out.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from longwave._core.conditioning import mixture_quantiles
from longwave._data.time.units import SECONDS
from longwave._model.scenarios import scenario_rows
from longwave._model.terms import Covariate, Cycle
from longwave._model.terms.base import position_of
from longwave._posterior.bands import point_blocks
from longwave._posterior.detection import long_run_spreads
from longwave._posterior.family import families, usual_effects
from longwave._posterior.mean import Mean, seen
from longwave._posterior.noise import relative_variances, seasonal_variances
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Singles, scattered

_PHASES = 55
_KNOTS = 8


@dataclass(frozen=True)
class _Law:
    """Blocks (points, draws) of the latent centres and spreads."""

    centres: Floats
    spreads: Floats | Singles


class Tails:
    """With `over_cycles`, the law at a time is that of all seasons together."""

    def __init__(self, record: Record, *, over_cycles: bool, below: bool | None = None) -> None:
        self._record, self.draws = record, record.posterior.kept
        self._way = -1 if (record.data.family.name == "minima" if below is None else below) else 1
        self._spreads, errors = long_run_spreads(record, self.draws)
        # The level holds the noise's own mean over the record, which will not last.
        self._shifts = errors * np.random.default_rng(record.seed).standard_normal(errors.size)
        cyclic = record.design.columns_of(Cycle) & over_cycles
        self._mean, self._over_cycles = Mean(record.gaussian, ~cyclic), over_cycles
        count = _PHASES if cyclic.any() or (over_cycles and record.posterior.season.size) else 1
        self._seasons = _Law(usual_effects(record, self.draws, cyclic, count), np.ones((count, 1)))
        if over_cycles and record.posterior.season.size:
            places = (scattered(count) * record.data.values.size).astype(np.int64)
            self._seasons = _Law(self._seasons.centres, seasonal_variances(record, places).T ** 0.5)

    def table(self, question: Callable[[_Law], Floats], X: object, level: float) -> pd.DataFrame:
        """Summarise the answers by time or, at the end of the record, by the rows of X."""
        data = self._record.data
        if X is None:
            blocks = point_blocks(slice(0, data.grid.size), self.draws.size)
            index, answers = data.grid.index, (question(self.at(points)) for points in blocks)
        else:
            index, law = self.given(X)
            answers = (question(law) for _ in range(1))
        ends = [(1 - level) / 2, (1 + level) / 2]
        table = np.vstack([np.c_[a.mean(axis=1), np.quantile(a, ends, axis=1).T] for a in answers])
        if X is None:
            table[self._mean.unknown()] = np.nan
        return pd.DataFrame(table, index, ["mean", "lower", "upper"])

    def at(self, points: slice, mean: Mean | None = None) -> _Law:
        record = self._record
        centres = (mean or self._mean).at(points, self.draws) + self._shifts
        spreads = np.broadcast_to(self._spreads, centres.shape)
        if not record.posterior.is_steady:
            places = np.arange(*points.indices(record.data.grid.size)) - record.data.span.start
            places = places.clip(0, record.data.values.size - 1)
            variances = relative_variances(record, places)
            if self._over_cycles:
                variances /= seasonal_variances(record, places)
            spreads = spreads * np.sqrt(variances.T)
        return _Law(centres, spreads)

    def given(self, X: object) -> tuple["pd.Index[Any]", _Law]:
        """At the end of the record. Covariates that X leaves out are at their means."""
        record, stop = self._record, self._record.data.span.stop
        labels, rows = scenario_rows(record.design, X)
        timed = self._mean.columns & ~record.design.columns_of(Covariate)
        last = self.at(slice(stop - 1, stop), Mean(record.gaussian, timed))
        effects = np.nan_to_num(rows) @ record.gaussian.posterior.coefficients[self.draws].T
        return labels, _Law(last.centres + effects, np.repeat(last.spreads, len(rows), axis=0))

    def quantiles(self, law: _Law, share: float) -> Floats:
        return seen(self._record, law.centres + self._offsets(law.spreads, share), self.draws)

    def levels(self, law: _Law, chance: float) -> Floats:
        """Return what is passed with this chance."""
        return self.quantiles(law, chance if self._way < 0 else 1 - chance)

    def log_chances(self, law: _Law, value: float) -> Floats:
        from scipy.special import log_ndtr, logsumexp

        record = self._record
        # What stands at the value has not passed it, either way.
        nudged = record.data.standardized(np.array([value])) + self._way * 1e-7
        threshold = families(record, self.draws).threshold(np.tile(nudged, (1, self.draws.size)))
        logs = [
            log_ndtr(self._way * (law.centres + centre - threshold) / (law.spreads * spread))
            for centre, spread in zip(self._seasons.centres, self._seasons.spreads, strict=True)
        ]
        return np.asarray(logsumexp(logs, axis=0) - np.log(len(logs)))

    def _offsets(self, spreads: Floats | Singles, share: float) -> Floats:
        """Return how far a quantile lies from the centre. Over the seasons, that takes a search."""
        score, seasons = NormalDist().inv_cdf(share), self._seasons
        if len(seasons.centres) == 1:
            return np.asarray(seasons.centres + score * spreads)
        knots = np.geomspace(spreads.min(axis=0), 1.001 * spreads.max(axis=0), _KNOTS)
        sds = (np.broadcast_to(seasons.spreads * own, seasons.centres.shape).T for own in knots)
        guesses = score * knots[0]
        found = np.array([mixture_quantiles(seasons.centres.T, sd, share, guesses) for sd in sds])
        return np.column_stack([*map(np.interp, spreads.T, knots.T, found.T)])


def quantile_table(record: Record, share: float, X: object, level: float) -> pd.DataFrame:
    tails = Tails(record, over_cycles=X is not None)
    return tails.table(lambda law: tails.quantiles(law, share), X, level)


def exceedance_table(
    record: Record, value: float, X: object, below: bool | None, level: float
) -> pd.DataFrame:
    tails = Tails(record, over_cycles=X is not None, below=below)
    return tails.table(lambda law: np.exp(tails.log_chances(law, value)), X, level)


def return_level_table(
    record: Record, period: object, X: object, below: bool | None, level: float
) -> pd.DataFrame:
    grid = record.data.grid
    length = grid.period(period, name="period")
    if grid.unit in SECONDS and not isinstance(period, str):
        length *= SECONDS["year"] / SECONDS[grid.unit]
    if not 1e-12 < grid.step / length < 1:
        raise ValueError(
            f"period must be longer than a step of the series ({grid.describe()}), such as 100, "
            f"not {period!r}."
        )
    tails = Tails(record, over_cycles=True, below=below)
    return tails.table(lambda law: tails.levels(law, grid.step / length), X, level)


def risk_ratio_table(
    record: Record, value: float, between: object, below: bool | None, level: float
) -> "pd.Series[float]":
    if isinstance(between, pd.DataFrame):
        between = between.to_dict("records")
    if not isinstance(between, list | tuple) or len(between) != 2:
        raise ValueError(
            "between must be two times or two sets of covariates, such as (1950, 2020) or "
            f"({{'warming': 0}}, {{'warming': 1.2}}), not {between!r}."
        )
    tails = Tails(record, over_cycles=True, below=below)
    before, after = (tails.log_chances(_law_at(tails, record, own), value)[0] for own in between)
    if np.isinf([before, after]).all():
        raise ValueError(f"The series cannot pass {value:g}; give a value within its bounds.")
    with np.errstate(over="ignore"):
        ratios = np.exp(np.quantile(after - before, [0.5, (1 - level) / 2, (1 + level) / 2]))
    chances = [np.mean(after > before), np.exp(before).mean(), np.exp(after).mean()]
    names = ["ratio", "lower", "upper", "p_likelier", "chance_before", "chance_after"]
    return pd.Series([*ratios, *chances], names, name="risk_ratio")


def quantile_slopes(record: Record, share: float, weights: Floats) -> Floats:
    """Return each draw's sum of a quantile over the span, in these `weights`, as modelled.

    At each time the quantile is averaged over the effects, as they vary over the record.
    """
    tails, span = Tails(record, over_cycles=True), record.data.span
    draws, in_trend, score = tails.draws, record.design.in_trend, NormalDist().inv_cdf(share)
    effects = usual_effects(record, draws, ~in_trend, 4 * _PHASES)
    sums = np.zeros(draws.size)
    for points in point_blocks(span, draws.size):
        law = tails.at(points, Mean.of_trend(record.gaussian))
        block = law.centres + score * law.spreads
        if record.posterior.latent is not None:
            steady = np.ones_like(block), effects, np.zeros(len(effects))
            block = families(record, draws).smeared(block, *steady)
        sums += weights[points.start - span.start : points.stop - span.start] @ block
    return sums


def _law_at(tails: Tails, record: Record, when: object) -> _Law:
    if isinstance(when, Mapping | pd.DataFrame | pd.Series):
        law = tails.given(when.to_dict() if isinstance(when, pd.Series) else when)[1]
        if len(law.centres) != 1:
            raise ValueError("Each of between must give one value for each covariate.")
        return law
    grid, span = record.data.grid, record.data.span
    place = int(np.ceil(position_of(when, grid, "a time in between") - 0.5))
    if not span.start - 1 <= place <= span.stop:
        raise ValueError(f"The time {when!r} is outside the record ({grid.describe()}).")
    known = np.flatnonzero(~Mean.whole(record).unknown())
    place = int(known[np.abs(known - place).argmin()])
    return tails.at(slice(place, place + 1))
