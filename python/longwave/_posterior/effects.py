"""A covariate's effect by its value, by delay or by time, on the modelled scale."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from longwave._data.values import as_values
from longwave._model.terms import Category, Covariate, Lagged
from longwave._model.terms.gradual import Gradual
from longwave._model.terms.varying import Varying
from longwave._posterior.nodes import nodes_over, seen_around, some_draws, stretched
from longwave._posterior.record import Record
from longwave._posterior.shapes import probable_kinds
from longwave._posterior.summary import band_table
from longwave._support.arrays import Floats
from longwave._support.checks import as_list, check_choice, check_number
from longwave._support.wording import quoted

_VIEWS = {"curved": "value", "circular": "value", "gradual": "delay", "varying": "time"}
_VALUES, _MOST_AVERAGED, _TIMES_AVERAGED = 101, 400, 6


@dataclass(frozen=True)
class Effect:
    """Blocks are (rows, draws)."""

    record: Record
    term: Covariate

    @classmethod
    def named(cls, record: Record, name: object) -> Self:
        """None stands for the only covariate or, of several, the only one with a shape."""
        terms = {term.label: term for term in record.design.of_kind(Covariate)}
        if not terms:
            raise ValueError("The fit has no covariates, and so no effects; give X.")
        shaped = [label for label, term in terms.items() if probable_kinds(record, term)]
        if name is None and len(only := shaped or list(terms)) == 1:
            name = only[0]
        if name is None or str(name) not in terms:
            fault = "Name the covariate" if name is None else f"There is no covariate {name!r}"
            raise ValueError(f"{fault}; use one of {quoted(list(terms)[:8])}.")
        return cls(record, terms[str(name)])

    @cached_property
    def views(self) -> list[str]:
        """Those that show what it probably has, the main one first."""
        kinds = probable_kinds(self.record, self.term)
        return [_VIEWS[kind] for kind in kinds] or ["value"]

    @cached_property
    def values(self) -> Floats:
        """The covariate in the rows that were fitted."""
        design, data, own = self.record.design, self.record.data, self._own
        first = own.start + self.term.source
        pair = slice(first, first + 1 + self.term.is_circular)
        rows = (
            design.matrix[data.rows.positions, pair]
            if design.by_row is None
            else design.by_row[:, pair]
        )
        rows = rows[data.used_rows] + design.centres[pair]
        if self.term.is_circular:
            return np.asarray(np.degrees(np.arctan2(rows[:, 1], rows[:, 0])) % 360)
        return np.asarray(rows[:, 0])

    @cached_property
    def usual_values(self) -> Floats:
        """Those to show: half evenly spread, and half as the values lie."""
        if self.term.is_circular:
            return np.arange(0.0, 361, 5)
        low, high, shares = self.values.min(), self.values.max(), np.linspace(0, 1, 1001)
        fine = np.union1d(low + (high - low) * shares[:-1], np.quantile(self.values, shares))
        ranks = np.searchsorted(np.sort(self.values), fine) / self.values.size
        along = (fine - low) / (high - low) + ranks
        return np.asarray(np.interp(np.linspace(0, along[-1], _VALUES), along, fine))

    def view(self, by: object, at: object, baseline: object) -> str:
        is_valued = at is not None or baseline is not None
        view = "value" if is_valued else self.views[0]
        view = view if by is None else check_choice("by", by, ("value", "delay", "time"))
        if is_valued and view != "value":
            raise ValueError(
                f"at and baseline are values of the covariate; leave out `by={view!r}`."
            )
        if view != "value" and (self.term.is_circular or isinstance(self.term, Category)):
            raise ValueError(f"{self.term.label!r} has an effect only by its value; leave by out.")
        return view

    def table(self, by: object, at: object, baseline: object, level: float) -> pd.DataFrame:
        view = self.view(by, at, baseline)
        if view == "delay":
            block = self.by_delay()
            return band_table(block, pd.RangeIndex(len(block), name="delay"), level)
        if view == "time":
            nodes = nodes_over(self.record)
            return stretched(self.record, band_table(self.by_time(nodes), nodes, level))
        index: pd.Index[Any]
        if isinstance(self.term, Category):
            index, block = self._by_category(self.term, at, baseline)
        else:
            values = self.usual_values if at is None else as_values(as_list(at), "at")
            if np.isnan(values).any():
                raise ValueError("at has a missing value; leave it out.")
            start = None if baseline is None else check_number("baseline", baseline)
            index, block = pd.Index(values), self.by_value(values, start)
        return band_table(block, index.rename(self.term.label), level)

    def by_value(self, values: Floats, baseline: float | None = None) -> Floats:
        """Return the sustained effect, less that at `baseline` or else its mean over the record."""
        count = min(self.values.size, _MOST_AVERAGED)
        usual = [own.mean() for own in np.array_split(np.sort(self.values), count)]
        every = np.append(values, usual if baseline is None else baseline)
        rows = self.term.held_at(every, np.zeros(every.size, np.int64))
        rows -= self.record.design.centres[self._own]
        for shape, own in self.term.shape_places():
            if isinstance(shape, Varying):
                rows[:, own] = 0
        block = self._seen(rows)
        return np.asarray(block[: values.size] - block[values.size :].mean(axis=0))

    def by_delay(self) -> Floats:
        """Return the effect at each step after the covariate rose by 1 for good."""
        term, coefficients = self.term, self._coefficients
        lags = np.arange(term.plain_width) + (term.least if isinstance(term, Lagged) else 0)
        longest = max((s.windows[-1] for s in term.shapes if isinstance(s, Gradual)), default=2)
        delays = np.arange(lags[-1] + longest)
        block = (delays[:, None] >= lags) @ coefficients[: lags.size]
        for shape, own in term.shape_places():
            if isinstance(shape, Gradual):
                block[lags[0] :] += shape.responses(delays[:longest]) @ coefficients[own]
        return np.asarray(block)

    def by_time(self, places: Any) -> Floats:
        """Return `beta` as it was at these places on the grid."""
        beta = self.record.draws[f"beta[{self.term.label}]"].ravel()
        block = np.tile(beta, (len(places), 1))
        for shape, own in self.term.shape_places():
            if isinstance(shape, Varying):
                block += shape.courses(places) @ self._coefficients[own]
        return block

    def _by_category(
        self, term: Category, at: object, baseline: object
    ) -> tuple["pd.Index[Any]", Floats]:
        levels = term.levels if at is None else as_list(at)
        wanted = pd.Categorical(
            [*map(str, levels), str(term.levels[0] if baseline is None else baseline)]
        )
        given: Callable[[str], Any] = {term.label: wanted}.__getitem__
        block = np.column_stack(term.columns(self.record.data.grid, given)) @ self._coefficients
        return pd.Index(levels), block[:-1] - block[-1]

    def _seen(self, rows: Floats) -> Floats:
        record = self.record
        if record.posterior.latent is None:
            return np.asarray(rows @ self._coefficients)
        draws, others = some_draws(record), ~record.design.in_trend
        others[self._own] = False
        latent = rows @ record.gaussian.posterior.coefficients[draws, self._own].T
        places = nodes_over(record, _TIMES_AVERAGED)[1:-1]
        seen = seen_around(record, places, latent[None], others)
        return np.asarray(seen.mean(axis=0) * record.data.scale)

    @cached_property
    def _own(self) -> slice:
        return self.record.design.place_of(self.term)

    @cached_property
    def _coefficients(self) -> Floats:
        return self.record.posterior.coefficients[:, self._own].T * self.record.data.scale
