"""Finds the daily, weekly and annual cycles that are evident in series, with their harmonics."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from longwave._core.cycles import chances_among_periods
from longwave._data.patterns import Patterns
from longwave._data.series import CheckedSeries, Rows
from longwave._model.design import Design, on_points
from longwave._model.terms import Cycle
from longwave._posterior.checks.periodicity import LEAST_VARIANCE, chances_by_regression
from longwave._support.arrays import Flags, Floats
from longwave._support.wording import listed

# Shortest first, since a shorter cycle that is left in can pass for a longer one.
CALENDAR = {
    "daily": ("1d", "12h", "8h", "6h", "4.8h", "4h"),
    "weekly": ("7d", "3.5d", "56h"),
    "annual": ("1y", "0.5y", "4mo", "3mo", "2.4mo", "2mo"),
}

# The prior odds of a doubtful cycle, and the share of those that each further harmonic has.
_ODDS = {"daily": 1.0, "weekly": 0.2, "annual": 1.0}
_HARMONIC_SHARE = 0.25
# The chances of a false alarm: for a cycle as a whole, and then for each of its harmonics.
_EVIDENT, _NEEDED = 1e-4, 0.01
# A cycle must show in one of its first harmonics.
_LEADING = 3
# The share of time's own variance that a cycle explains: where it begins to bear on the slope,
# and where the two are as good as one.
_TANGLED, _CONFOUNDED = 0.01, 0.9
# So few of its periods could pass for a curve.
_FEW_PERIODS = 8
_WORDS = {
    "1d": ("daily cycle", "hour of the readings"),
    "7d": ("weekly cycle", "day of the readings"),
    "1y": ("season", "time of year of the readings"),
}


class _Evidence(NamedTuple):
    """What some series show of one calendar cycle. The chances are (harmonics, series)."""

    name: str
    harmonics: list[Cycle]
    among_periods: Floats
    chances: Floats
    is_tangled: Flags

    def passing(self, chances: Floats, whole: float = _EVIDENT) -> Flags:
        is_first = np.arange(len(chances))[:, None] == 0
        shows = chances[:_LEADING].min(axis=0) < whole / _LEADING
        return np.asarray(shows & ((chances < _NEEDED) | is_first))

    @property
    def sure(self) -> Flags:
        return self.passing(self.among_periods)

    @property
    def possible(self) -> Flags:
        """Those that the data do not speak against, or that could pass for a trend."""
        possible = self.passing(self.chances, _NEEDED)
        possible[0] |= self.is_tangled
        return possible


def candidates(design: Design) -> Iterator[tuple[str, list[Cycle]]]:
    """Yield the harmonics of each calendar cycle that the times can show and the design lacks."""
    grid, known = design.grid, [cycle.period for cycle in design.of_kind(Cycle)]
    for name, labels in CALENDAR.items():
        harmonics: list[Cycle] = []
        with suppress(ValueError):  # The times have no calendar, or the rest are too short.
            steps = (period := grid.period(labels[0])) / grid.step
            # Rows at an even pace may be means over their steps, which hold no shorter cycle.
            shows = steps > 1.99 or abs(steps - 1) < 0.05 or (grid.is_chosen and grid.is_dated)
            is_new = all(abs(other / period - 1) >= 0.02 for other in known)
            if shows and is_new and steps < 1.01 * grid.size:
                harmonics.extend(Cycle.parse(label, grid) for label in labels)
        if harmonics:
            yield name, harmonics


def evident_cycles(
    series: Patterns, design: Design, rows: Rows, threads: int = 1
) -> tuple[dict[Cycle, Flags], Flags]:
    """Say which of the series have each candidate, and in which some cycle is left in doubt."""
    evident, in_doubt = dict[Cycle, Flags](), np.zeros(series.chosen.size, bool)
    for found in _evidence(series, design, rows, threads):
        evident |= zip(found.harmonics, found.passing(found.chances), strict=True)
        in_doubt |= (found.possible & ~found.sure).any(axis=0)
    return evident, in_doubt


def cycles_in(series: CheckedSeries, design: Design) -> list[Cycle]:
    found, _ = evident_cycles(Patterns.of(_on_grid(series)), design, series.rows)
    return [cycle for cycle, flags in found.items() if flags[0]]


def possible_cycles(series: CheckedSeries, design: Design, *, all_doubtful: bool) -> list[Cycle]:
    """Return the cycles that are sure, and with their odds those that may be there.

    One is left out only if the data speak against it and it could not pass for a trend.
    """
    cycles = []
    values = _on_grid(series)
    # Skew and wild points hide a cycle in the values, but not in their ranks.
    ranks = np.where(np.isnan(values), np.nan, np.searchsorted(np.sort(values[0]), values))
    both = Patterns.of(np.vstack([values, ranks / ranks.size]))
    for found in _evidence(both, design, series.rows):
        sure = found.sure[:, 0] & (not all_doubtful)
        possible = found.possible.any(axis=1)
        for place, cycle in enumerate(found.harmonics):
            odds = _ODDS[found.name] * (_HARMONIC_SHARE if place else 1)
            if sure[place] or possible[place]:
                cycles.append(cycle if sure[place] else replace(cycle, odds=odds))
    return cycles


def without_courses(design: Design) -> Design:
    """Return the design less the cycles that are said to be fixed or changing."""
    kept = [not (isinstance(term, Cycle) and term.course) for term in design.terms]
    columns = np.repeat(kept, [len(term.column_names) for term in design.terms]).astype(bool)
    return replace(design, terms=[*compress(design.terms, kept)], matrix=design.matrix[:, columns])


def harmonics_among(cycles: list[Cycle], design: Design) -> list[Cycle]:
    """Return those that a fixed or changing cycle of the design brings with it, on its course."""
    given = design.of_kind(Cycle)
    return [
        replace(cycle, course=wholes[0].course)
        for cycle in cycles
        if (wholes := [own for own in given if own.course and cycle.is_harmonic_of(own)])
        and not any(own.is_harmonic_of(cycle) and cycle.is_harmonic_of(own) for own in given)
    ]


def confounded_cycle(series: CheckedSeries, design: Design) -> str | None:
    """Return, as a clause, that the times leave a cycle and the trend as good as one."""
    for term, own in design.places():
        if isinstance(term, Cycle) and term.label in _WORDS:
            part, when = _WORDS[term.label]
            wave = design.matrix[:, own.start : own.stop - term.shape_width]
            if _tangles(_covariances(wave, series.used[None]))[0] > _CONFOUNDED:
                return f"the {part} and the trend cannot be told apart, as the {when} drifts"
    return None


def _on_grid(series: CheckedSeries) -> Floats:
    values = np.full((1, series.grid.size), np.nan)
    values[0, series.span] = series.values
    return values


def _evidence(
    series: Patterns, design: Design, rows: Rows, threads: int = 1
) -> Iterator[_Evidence]:
    values, chosen, kinds = series.values, series.chosen, series.kinds
    # Each series allows for the design, if it has room, and for the shorter cycles that it shows.
    parts, limits = [design.matrix], (_EVIDENT / 10, _NEEDED)
    allowed = (4 * len(design.names) < series.seen.sum(axis=1))[kinds].astype(int)
    for name, harmonics in candidates(design):
        waves = [on_points([cycle], rows) for cycle in harmonics]
        steps, spreads = harmonics[0].period / design.grid.step, _covariances(waves[0], series.seen)
        shows = (np.einsum("pii->p", spreads[:, 1:, 1:]) >= LEAST_VARIANCE)[kinds]
        is_short = np.ptp(series.spans, axis=1) - 1 < _FEW_PERIODS * steps
        is_tangled = shows & (is_short | (_tangles(spreads) > _TANGLED))[kinds]
        among_periods, chances = np.ones((2, len(waves), chosen.size))
        for code in np.flatnonzero(np.bincount(allowed[shows])):
            own = shows & (allowed == code)
            others = np.hstack([p[:, : None if code >> k & 1 else 0] for k, p in enumerate(parts)])
            chances[:, own] = among_periods[:, own] = chances_among_periods(
                values, chosen[own], waves, others, steps, limits, _LEADING, threads
            )
            for places, observed in series.alike(own & (is_tangled | (among_periods[0] == 1))):
                regressed = chances_by_regression(
                    values[chosen[places]], observed, waves, others, steps
                )
                chances[:, places] = np.minimum(among_periods[:, places], regressed)
        yield (found := _Evidence(name, harmonics, among_periods, chances, is_tangled))
        allowed += 2 ** len(parts) * found.passing(chances).any(axis=0)
        parts.append(np.column_stack(waves))


def _covariances(wave: Floats, seen: Flags) -> Floats:
    """Return, for each pattern of `seen` points, those of the time and the wave's columns."""
    columns, shares = np.vstack([np.arange(len(wave)), wave.T]), seen / seen.sum(axis=1)[:, None]
    means = shares @ columns.T
    products = np.stack([shares @ (column * columns).T for column in columns], axis=1)
    return np.asarray(products - means[:, :, None] * means[:, None, :])


def _tangles(covariances: Floats) -> Floats:
    """Return the share of the time's variance that the wave explains."""
    strengths, directions = np.linalg.eigh(covariances[:, 1:, 1:])
    pulls = np.einsum("pi,pij->pj", covariances[:, 0, 1:], directions)
    kept = np.where(strengths > 1e-9 * strengths[:, -1:] + 1e-14, strengths, np.inf)
    return np.asarray((pulls**2 / kept).sum(axis=1) / covariances[:, 0, 0])


def added_cycles_note(labels: list[str]) -> str | None:
    if not labels:
        return None
    is_dated = any(label in own for own in CALENDAR.values() for label in labels)
    found = _evident(labels) if is_dated else f"The series repeats with a period of {labels[0]}"
    return (
        f"{found}, so {listed(labels, 15)} {'were' if labels[1:] else 'was'} fitted; "
        "`cycles=[]` fits none."
    )


def left_out_cycles_warning(series: CheckedSeries, design: Design) -> str | None:
    if not (labels := [cycle.label for cycle in cycles_in(series, design)]):
        return None
    return (
        f"{_evident(labels)} that the model leaves out, which distorts the trend and d; "
        f"add `cycles={json.dumps(labels)}`."
    )


def _evident(labels: list[str]) -> str:
    names = [name for name, harmonics in CALENDAR.items() if set(harmonics) & set(labels)]
    article = "" if names[1:] else "an " if names == ["annual"] else "a "
    return f"The series has {article}{listed(names)} cycle{'s' * bool(names[1:])}"
