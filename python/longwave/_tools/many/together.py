"""Fits the ordinary series of a batch together, with no chain and no draws.

The core passes over any series that needs more care, which is then left without a status.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from longwave._core.exact import batch_of
from longwave._data.faults import Status, UnfitError
from longwave._data.patterns import Patterns, grouped
from longwave._model.design import Design
from longwave._model.effects import named_effects
from longwave._model.identifiability import check_design
from longwave._model.terms import Cycle
from longwave._posterior.checks.calendar import evident_cycles
from longwave._posterior.checks.glance import has_other_family, may_be_richer
from longwave._posterior.checks.misfit import grossly_off
from longwave._posterior.sampling import Fitter
from longwave._support.arrays import Flags, Floats, Integers
from longwave._support.limits import MIN_POINTS
from longwave._tools.many.batch import Batch
from longwave._tools.many.cycles import cycle_summaries
from longwave._tools.many.plan import ENGINES, FAMILY_NAMES, Plan, summaries

# Gaps at the ends that make up less of the grid than this are taken like any others.
_SLIGHT_TRIM = 0.02


def can_fit_together(plan: Plan) -> bool:
    """Whether the model allows it. Under flexible noise, asking for draws asks for chains."""
    return not (
        plan.has_changes
        or plan.spec.robust
        or plan.spec.family not in (None, "gaussian")
        or (plan.stat is not None and plan.noise.is_flexible)
        or plan.spec.stalls == "drop"
        or not plan.design.typical.all()
        or any(
            kinds != ["linear"] for kinds in named_effects(plan.spec, plan.design.terms).values()
        )
        or any(cycle.course == "changing" for cycle in plan.design.of_kind(Cycle))
        or plan.spec.interventions
        or plan.rows.are_shared
        or plan.test.keys() & {*plan.noise_parameters, *plan.own_parameters}
        or (plan.noise.is_flexible and plan.sampling.draws is not None)
    )


class Together:
    """Keeps the work that series with one span share, from batch to batch.

    A series' *code* has a bit for each of the plan's possible cycles, which is set if it has it.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan, cycles = plan, plan.possible_cycles
        self._fullest = plan.design.with_terms(cycles, plan.rows)
        self._design = lru_cache(64)(self._design_of)
        self._engine = lru_cache(8)(lambda *span: _Engine(plan, self._fullest, slice(*span)))

    def fit(self, batch: Batch, chosen: Integers, counts: Integers) -> None:
        """`counts` says how many values each series of the batch has."""
        plan, given = self._plan, self._plan.rows
        in_order = np.array_equal(given.positions, np.arange(given.grid.size))
        values = batch.values if in_order else given.on_grid(batch.values)
        chosen = chosen[counts[chosen] >= MIN_POINTS]
        if plan.spec.allows_uneven_noise:
            chosen = chosen[~has_other_family(batch.values[chosen], given, plan.spec)]
        if not chosen.size:
            return
        series = Patterns.among(values, chosen, counts[chosen] < values.shape[1])
        codes, wanted = self._cycles(series)
        spans = self._spans(series)
        keys = (spans @ [values.shape[1] + 1, 1])[series.kinds]
        # Series with the same cycles and gaps follow one another, and so share the core's tables.
        order: Integers = np.lexsort((series.kinds, codes))
        order = order[wanted[order]]
        for places in grouped(order, keys[order]):
            batch.stop_if_interrupted()
            start, stop = spans[series.kinds.item(places[0])].tolist()
            engine = self._engine(start, stop)
            own = places if engine.checks_design else self._answerable(series, codes, places)
            rows, completed = engine.summarise(
                values[:, start:stop], chosen[own], codes[own], batch
            )
            done, own_codes = ~np.isnan(rows[:, 0]), codes[own]
            for alike in grouped(np.flatnonzero(done), own_codes[done]) if completed.size else ():
                design = self._design(own_codes.item(alike[0]))
                done[alike] = ~may_be_richer(
                    completed[alike], design, plan.spec, slice(start, stop)
                )
            if done.any():
                engine.write(rows if done.all() else rows[done], chosen[own[done]], batch)

    def _design_of(self, code: int) -> Design:
        given = len(self._plan.design.terms)
        places = range(len(self._fullest.terms))
        return self._fullest.only([k for k in places if k < given or code >> k - given & 1])

    def _cycles(self, series: Patterns) -> tuple[Integers, Flags]:
        """Return each series' code, and whether the model would have just those cycles."""
        plan, codes = self._plan, np.zeros_like(series.chosen)
        if not plan.possible_cycles:
            return codes, np.ones(codes.size, bool)
        with np.errstate(all="ignore"):  # The core turns away the series that would warn.
            if plan.spec.transform:
                series = replace(series, values=np.log(series.values))
            found, in_doubt = evident_cycles(series, plan.design, plan.rows, plan.sampling.threads)
        for bit, cycle in enumerate(plan.possible_cycles):
            codes += 2**bit * found[cycle]
        return codes, ~(in_doubt & plan.spec.allows_uneven_noise)

    def _spans(self, series: Patterns) -> Integers:
        """The slope of a trend that is no line depends on its span, which must then be exact."""
        size = series.values.shape[1]
        is_slight = np.ptp(series.spans, axis=1) > (1 - _SLIGHT_TRIM) * size
        is_slight &= not self._plan.design.in_trend.any()
        return np.where(is_slight[:, None], [0, size], series.spans)

    def _answerable(self, series: Patterns, codes: Integers, places: Integers) -> Integers:
        kept = np.zeros(codes.size, bool)
        for own in grouped(places, codes[places] * len(series.seen) + series.kinds[places]):
            first = int(own[0])
            design, seen = self._design(int(codes[first])), series.seen[series.kinds[first]]
            kept[own] = _passes(design, np.flatnonzero(seen), self._plan)
        return places[kept[places]]


def _passes(design: Design, observed: Integers, plan: Plan) -> bool:
    try:
        check_design(design, observed, has_line=plan.spec.has_line)
    except UnfitError:
        return False
    return True


class _Engine(Fitter):
    """Asks the core for linear combinations of the coefficients, and names what comes back."""

    def __init__(self, plan: Plan, design: Design, span: slice) -> None:
        super().__init__(design, plan.spec, span)
        self._plan = plan
        # The core sees for itself if gaps leave columns inseparable, which is all that cycles ask.
        self.checks_design = design.of_kind(Cycle) == design.terms and _passes(
            design, np.arange(span.start, span.stop), plan
        )
        units = np.eye(plan.has_slope + len(design.names))
        linear = {"slope": units[0] / design.grid.step} if plan.has_slope else {}
        cycles = []
        for term, own in design.places():
            if isinstance(term, Cycle):
                cycles.append((plan.has_slope + own.start, own.stop - own.start))
            else:
                linear |= term.parameters(units[plan.has_slope :][own], design.grid)
        if plan.test:
            linear["test"] = np.sum([w * linear[name] for name, w in plan.test.items()], axis=0)
        linear = {name: linear[name] for name in plan.tested} | linear
        self._names = summaries([*plan.noise_parameters, *linear])
        self._names += [f"{name}_p" for name in plan.tested]
        self._core = batch_of(
            self._prepared,
            np.reshape([*linear.values()], (len(linear), len(units))),
            tested=len(plan.tested),
            cycles=cycles,
            optional=len(plan.possible_cycles),
            level=plan.level,
            logarithm=plan.spec.transform is not None,
            seed=plan.sampling.seed,
        )

    def summarise(
        self, values: Floats, chosen: Integers, codes: Integers, batch: Batch
    ) -> tuple[Floats, Floats]:
        """Return the core's rows and, if the model may be richer, the series without gaps."""
        if self._core is None:
            return np.full((chosen.size, 1), np.nan), np.empty(0)
        return self._core.summarise(
            values,
            chosen,
            codes,
            completes=self._spec.allows_uneven_noise,
            threads=self._plan.sampling.threads,
            progress=batch.stop_if_interrupted,
        )

    def write(self, rows: Floats, places: Integers, batch: Batch) -> None:
        assert self._core is not None
        plan, cycles, results = self._plan, self._design.of_kind(Cycle), batch.results
        sizes = [1, len(self._names), 5 * len(cycles)]
        (draws,), named, waves, ratios = np.split(rows.T, np.cumsum(sizes))
        found = dict(zip(self._names, named, strict=True))
        found["ess_bulk"] = np.where(np.isinf(draws), np.nan, draws)
        found["engine"] = np.where(np.isinf(draws), *map(ENGINES.index, ("exact", "importance")))
        misfits = grossly_off(-np.diff(self._core.octave_edges).astype(float), ratios.T)
        found["family"] = np.full(len(draws), FAMILY_NAMES.index("gaussian"))
        found["status"] = np.where(misfits, Status.MISFIT, Status.OK)
        for name, column in found.items():
            results[:, plan.columns[name]][places] = column
        for cycle, moments in zip(cycles, waves.reshape(len(cycles), 5, len(draws)), strict=True):
            if (has := np.flatnonzero(~np.isnan(moments[0]))).size:
                numbers = cycle_summaries(cycle, moments[:, has], self._design.grid, plan.level)
                for name, row in zip(summaries(plan.parameters_of([cycle])), numbers, strict=True):
                    results[:, plan.columns[name]][places[has]] = row
