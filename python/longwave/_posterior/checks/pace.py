"""Whether slow and fast changes of a covariate give different effects, beyond what was fitted.

Errors in a covariate do that, as do feedback and a driver that was left out.
"""

from collections.abc import Iterator
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from longwave._model.terms import Category, Covariate
from longwave._model.terms.gradual import Gradual
from longwave._posterior.checks.screen import Screen, comes_and_goes
from longwave._posterior.record import Record
from longwave._posterior.shapes import probable_kinds
from longwave._support.arrays import Flags
from longwave._support.blas import one_blas_thread

# The chance of a false alarm in a fit. Errors in x can pass for a delay, so one raises suspicion.
_ALARM, _ALARM_AFTER_A_DELAY = 0.002, 0.02
# The two effects must differ by this share of the larger.
_MATERIAL = 0.2
_MOST_CHECKED = 8
_STEPS_AHEAD = (1, 4, 16)


class Paces(NamedTuple):
    """A covariate's effects in its swings that are longer and shorter than `period`."""

    name: str
    slow: float
    fast: float
    period: float


@one_blas_thread()
def uneven_paces(record: Record) -> list[Paces]:
    data, design = record.data, record.design
    used = np.asarray((record.posterior.coefficients != 0).mean(axis=0) > 0.5)
    terms = list(_checked(record, used))
    if not 0 < len(terms) <= _MOST_CHECKED:
        return []
    screen, found = Screen(data, design, free=record.spec.finds_changes, columns=used), []
    for term in terms if screen.has_room else ():
        first = design.place_of(term).start
        column, is_gradual = design.matrix[:, first], "gradual" in probable_kinds(record, term)
        values, ahead = column[screen.points], np.zeros((column.size, len(_STEPS_AHEAD)))
        for k, steps in enumerate(_STEPS_AHEAD):
            later = np.pad(values[1:], (0, steps), "edge")
            ahead[screen.points, k] = np.convolve(later, np.ones(steps), "valid")
        scores = [*screen.scores(ahead), *(split.score for split in screen.splits(column))]
        alarm = (_ALARM_AFTER_A_DELAY if is_gradual else _ALARM) / len(terms) / len(scores)
        if np.abs(scores).max() < -NormalDist().inv_cdf(alarm / 2):
            continue
        at_once = used.copy()
        for shape, own in term.shape_places():
            at_once[first + own.start : first + own.stop] &= not isinstance(shape, Gradual)
        plain = Screen(data, design, free=record.spec.finds_changes, columns=at_once)
        best = max(plain.splits(column), key=lambda split: abs(split.score))
        slow, fast = best.slow * data.scale, best.fast * data.scale
        if abs(best.score) > 3 and abs(slow - fast) > _MATERIAL * max(abs(slow), abs(fast)):
            period = 2 * data.values.size * data.grid.step / best.order
            found.append(Paces(term.label, slow, fast, period))
    return found


def _checked(record: Record, used: Flags) -> Iterator[Covariate]:
    """Yield the covariates that are in, move back and forth, and have one straight effect."""
    for term, own in record.design.places():
        if not isinstance(term, Covariate) or isinstance(term, Category) or term.plain_width > 1:
            continue
        is_straight = set(probable_kinds(record, term)) <= {"gradual"}
        if (
            is_straight
            and used[own.start]
            and comes_and_goes(record.design.matrix[record.data.used, own.start])
        ):
            yield term
