"""Gives covariates and cycles their shapes: those that are named, and those that may be there.

One that may be there goes to the sampler with its prior odds, which averages over it. It is left
out only where a quick regression gives it next to no weight.
"""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from longwave._data.faults import UnfitError
from longwave._data.series import CheckedSeries
from longwave._model.design import Design
from longwave._model.effects import named_effects
from longwave._model.spec import Spec
from longwave._model.terms import Category, Covariate, Cycle
from longwave._model.terms.curve import Curve
from longwave._model.terms.gradual import Gradual
from longwave._model.terms.shape import Shape, Shaped
from longwave._model.terms.varying import Varying
from longwave._posterior.checks.screen import Screen, comes_and_goes
from longwave._support.arrays import Floats
from longwave._support.blas import one_blas_thread
from longwave._support.limits import MAX_DESIGN_CELLS

# Prior odds. Those of an effect's shape are shared out among more covariates than `_FEW`.
_CURVED, _GRADUAL, _STEADY_CHANGE, _WANDERING = 0.5, 0.25, 0.5, 0.15
_FEW = 3
# The share of those odds that a harmonic has, unless a longer cycle evidently changes.
_HARMONIC_SHARE = 0.25
# Posterior odds: below the first a shape has no weight, and above the second it is evident.
_WEIGHTLESS, _EVIDENT = 0.15, 20
_ROUNDS = 3
# With more covariates than this, a glance at each comes first.
_MANY, _MOST_EXAMINED = 8, 24
_LEAST_PERIODS, _PERIODS_PER_SWING = 3, 2


@dataclass(frozen=True)
class _Found:
    """A shape for a term, made from its plain column `source`, and its log Bayes factor.

    It has this `share` of its kind's prior odds.
    """

    shape: Shape
    columns: Floats
    evidence: float
    source: int = 0
    share: float = 1.0


@dataclass(frozen=True, eq=False)
class _Candidate:
    """`term` is a place among the design's terms. A shape that is named has no `odds`."""

    term: int
    find: Callable[[Screen], _Found]
    odds: float | None
    is_named: bool = False
    is_harmonic: bool = False


@one_blas_thread()
def with_shapes(series: CheckedSeries, design: Design, spec: Spec, *, first: int = 0) -> Design:
    """The terms before `first` stay as they are."""
    every = [*_of_covariates(series, design, spec), *_of_cycles(series, design, spec)]
    if not (waiting := [own for own in every if own.term >= first]):
        return design
    screen = Screen(series, design, free=spec.finds_changes)
    waiting = _worth_examining(waiting, design, screen)
    terms, room = dict[int, Shaped](), MAX_DESIGN_CELLS // design.grid.size - len(design.names)
    cycles_change = False

    def prior_odds(own: _Candidate, found: _Found) -> float:
        share = _HARMONIC_SHARE if own.is_harmonic and not cycles_change else found.share
        return (own.odds or 1) * (1 if own.is_named else share)

    def weight(own: _Candidate, found: _Found) -> float:
        return float(np.exp(min(found.evidence, 500)) * prior_odds(own, found))

    # What is evident may have hidden something else, or have passed for it.
    for _ in range(_ROUNDS):
        is_settled, weights = True, {own: weight(own, own.find(screen)) for own in waiting}
        for own in sorted(waiting, key=lambda own: -weights[own]):
            if not own.is_named and (weights[own] < _WEIGHTLESS or not screen.has_room):
                continue
            odds = weight(own, found := own.find(screen))
            if not own.is_named and (odds < _WEIGHTLESS or found.shape.width > room):
                continue
            waiting.remove(own)
            room -= found.shape.width
            shape = replace(found.shape, odds=own.odds and prior_odds(own, found))
            if isinstance(shape, Curve):
                shape = replace(shape, tapers=own.is_named or odds > _EVIDENT)
            term = terms.get(own.term, design.terms[own.term])
            assert isinstance(term, Shaped)
            terms[own.term] = term.with_shape(shape, found.source)
            if odds > _EVIDENT:
                screen.take_in(found.columns)
                is_settled = False
                cycles_change |= isinstance(term, Cycle)
        if is_settled:
            break
    return design.reshaped(terms, series.rows)


def _of_covariates(series: CheckedSeries, design: Design, spec: Spec) -> Iterator[_Candidate]:
    named, count = named_effects(spec, design.terms), len(design.of_kind(Covariate))
    for place, (term, own) in enumerate(design.places()):
        if not isinstance(term, Covariate) or isinstance(term, Category) or term.shapes:
            continue
        if term.label not in named and not spec.allows_uneven_noise:
            continue
        plain = design.matrix[:, own] + design.centres[own]
        values = plain[series.used, 0]
        finders = {
            "curved": [partial(_curve, series, design, own)],
            "gradual": [partial(_gradual, design.earlier.get(term.label), plain, series.span)],
            "varying": [
                partial(_fixed, shape, plain)
                for shape in Varying.pair(
                    series.span, 1, values.size // 8, float(values.mean()), float(values.std())
                )
            ],
        }
        can_curve = bool(((values > values.min()) & (values < values.max())).any())
        if term.label in named:
            if "curved" in named[term.label] and not can_curve:
                raise UnfitError(
                    f"X column {term.label!r} takes only two values, so its effect cannot be "
                    "curved; leave it out of effects."
                )
            odds = 1.0 if design.selectable[own.start] else None
            for kind in named[term.label]:
                for rank, find in enumerate(finders.get(kind, [])):
                    yield _Candidate(place, find, 1.0 if rank else odds, is_named=True)
        elif comes_and_goes(values):
            share = min(1, _FEW / count)
            if can_curve:
                yield _Candidate(place, finders["curved"][0], _CURVED * share)
            if not term.has_variants and np.isnan(plain[series.span]).mean() < 0.5:
                yield _Candidate(place, finders["gradual"][0], _GRADUAL * share)


def _of_cycles(series: CheckedSeries, design: Design, spec: Spec) -> Iterator[_Candidate]:
    for place, (term, own) in enumerate(design.places()):
        if not isinstance(term, Cycle) or term.course == "fixed":
            continue
        longest = design.whole_cycle(term).period
        periods = series.values.size * design.grid.step / longest
        is_named, is_harmonic = term.course == "changing", longest > term.period
        if not is_named and (
            not spec.allows_uneven_noise or term.usual or periods < _LEAST_PERIODS
        ):
            continue
        plain = design.matrix[:, own] + design.centres[own]
        swings = int(periods / _PERIODS_PER_SWING) * (is_named or longest < 3.5 * term.period)
        for shape in Varying.pair(series.span, plain.shape[1], swings):
            find, odds = (
                partial(_fixed, shape, plain),
                _WANDERING if shape.swings else _STEADY_CHANGE,
            )
            if is_named:
                yield _Candidate(place, find, 1.0 if shape.swings else None, is_named=True)
            else:
                yield _Candidate(place, find, odds, is_harmonic=is_harmonic)


def _worth_examining(waiting: list[_Candidate], design: Design, screen: Screen) -> list[_Candidate]:
    """Of many covariates, keep those whose square, cube or past bears on the residuals."""
    places = list(design.places())
    doubtful = {
        c.term for c in waiting if not c.is_named and isinstance(places[c.term][0], Covariate)
    }
    if len(doubtful) <= _MANY:
        return waiting

    def glance(place: int) -> float:
        values = np.nan_to_num(design.matrix[:, places[place][1].start])
        ranks = np.searchsorted(np.sort(values), values) * 2 / values.size - 1
        past = [np.convolve(values, np.arange(n + 1) > 0)[: values.size] for n in (1, 4, 16)]
        changes = [np.diff(values, prepend=values[0]), ranks**2, ranks**3 - 0.6 * ranks]
        return float(screen.alone(np.column_stack([*past, *changes])).max())

    scores = {place: glance(place) for place in doubtful}
    best = sorted(scores, key=lambda place: -scores[place])[:_MOST_EXAMINED]
    passed = {place for place in best if scores[place] > 2 * np.log(len(scores))}
    return [own for own in waiting if own.term not in doubtful - passed]


def _fixed(shape: Shape, plain: Floats, screen: Screen) -> _Found:
    columns = shape.columns(plain, np.arange(len(plain)))
    return _Found(shape, columns, screen.evidence(screen.products(columns)))


def _curve(series: CheckedSeries, design: Design, own: slice, screen: Screen) -> _Found:
    """Where a lag is learned, the curve is taken at the one that suits it best."""
    found = []
    for source, column in enumerate(range(own.start, own.stop)):
        plain, centre = design.matrix[:, [column]], design.centres[column]
        values = plain[series.used, 0]
        if design.by_row is not None:
            values = design.by_row[series.used_rows, column]
        found.append(
            replace(_fixed(Curve.of(values + centre), plain + centre, screen), source=source)
        )
    best = max(found, key=lambda own: own.evidence)
    return replace(best, evidence=best.evidence - np.log(len(found)))


def _gradual(earlier: Floats | None, plain: Floats, span: slice, screen: Screen) -> _Found:
    """The prior on the response is the average over delays, each by how well it suits the data."""
    history, places = np.append([] if earlier is None else earlier, plain), np.arange(len(plain))
    length = span.stop - span.start
    delays = 0.7 * 1.5 ** np.arange(max(2, np.log(length / 11) / np.log(1.5)))

    def examined(longest: int) -> tuple[Gradual, Floats, Floats]:
        shape = Gradual.of(history, len(plain), max(2, min(longest, length // 3)))
        columns = shape.columns(plain, places)
        spreads = columns[screen.points].std(axis=0) + 1e-9 * np.nanstd(plain)
        sizes = np.array([shape.fading(delay) for delay in delays])
        return shape, columns, sizes / np.linalg.norm(sizes * spreads, axis=1)[:, None]

    def weighed(screen: Screen, columns: Floats, sizes: Floats) -> Floats:
        products = screen.products(columns)
        return np.asarray(
            np.log(prior / prior.sum()) + [screen.evidence(products, s) for s in sizes]
        )

    shape, columns, sizes = examined(int(7 * delays[-1]))
    # A delay counts by the share of the covariate's variance that survives it. Otherwise one that
    # the data can neither show nor rule out would leave the sustained effect unknown.
    means = (columns + (plain - shape.centre) * shape.overlaps)[screen.points]
    surviving = np.interp(1 + 2 * delays, shape.windows, means.var(axis=0) / np.nanvar(plain))
    prior = surviving.clip(1e-6, 1) * delays**-0.5 / np.sum(delays**-0.5)
    evidence = float(np.logaddexp.reduce(logs := weighed(screen, columns, sizes)))
    if evidence > np.log(_EVIDENT):
        (quieter := copy(screen)).take_in(columns, for_noise_only=True)
        logs = weighed(quieter, columns, sizes)
    # The sampler sees the data again, so here they count by half, and leave it more delays.
    logs = (logs + np.log(prior)) / 2
    weights = np.exp(logs - np.logaddexp.reduce(logs))
    shape, columns, sizes = examined(int(7 * delays[np.searchsorted(weights.cumsum(), 0.95)]))
    shape = replace(shape, sizes=np.sqrt(weights @ sizes**2).tolist())
    settling, known = 2 * float(weights @ delays), np.flatnonzero(~np.isnan(history))
    if (onset := int(known[0]) + len(plain) - history.size) > span.start - settling:
        shape = replace(shape, onset=onset, settling=settling)
    # The data chose the delays, so the shape gets only their prior weight, or it counts them twice.
    share = float(weights @ prior / (weights @ weights))
    evidence += np.log(prior.sum() / share)
    return _Found(shape, shape.columns(plain, places), evidence, share=share)
