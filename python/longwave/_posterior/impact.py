"""What the interventions did: the fitted series, less what it would have been without them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from longwave._model.terms import Intervention
from longwave._posterior.bands import point_blocks
from longwave._posterior.curves import band_draws, curve_table
from longwave._posterior.expectation import Expectation
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._posterior.summary import BAND, band_of, percent_band, percents_of, sign_probability
from longwave._support.arrays import Floats


@dataclass(frozen=True)
class Impact:
    """Draws of one intervention's effect in y's units: on average, at first and at last.

    `percents` are of what would have been.
    """

    term: Intervention
    means: Floats
    firsts: Floats
    finals: Floats
    percents: Floats

    @classmethod
    def of(cls, record: Record, term: Intervention) -> Self:
        effects, bases, firsts = np.zeros(1), np.zeros(1), None
        for _, block, base in _effects(record, [term], term.window):
            effects, bases = effects + block.sum(axis=0), bases + base.sum(axis=0)
            firsts = block[0] if firsts is None else firsts
        assert firsts is not None
        percents = percents_of(effects, bases)
        if record.posterior.latent is None and record.data.transform is None:
            # All of the draws give this, so the table and the summary agree.
            return cls(
                term, record.draws[f"impact[{term.label}]"].ravel(), firsts, block[-1], percents
            )
        return cls(term, effects / term.length, firsts, block[-1], percents)


def impacts(record: Record) -> list[Impact]:
    return [Impact.of(record, term) for term in record.design.of_kind(Intervention)]


def impact_table(record: Record, level: float) -> pd.DataFrame:
    index, rows = record.data.grid.index, {}
    for own in (Impact.of(record, term) for term in _given(record)):
        term = own.term
        rows[term.label] = {
            **band_of(own.means, level),
            **band_of(own.means * term.length, level, "total"),
            **percent_band(own.percents, level),
            "probability": sign_probability(own.means),
            **band_of(own.finals, level, "final"),
            "start": index[term.position],
            "end": index[term.window.stop - 1],
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("intervention")


def counterfactual_table(record: Record, level: float) -> pd.DataFrame:
    """Return, by time, the mean without any intervention, their effect, and its running total."""
    terms = _given(record)
    table = curve_table(_without(record, terms), level, effects=True, simultaneous=False)
    effects, totals = np.zeros((2, len(table), len(BAND)))
    window = slice(min(term.position for term in terms), record.data.span.stop)
    so_far = np.zeros(1)
    for points, block, _ in _effects(record, terms, window):
        sums = so_far + block.cumsum(axis=0)
        so_far = sums[-1]
        effects[points], totals[points] = (
            np.column_stack([*band_of(own, level).values()]) for own in (block, sums)
        )
    for name, own in (("effect", effects), ("total", totals)):
        own[window.stop :] = np.nan
        table[[name, f"{name}_lower", f"{name}_upper"]] = own
    return table


def _given(record: Record) -> list[Intervention]:
    if not (terms := record.design.of_kind(Intervention)):
        raise ValueError("This fit has no intervention; fit again with `interventions=` its time.")
    return terms


def _without(record: Record, terms: Sequence[Intervention]) -> Record:
    design, matrix = record.design, record.design.matrix.copy(order="F")
    for term, own in design.places():
        if term in terms:
            matrix[:, own] = -design.centres[own]
    return replace(record, design=replace(design, matrix=matrix))


def _effects(
    record: Record, terms: Sequence[Intervention], window: slice
) -> Iterator[tuple[slice, Floats, Floats]]:
    """Yield blocks of these terms' effect, and of what would have been."""
    draws, latent = band_draws(record), record.gaussian
    expected, means = Expectation(record, draws), (latent, _without(latent, terms))
    for points in point_blocks(window, draws.size):
        places = np.arange(points.start, points.stop) - record.data.span.start
        actual, base = (expected(Mean.whole(own).at(points, draws), places) for own in means)
        yield points, actual - base, base
