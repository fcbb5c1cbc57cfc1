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
from longwave._data.time.units import parse_length
from longwave._model.scenarios import scenario_rows
from longwave._model.terms import Covariate, Cycle
from longwave._model.terms.base import position_of
from longwave._posterior.bands import point_blocks
from longwave._posterior.detection import long_run_spreads
from longwave._posterior.family import bounds, families, usual_effects
from longwave._posterior.mean import Mean, in_units, seen
from longwave._posterior.noise import lasting_variances, seasonal_variances
from longwave._posterior.observations import Observations
from longwave._posterior.record import Record
from longwave._support.advice import shown
from longwave._support.arrays import Flags, Floats, Integers, Singles, scattered
from longwave._support.checks import check_flag

_PHASES = 55
_KNOTS = 8


@dataclass(frozen=True)
class Law:
    """Blocks (points, draws) of the latent centres and spreads."""

    centres: Floats
    spreads: Floats

    def __getitem__(self, points: Any) -> "Law":
        return Law(self.centres[points], self.spreads[points])


class Tails:
    """With `over_cycles`, the law at a time is that of all seasons, and of calm and wild spells.

    With `over_covariates`, it is also that of all the values that the covariates have had.
    """

    def __init__(
        self,
        record: Record,
        *,
        over_cycles: bool,
        over_covariates: bool = False,
        below: bool | None = None,
        draws: Integers | None = None,
    ) -> None:
        self._record, self.draws = record, record.posterior.kept if draws is None else draws
        self._rows = record.posterior.kept_rows[self.draws]
        self.side = side_of(record, below)
        self.way = -1 if self.side == "below" else 1
        self._spreads, errors = long_run_spreads(record, self.draws)
        # The level holds the noise's own mean over the record, which will not last.
        self.shifts = errors * np.random.default_rng(record.seed).standard_normal(errors.size)
        mixed = record.design.columns_of(Cycle) & over_cycles
        mixed |= record.design.columns_of(Covariate) & over_covariates
        self._mean, self._over_cycles = Mean(record.gaussian, ~mixed), over_cycles
        posterior = record.posterior
        is_uneven = over_cycles and bool(posterior.season.size or posterior.loudness.size)
        count = _PHASES if mixed.any() or is_uneven else 1
        variances = np.ones((count, self.draws.size))
        self._loudness: Floats | Singles = posterior.loudness[self._rows]
        if over_cycles and posterior.season.size:
            places = (scattered(count) * record.data.values.size).astype(np.int64)
            variances *= seasonal_variances(record, places)[self._rows].T
        if over_cycles and self._loudness.size:
            self._loudness, spells = _drift_and_spells(self._loudness, count)
            variances *= spells.T
        self._seasons = Law(usual_effects(record, self.draws, mixed, count), variances**0.5)

    def table(self, question: Callable[[Law], Floats], X: object, level: float) -> pd.DataFrame:
        """Summarise the answers by time or, at the end of the record, by the rows of X."""
        if X is not None:
            index, law = self.given(X)
            return summarised(question(law), index, level)
        grid = self._record.data.grid
        blocks = point_blocks(slice(0, grid.size), self.draws.size)
        table = pd.concat(summarised(question(self.at(own)), None, level) for own in blocks)
        table.loc[self.unknown()] = np.nan
        return table.set_axis(grid.index)

    def unknown(self) -> Flags:
        return self._mean.unknown()

    def at_state(self, state: object) -> Law:
        """At one time, or at one set of covariates."""
        if isinstance(state, Mapping):
            if len((law := self.given(state)[1]).centres) != 1:
                raise ValueError("Each of between must give one value for each covariate.")
            return law
        grid, span = self._record.data.grid, self._record.data.span
        place = int(np.ceil(position_of(state, grid, "a time in between") - 0.5))
        # A year names its start, which may lie before the first of its values.
        margin = max(1, 1 / grid.step if grid.is_dated else 0)
        if not span.start - margin <= place <= span.stop:
            raise ValueError(f"The time {shown(state)} is outside the record ({grid.describe()}).")
        known = np.flatnonzero(~self.unknown())
        place = int(known[np.abs(known - place).argmin()])
        return self.at(slice(place, place + 1))

    def at(self, points: slice, mean: Mean | None = None) -> Law:
        record = self._record
        centres = (mean or self._mean).at(points, self.draws) + self.shifts
        spreads = np.broadcast_to(self._spreads, centres.shape)
        if not record.posterior.is_steady:
            places = np.arange(*points.indices(record.data.grid.size)) - record.data.span.start
            places = places.clip(0, record.data.values.size - 1)
            variances = lasting_variances(record, places)
            if self._over_cycles:
                variances /= seasonal_variances(record, places)
            spreads = spreads * np.sqrt(variances[self._rows].T)
            if self._loudness.size:
                stretches = places * self._loudness.shape[1] // record.data.values.size
                spreads *= np.sqrt(self._loudness[:, stretches].T)
        return Law(centres, spreads)

    def given(self, X: object) -> tuple["pd.Index[Any]", Law]:
        """At the end of the record. Covariates that X leaves out are at their means.

        Where they are credited with the whole change of level, so they are with that of spread.
        """
        record, stop = self._record, self._record.data.span.stop
        labels, rows = scenario_rows(record.design, X)
        timed = self._mean.columns & ~record.design.columns_of(Covariate)
        last = self.at(slice(stop - 1, stop), Mean(record.gaussian, timed))
        effects = np.nan_to_num(rows) @ record.gaussian.posterior.coefficients[self.draws].T
        places = [stop - 1] * len(rows) if record.spec.has_line else _times_like(record, rows)
        spreads = {place: self.at(slice(place, place + 1)).spreads[0] for place in set(places)}
        return labels, Law(last.centres + effects, np.array([spreads[place] for place in places]))

    def quantiles(self, law: Law, share: float) -> Floats:
        return seen(self._record, law.centres + self._offsets(law.spreads, share), self.draws)

    def levels(self, law: Law, chance: float) -> Floats:
        """Return what is passed with this chance."""
        return self.quantiles(law, chance if self.way < 0 else 1 - chance)

    def chances(self, law: Law, value: float) -> Floats:
        return np.exp(self.log_chances(law, value))

    def risk_ratio(self, value: float, states: list[object], level: float) -> "pd.Series[float]":
        before, after = (self.log_chances(self.at_state(own), value)[0] for own in states)
        if np.isinf([before, after]).all():
            raise ValueError(f"The series cannot pass {value:g}; give a value within its bounds.")
        # A draw in which the value cannot be passed at all says nothing of the ratio.
        likelier = np.mean((after > before)[np.isfinite(before)])
        figures = [
            *self.ratios(before, after, level),
            likelier,
            *np.exp([before, after]).mean(axis=1),
        ]
        names = ["ratio", "lower", "upper", "p_likelier", "chance_before", "chance_after"]
        return pd.Series(figures, names, name="risk_ratio")

    @staticmethod
    def ratios(before: Floats, after: Floats, level: float) -> Floats:
        """Return the median and the interval, from log chances with the draws last."""
        shares = [0.5, (1 - level) / 2, (1 + level) / 2]
        with np.errstate(over="ignore", invalid="ignore"):
            return np.asarray(np.exp(np.nanquantile(after - before, shares, axis=-1)))

    def carried(self, observed: Observations, law: Law) -> Floats:
        """Return what the same seasons and the same luck would have given under `law`."""
        record, draws, data = self._record, self.draws, self._record.data
        places, own = observed.places - data.span.start, record.gaussian
        trend = self.at(data.span, Mean.of_trend(own))[places]
        mixed, coefficients = ~self._mean.columns, own.posterior.coefficients[draws].T
        kept, gone = (
            observed.columns(record, columns) @ coefficients[columns]
            for columns in (mixed, ~mixed & ~record.design.in_trend)
        )
        noise = observed.latent(record, draws) - (trend.centres - self.shifts) - kept - gone
        latent = law.centres + kept + noise * law.spreads / trend.spreads
        moved = np.median(families(record, draws, whole=False).seen(latent), axis=1)
        at_bound = np.isin(observed.values, bounds(record))
        return np.where(at_bound, observed.values, in_units(record, moved))

    def log_chances(self, law: Law, value: float) -> Floats:
        from scipy.special import log_ndtr, logsumexp

        record = self._record
        # What stands at the value has not passed it, either way.
        nudged = record.data.standardized(np.array([value])) + self.way * 1e-7
        threshold = families(record, self.draws).threshold(np.tile(nudged, (1, self.draws.size)))
        logs = [
            log_ndtr(self.way * (law.centres + centre - threshold) / (law.spreads * spread))
            for centre, spread in zip(self._seasons.centres, self._seasons.spreads, strict=True)
        ]
        return np.asarray(logsumexp(logs, axis=0) - np.log(len(logs)))

    def noise_score(self, share: float) -> Floats:
        """Return each draw's quantile of the noise alone, in units of its spread."""
        sds, guesses = (
            self._seasons.spreads.T,
            np.full(self.draws.size, NormalDist().inv_cdf(share)),
        )
        return mixture_quantiles(np.zeros_like(sds), sds, share, guesses)

    def _offsets(self, spreads: Floats, share: float) -> Floats:
        """Return how far a quantile lies from the centre. Over the seasons, that takes a search."""
        score, seasons = NormalDist().inv_cdf(share), self._seasons
        if len(seasons.centres) == 1:
            return np.asarray(seasons.centres + score * spreads)
        knots = np.geomspace(spreads.min(axis=0), 1.001 * spreads.max(axis=0), _KNOTS)
        sds = (np.broadcast_to(seasons.spreads * own, seasons.centres.shape).T for own in knots)
        guesses = score * knots[0]
        found = np.array([mixture_quantiles(seasons.centres.T, sd, share, guesses) for sd in sds])
        return np.column_stack([*map(np.interp, spreads.T, knots.T, found.T)])


def _times_like(record: Record, rows: Floats) -> list[int]:
    """Return the places in the record that these covariates suggest, by least squares."""
    places, own = np.flatnonzero(record.data.used), record.design.columns_of(Covariate)
    middle = (known := record.design.matrix[places][:, own]).mean(axis=0)
    weights = np.linalg.lstsq(known - middle, places - places.mean())[0]
    found = places.mean() + np.nan_to_num(rows[:, own] - middle) @ weights
    return [int(place) for place in found.clip(places[0], places[-1]).round()]


def side_of(record: Record, below: bool | None) -> str:
    """Return which way a value is passed."""
    is_below = record.data.family.name == "minima" if below is None else check_flag("below", below)
    return "below" if is_below else "above"


def quantile_table(record: Record, share: float, X: object, level: float) -> pd.DataFrame:
    tails = Tails(record, over_cycles=X is not None)
    return tails.table(lambda law: tails.quantiles(law, share), X, level)


def exceedance_table(
    record: Record, value: float, X: object, below: bool | None, level: float
) -> pd.DataFrame:
    tails = Tails(record, over_cycles=X is not None, below=below)
    return tails.table(lambda law: tails.chances(law, value), X, level)


def return_level_table(
    record: Record, period: object, X: object, below: bool | None, level: float
) -> pd.DataFrame:
    chance, tails = chance_in(record, period), Tails(record, over_cycles=True, below=below)
    return tails.table(lambda law: tails.levels(law, chance), X, level)


def chance_in(record: Record, period: object) -> float:
    """Return one value's chance of passing what is passed once in `period`."""
    grid = record.data.grid
    step = grid.step if parse_length(period, "period")[1] else grid.in_years_if_timed()[0]
    if not 1e-12 < (chance := step / grid.period(period, name="period")) < 1:
        raise ValueError(
            f"period must be longer than a step of the series ({grid.describe()}), such as 100, "
            f"not {shown(period)}."
        )
    return chance


def two_states(between: object) -> list[object]:
    """Return two times, or two mappings of covariates."""
    if isinstance(between, pd.DataFrame):
        between = between.to_dict("records")
    if not isinstance(between, list | tuple | np.ndarray | pd.Index) or len(between) != 2:
        raise ValueError(
            "between must be two times or two sets of covariates, such as `(1950, 2020)` or "
            f"`({{'warming': 0}}, {{'warming': 1.2}})`, not {shown(between)}."
        )
    return [
        dict(own.items()) if isinstance(own, pd.DataFrame | pd.Series) else own for own in between
    ]


def summarised(answers: Floats, index: "pd.Index[Any] | None", level: float) -> pd.DataFrame:
    """Return the mean and interval of each row of draws."""
    ends = np.quantile(answers, [(1 - level) / 2, (1 + level) / 2], axis=1)
    return pd.DataFrame(np.c_[answers.mean(axis=1), ends.T], index, ["mean", "lower", "upper"])


def quantile_slopes(record: Record, share: float, weights: Floats) -> Floats:
    """Return each draw's sum of a quantile over the span, in these `weights`, as modelled.

    At each time the quantile is averaged over the effects, as they vary over the record.
    """
    tails, span = Tails(record, over_cycles=True), record.data.span
    draws, in_trend = tails.draws, record.design.in_trend
    effects = usual_effects(record, draws, ~in_trend, 4 * _PHASES)
    score, sums = tails.noise_score(share), np.zeros(draws.size)
    for points in point_blocks(span, draws.size):
        law = tails.at(points, Mean.of_trend(record.gaussian))
        block = law.centres + score * law.spreads
        if record.posterior.latent is not None:
            steady = np.ones_like(block), effects, np.zeros(len(effects))
            block = families(record, draws).smeared(block, *steady)
        sums += weights[points.start - span.start : points.stop - span.start] @ block
    return sums


def _drift_and_spells(loudness: Floats | Singles, count: int) -> tuple[Floats, Floats]:
    """Part each draw's loudness into a steady drift, and `count` equally likely factors."""
    stretches = loudness.shape[1]
    times = np.linspace(-1, 1, stretches)
    drift = np.exp(np.outer(np.log(loudness) @ times / max(times @ times, 1), times))
    # Each factor is the mean of its share of the sorted stretches.
    totals = np.pad(np.sort(loudness / drift).cumsum(axis=1), ((0, 0), (1, 0)))
    edges = np.linspace(0, stretches, count + 1)
    at_edges = np.array([np.interp(edges, np.arange(stretches + 1), own) for own in totals])
    return drift, np.diff(at_edges) * count / stretches
