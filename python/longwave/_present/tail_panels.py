"""What the figures of the tails show, as plain tables that Python and R each draw."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from longwave._model.terms import Category, Covariate
from longwave._posterior.observations import Observations, some_draws
from longwave._posterior.record import Record
from longwave._posterior.tails import Law, Tails, chance_in, summarised, two_states
from longwave._present.captions import is_occasional, series_label, value_scale
from longwave._present.estimates import return_period_in_words, with_units
from longwave._support.advice import shown
from longwave._support.arrays import Floats
from longwave._support.checks import as_list, check_level, check_number, check_share
from longwave._support.wording import percent, quoted

_TIMES, _STEPS = 300, 40
_MOST_POINTS_BY_PERIOD = 300


@dataclass(frozen=True)
class Panel:
    """`curves` hold `mean`, `lower` and `upper` by x, and `points` a `value` and a limit's `sign`.

    `across` and `upright` are where a line of reference lies, if there is one.
    """

    title: str
    y_label: str
    curves: dict[str, pd.DataFrame]
    y_scale: str = "linear"
    x_label: str = ""
    x_scale: str = "linear"
    points: pd.DataFrame | None = None
    points_label: str = "observed"
    across: float | None = None
    upright: float | None = None
    y_limits: list[float] = field(default_factory=list)


def quantile_panels(record: Record, q: object, by: object, level: float) -> list[Panel]:
    if not (shares := [check_share("q", share) for share in as_list(q)]):
        raise ValueError("q is empty; give at least one share, such as 0.9.")
    course = _Course(record, by, None)
    curves = {
        f"{percent(share)} quantile": course.table(course.tails.quantiles, share, level)
        for share in sorted(shares, reverse=True)
    }
    return [course.of_values("Quantiles", curves, level)]


def exceedance_panels(
    record: Record, value: float, by: object, below: bool | None, level: float
) -> list[Panel]:
    course, value = _Course(record, by, below), check_number("value", value)
    curves = {"chance": course.table(course.tails.chances, value, level)}
    title = f"Chance that one value is {course.tails.side} {with_units(record.data, value)}"
    return [Panel(course.titled(title, level), "probability", curves, x_label=course.label)]


def return_level_panels(
    record: Record, period: object, by: object, below: bool | None, level: float
) -> list[Panel]:
    course, chance, data = _Course(record, by, below), chance_in(record, period), record.data
    tails, words = course.tails, return_period_in_words(data, period)
    curves = {"return level": course.table(tails.levels, chance, level)}
    first = course.of_values(f"The level that is passed once in {words}", curves, level)

    seen = course.carried(course.law[-1:])
    count, longest = seen.size, max(5 * seen.size, 2 / chance)
    steps = np.geomspace(max(1.1, count / _MOST_POINTS_BY_PERIOD), longest, _STEPS)
    step, unit = data.grid.in_years_if_timed()
    levels = np.array([tails.levels(course.law[[0, -1]], 1 / own) for own in steps])
    curves = {
        name: summarised(levels[:, end], pd.Index(steps * step), level)
        for end, name in enumerate(course.ends)
    }
    order = np.argsort(-tails.way * seen)[:_MOST_POINTS_BY_PERIOD]
    periods = pd.Index((count + 1) / np.arange(1, order.size + 1) * step)
    second = Panel(
        "By return period",
        first.y_label,
        dict(reversed(curves.items())),
        "log" if data.transform else "linear",
        x_label="return period" + f" ({unit}s)" * (unit != "unit"),
        x_scale="log",
        points=_points(seen[order], course.seen.signs[order], periods),
        points_label=f"observed, as if {course.ends[1]}",
        upright=step / chance,
    )
    return [first, second]


def risk_ratio_panels(
    record: Record, value: float, between: object, below: bool | None, level: float
) -> list[Panel]:
    tails, states = Tails(record, over_cycles=True, below=below), two_states(between)
    found = tails.risk_ratio(value := check_number("value", value), states, check_level(level))
    laws, names = [tails.at_state(own) for own in states], [*map(state_in_words, states)]
    rarest = 0.2 / record.data.places.size
    ends = [value, *(np.median(tails.levels(law, p)) for law in laws for p in (0.3, rarest))]
    values = np.linspace(min(ends), max(ends), _STEPS)
    if record.family_name == "counts":
        values = np.unique(np.floor(values))
    logs = np.array([[tails.log_chances(law, own)[0] for own in values] for law in laws])
    is_possible = np.isfinite(logs).all(axis=0).mean(axis=1) > 0.5
    index, logs = pd.Index(values[is_possible]), logs[:, is_possible]
    chances = {
        name: summarised(np.exp(own), index, level) for name, own in zip(names, logs, strict=True)
    }
    ratios = pd.DataFrame(
        tails.ratios(logs[0], logs[1], level).T, index, ["mean", "lower", "upper"]
    )
    left = Panel(
        f"Chance that one value is {tails.side} each level, with {percent(level)} bands",
        "probability",
        dict(reversed(chances.items())),
        "log",
        x_label=series_label(record.data),
        upright=value,
        y_limits=[min(rarest, found["chance_before"], found["chance_after"]) / 10, 1.0],
    )
    reach = np.clip([ratios["lower"].min(), ratios["upper"].max()], 1e-4, 1e4)
    right = replace(
        left,
        title=risk_in_words(record, tails.side, value, states, found, level),
        y_label="risk ratio",
        curves={"median ratio": ratios},
        across=1.0,
        y_limits=[min(reach[0], 0.8), max(reach[1], 1.25)],
    )
    return [left, right]


def risk_in_words(
    record: Record, side: str, value: float, states: Sequence[object], found: Any, level: float
) -> str:
    ratio, lower, upper = (
        "over a million" if found[name] > 1e6 else f"{float(f'{found[name]:.2g}'):g}"
        for name in ("ratio", "lower", "upper")
    )
    before, after = map(state_in_words, states)
    return (
        f"A value {side} {with_units(record.data, value)} is {ratio} times as likely {after} as "
        f"{before} ({percent(level)} interval {lower} to {upper})"
    )


def state_in_words(state: object) -> str:
    if not isinstance(state, Mapping):
        return f"at {str(state).removesuffix(' 00:00:00')}"
    settings = ((name, np.ravel(own)[0]) for name, own in state.items())
    return "with " + ", ".join(
        f"{name} = {own if isinstance(own, str) else format(own, '.3g')}" for name, own in settings
    )


class _Course:
    """The law over all seasons, along the record or along the covariate `by`."""

    def __init__(self, record: Record, by: object, below: bool | None) -> None:
        data, design, self.seen = record.data, record.design, Observations.of(record)
        self._record, self._by = record, by
        # What is known only now and then would leave no curve by time.
        known = design.matrix[data.span][:, design.columns_of(Covariate)].sum(axis=1)
        self._averages = by is None and is_occasional(known)
        self._options: dict[str, Any] = {"over_covariates": self._averages, "below": below}
        self.tails = Tails(record, over_cycles=True, **self._options)
        if by is None:
            stride = -(-data.values.size // _TIMES)
            points = slice(
                data.span.start + (data.values.size - 1) % stride, data.span.stop, stride
            )
            places = np.arange(data.grid.size)[points]
            is_known = ~self.tails.unknown()[points]
            self.index, self.law = (
                data.grid.index[places[is_known]],
                self.tails.at(points)[is_known],
            )
            self.label, self._x = "", data.grid.index[self.seen.places]
            self.ends = [f"at {data.grid.label(k)}" for k in places[is_known][[0, -1]].tolist()]
            return
        self.label, self._x = str(by), pd.Index(self._covariate(by))
        values = np.linspace(self._x.min(), self._x.max(), _STEPS)
        self.index, self.law = self.tails.given({by: values})
        self.ends = [state_in_words({by: own}) for own in values[[0, -1]]]

    def table(
        self, question: Callable[[Law, float], Floats], asked: float, level: float
    ) -> pd.DataFrame:
        return summarised(question(self.law, asked), self.index, check_level(level))

    def titled(self, title: str, level: float) -> str:
        record = self._record
        title += ", over all seasons" * bool(record.cycles)
        title += ", with the covariates as they usually vary" * self._averages
        if self._by is not None and record.spec.trend != "constant":
            title += f", as at {record.data.grid.label(record.data.span.stop - 1)}"
        return f"{title}; {percent(level)} bands"

    def of_values(self, title: str, curves: dict[str, pd.DataFrame], level: float) -> Panel:
        values = self.seen.values
        if self._by is not None:
            values = self.carried(self.tails.given({self._by: self._x})[1])
        return Panel(
            self.titled(title, level),
            series_label(self._record.data),
            curves,
            value_scale(self._record),
            self.label,
            points=_points(values, self.seen.signs, self._x),
            points_label="observed" if self._by is None else "adjusted",
        )

    def carried(self, law: Law) -> Floats:
        """Return the observations as they would have been under this law."""
        draws = some_draws(self._record)
        rows = self._record.posterior.kept_rows[draws]
        few = Tails(self._record, over_cycles=True, draws=draws, **self._options)
        centres = law.centres[:, rows] - self.tails.shifts[rows]
        return few.carried(self.seen, Law(centres, law.spreads[:, rows]))

    def _covariate(self, by: object) -> Floats:
        design = self._record.design
        numeric = {
            term.label: own.start + term.source
            for term, own in design.places()
            if isinstance(term, Covariate) and not (isinstance(term, Category) or term.is_circular)
        }
        if not isinstance(by, str) or by not in numeric:
            known = f"use {quoted(numeric)}" if numeric else "the fit has none"
            raise ValueError(f"by must name a numeric covariate, not {shown(by)}; {known}.")
        column = np.arange(len(design.names)) == numeric[by]
        return np.ravel(self.seen.columns(self._record, column) + design.centres[column])


def _points(values: Floats, signs: Any, x: "pd.Index[Any]") -> pd.DataFrame:
    return pd.DataFrame({"value": values, "sign": signs}, x)
