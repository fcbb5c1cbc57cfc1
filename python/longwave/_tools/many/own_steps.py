"""Steps of each series' own, from the option `steps` as a mapping or from its own file."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from longwave._data.attached import Attached, Events
from longwave._data.series import Rows
from longwave._data.time import TimeGrid
from longwave._model.spec import Spec
from longwave._model.terms import Step
from longwave._support.arrays import Flags, Integers
from longwave._support.checks import as_list

# Each step has four columns in every series' row.
_MOST_SIZES = 2**26


def listed_apart(
    each: Mapping[Any, Attached], shared: Events, spec: Spec, rows: Rows
) -> dict[Any, tuple[float, ...]]:
    """Return the steps that only some series' files list."""
    steps = {}
    for key, attached in each.items():
        for name, times in attached.events_on(rows.grid, rows.positions, rows.labels).items():
            if name in shared or getattr(spec, name) == ():
                continue
            if name != "steps":
                raise ValueError(
                    f"The file of {key!r} lists {name} that others do not, but the series share "
                    f'theirs; fit it alone, or set {name} to "none".'
                )
            steps[key] = times
    return steps


def parse_own_steps(
    given: Mapping[Any, object], grid: TimeGrid, count: int, find: Callable[[Hashable], Flags]
) -> tuple[tuple[tuple[Step, ...], ...], Integers]:
    """Return the distinct sets of steps, the empty one first, and which each series has."""
    sets: dict[tuple[Step, ...], int] = {(): 0}
    chosen = np.zeros(count, np.int64)
    for key, times in given.items():
        if not (named := find(key)).any():
            raise ValueError(f"steps names {key!r}, which is not a series of Y; correct it.")
        steps = tuple(Step.at(time, grid) for time in as_list(times))
        chosen[named] = sets.setdefault(steps, len(sets))
    if (distinct := len({step for steps in sets for step in steps})) * count > _MOST_SIZES:
        raise ValueError(
            f"{distinct:,} different steps for {count:,} series make too large a table of "
            "results; fit the series in several groups."
        )
    return tuple(sets), chosen
