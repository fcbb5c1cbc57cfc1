"""Picks out, from many series at once, those that may need a family, a shape or a period."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from longwave._data.faults import UnfitError
from longwave._data.series import Rows
from longwave._data.values import check_informative
from longwave._model.design import Design
from longwave._model.effects import named_effects
from longwave._model.spec import Spec
from longwave._model.terms import Category, Covariate, Cycle
from longwave._model.terms.curve import Curve
from longwave._model.terms.varying import Varying
from longwave._posterior.checks.periodicity import chances_by_regression
from longwave._posterior.checks.screen import comes_and_goes
from longwave._posterior.checks.values import family_of
from longwave._support.arrays import Flags, Floats

_ALARM = 1e-3
_BLOCK = 24


def has_other_family(values: Floats, rows: Rows, spec: Spec) -> Flags:
    """Say which of (series, rows) have a bound or a coarse rounding, or are counts."""
    ordered = np.sort(values, axis=1)
    # Each of those takes values that repeat, or whole ones.
    flags: Flags = (ordered[:, 1:] == ordered[:, :-1]).any(axis=1)
    flags |= (ordered[:, :2] == ordered[:, :2].round()).all(axis=1)
    for place in np.flatnonzero(flags):
        with suppress(UnfitError):
            check_informative(values[place])
            family = family_of(rows.series(values[place], None), spec)
            flags[place] = not replace(family, skewness="none").is_plain
    return flags


def may_be_richer(values: Floats, design: Design, spec: Spec, span: slice) -> Flags:
    """`values` are (series, points of the span), with no gaps."""
    flags = np.zeros(len(values), bool)
    plain, places = design.filled(span), np.arange(values.shape[1])
    if pairs := list(_pairs(plain, design, spec)):
        flags |= (chances_by_regression(values, places, pairs, plain, 1) < _ALARM).any(axis=0)
    if spec.finds_cycles and not design.grid.is_dated:
        changes, columns = np.diff(values), np.diff(np.column_stack([places, plain]), axis=0)
        rest = changes - changes @ np.linalg.pinv(columns).T @ columns.T
        powers = np.abs(np.fft.rfft(rest, 2 * places.size)) ** 2
        for block in np.array_split(powers, max(1, places.size // (2 * _BLOCK)), axis=1):
            usual = np.median(block, axis=1) / np.log(2)
            flags |= block.max(axis=1) > 2 * np.log(places.size / _ALARM) * usual
    return flags


def _pairs(plain: Floats, design: Design, spec: Spec) -> Iterator[Floats]:
    """Yield the two leading columns of each shape that the default may add."""
    named, places = named_effects(spec, design.terms), np.arange(len(plain))
    for term, own in design.places():
        values = plain[:, own.start]
        if isinstance(term, Cycle) and term.course is None:
            yield Varying(0, len(plain) - 1, 2 - term.alternates).columns(plain[:, own], places)
        is_numeric = isinstance(term, Covariate) and not isinstance(term, Category)
        if is_numeric and term.label not in named and comes_and_goes(values):
            past = [np.convolve(values, np.ones(steps))[: values.size] for steps in (2, 8)]
            yield np.column_stack(past) / values.std()
            if np.unique(values).size > 2:
                yield Curve.of(values).columns(values[:, None], places)[:, :2]
