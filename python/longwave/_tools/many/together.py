"""Fits the ordinary series of a batch together, with no chain and no draws.

The core passes over any series that needs more care, which is then left without a status.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np

from longwave._core.exact import batch_of
from longwave._data.faults import Status, UnfitError
from longwave._model.design import Design
from longwave._model.effects import named_effects
from longwave._model.identifiability import check_design
from longwave._model.terms import Cycle
from longwave._posterior.checks.calendar import candidates, evident_cycles
from longwave._posterior.checks.glance import may_be_richer
from longwave._posterior.checks.misfit import grossly_off
from longwave._posterior.sampling import Fitter
from longwave._posterior.summary import describe
from longwave._support.arrays import Flags, Floats, Integers
from longwave._support.limits import MIN_POINTS
from longwave._tools.many.batch import Batch
from longwave._tools.many.plan import ENGINES, FAMILY_NAMES, Plan, summaries

_CACHED_VALUES = 2**18
_FEWEST_PERIODS = 16
# Evenly spread points of a standard normal pair: a sunflower's seeds.
_SHARES = (np.arange(377) + 0.5) / 377
_ARROWS = np.sqrt(-2 * np.log(_SHARES)) * np.exp(1j * np.pi * (3 - 5**0.5) * np.arange(377))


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
    """Keeps the work that series with one span and one set of cycles share, from batch to batch."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._families = [harmonics[0] for _, harmonics in candidates(plan.design)]
        self._design = lru_cache(64)(lambda cycles: plan.design.with_terms(cycles, plan.rows))
        self._engine = lru_cache(8)(
            lambda cycles, start, stop: _Engine(plan, self._design(cycles), slice(start, stop))
        )

    @cached_property
    def _without_cycles(self) -> "_Engine | None":
        """Takes the complete series that plainly have no cycle, and spares them the full search."""
        plan, grid = self._plan, self._plan.rows.grid
        periods = [cycle.period / grid.step for cycle in plan.possible_cycles]
        is_complete = not np.isnan(plan.design.matrix).any()
        if not periods or not is_complete or grid.size < _FEWEST_PERIODS * max(periods):
            return None
        return _Engine(plan, plan.design, slice(0, grid.size), periods)

    def fit(self, batch: Batch, chosen: Integers, counts: Integers) -> None:
        """`counts` says how many values each series of the batch has."""
        rows = self._plan.rows
        in_order = np.array_equal(rows.positions, np.arange(rows.grid.size))
        values = batch.values if in_order else rows.on_grid(batch.values)
        if self._without_cycles is not None:
            self._without_cycles.summarise(values, chosen[counts[chosen] == values.shape[1]], batch)
            chosen = chosen[np.isnan(batch.results[chosen, self._plan.columns["status"]])]
        groups = defaultdict(list)
        for members, observed in _by_gaps(values, chosen[counts[chosen] >= MIN_POINTS], counts):
            batch.stop_if_interrupted()
            for cycles, own in self._by_cycles(values, members):
                try:
                    check_design(self._design(cycles), observed, has_line=self._plan.spec.has_line)
                except UnfitError:
                    continue
                groups[cycles, int(observed[0]), int(observed[-1]) + 1].append(own)
        for (cycles, start, stop), parts in groups.items():
            self._engine(cycles, start, stop).summarise(
                values[:, start:stop], np.concatenate(parts), batch
            )

    def _by_cycles(
        self, values: Floats, members: Integers
    ) -> Iterator[tuple[tuple[Cycle, ...], Integers]]:
        if not self._plan.possible_cycles:
            yield (), members
            return
        found = self._evident_cycles(values, members)
        # A shorter cycle is allowed for in all series if any has it, so look at them apart.
        for flags in (found[cycle] for cycle in self._families[:-1]):
            if flags.any() and not flags.all():
                yield from self._by_cycles(values, members[flags])
                yield from self._by_cycles(values, members[~flags])
                return
        codes = 2 ** np.arange(len(found)) @ np.array(list(found.values()))
        for code in np.unique(codes).tolist():
            yield tuple(c for bit, c in enumerate(found) if code >> bit & 1), members[codes == code]

    def _evident_cycles(self, values: Floats, members: Integers) -> dict[Cycle, Flags]:
        parts, plan = [], self._plan
        size = max(1, _CACHED_VALUES // values.shape[1])
        for rows in np.split(members, range(size, len(members), size)):
            with np.errstate(all="ignore"):  # The core turns away the series that would warn.
                own = np.log(values[rows]) if plan.spec.transform else values[rows]
                parts.append(evident_cycles(own, plan.design, plan.rows))
        return {cycle: np.concatenate([part[cycle] for part in parts]) for cycle in parts[0]}


def _by_gaps(
    values: Floats, chosen: Integers, counts: Integers
) -> Iterator[tuple[Integers, Integers]]:
    """Yield the series with each pattern of gaps, and the places that they have values at."""
    whole = counts[chosen] == values.shape[1]
    if whole.any():
        yield chosen[whole], np.arange(values.shape[1])
    seen, patterns = ~np.isnan(values[chosen[~whole]]), defaultdict(list)
    for row, pattern in zip(chosen[~whole].tolist(), seen, strict=True):
        patterns[pattern.tobytes()].append(row)
    for key, members in patterns.items():
        yield np.array(members), np.flatnonzero(np.frombuffer(key, bool))


class _Engine(Fitter):
    """Asks the core for linear combinations of the coefficients, and names what comes back."""

    def __init__(
        self, plan: Plan, design: Design, span: slice, unwanted_periods: Sequence[float] = ()
    ) -> None:
        super().__init__(design, plan.spec, span)
        self._plan = plan
        units = np.eye(plan.has_slope + len(design.names))
        linear = {"slope": units[0] / design.grid.step} if plan.has_slope else {}
        waves: list[Floats] = []
        for term, own in design.places():
            columns = units[plan.has_slope :][own]
            if isinstance(term, Cycle):
                # The spread of their sum gives the covariance of the cosine and the sine.
                waves += [columns[0], columns[-1], columns[0] + columns[-1]]
            else:
                linear |= term.parameters(columns, design.grid)
        if plan.test:
            linear["test"] = np.sum([w * linear[name] for name, w in plan.test.items()], axis=0)
        linear = {name: linear[name] for name in plan.tested} | linear
        self._names = summaries([*plan.noise_parameters, *linear])
        self._core = batch_of(
            self._prepared,
            np.reshape([*linear.values(), *waves], (len(linear) + len(waves), len(units))),
            tested=len(plan.tested),
            level=plan.level,
            logarithm=plan.spec.transform is not None,
            seed=plan.sampling.seed,
            unwanted_periods=list(unwanted_periods),
        )

    def summarise(self, values: Floats, chosen: Integers, batch: Batch) -> None:
        if self._core is None:
            return
        plan, cycles = self._plan, self._design.of_kind(Cycle)
        if plan.spec.allows_uneven_noise:
            chosen = chosen[~self._may_be_richer(values[chosen])]
        rows = self._core.summarise(
            values, chosen, plan.sampling.threads, batch.stop_if_interrupted
        )
        done = ~np.isnan(rows[:, 0])
        if not done.any():
            return
        sizes = [1, len(self._names), 12 * len(cycles), len(plan.tested)]
        (draws,), named, waves, signs, ratios = np.split(rows[done].T, np.cumsum(sizes))
        found = dict(zip(self._names, named, strict=True))
        found |= {f"{name}_p": p for name, p in zip(plan.tested, signs, strict=True)}
        for cycle, own in zip(cycles, waves.reshape(len(cycles), 3, 4, len(draws)), strict=True):
            found |= self._cycle_summaries(cycle, own[:, 0], own[:, 1])
        found["ess_bulk"] = np.where(np.isinf(draws), np.nan, draws)
        found["engine"] = np.where(np.isinf(draws), *map(ENGINES.index, ("exact", "importance")))
        misfits = grossly_off(-np.diff(self._core.octave_edges).astype(float), ratios.T)
        found["family"] = np.full(len(draws), FAMILY_NAMES.index("gaussian"))
        found["status"] = np.where(misfits, Status.MISFIT, Status.OK)
        places = chosen[done]
        for name, column in found.items():
            batch.results[places, plan.columns[name]] = column

    def _may_be_richer(self, values: Floats) -> Flags:
        with np.errstate(all="ignore"):  # The core turns away the series that would warn.
            own = np.log(values) if self._spec.transform else values
            own = np.nan_to_num(own / np.abs(own).max(axis=1, keepdims=True))
            return may_be_richer(own, self._design, self._spec, self._span)

    def _cycle_summaries(self, cycle: Cycle, means: Floats, sds: Floats) -> dict[str, Floats]:
        """Take the cosine and the sine as jointly normal. Both arrays end with their sum."""
        (first, second, _), (a, b, both) = means[..., None], sds[..., None]
        correlation = np.clip(((both / a) * (both / b) - a / b - b / a) / 2, -1, 1)
        along = correlation * _ARROWS.real + np.sqrt(1 - correlation**2) * _ARROWS.imag
        points = np.array([first + a * _ARROWS.real, second + b * along])
        found: dict[str, Floats] = {}
        for name, values in cycle.parameters(points, self._design.grid).items():
            found |= zip(
                summaries([name]), describe(values, self._plan.level).values(), strict=True
            )
        return found
