"""Turns rows of numbers into named results, and finds the series that stand out."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._data.faults import Status
from longwave._support.arrays import Floats
from longwave._tools.many.contrast import spelled
from longwave._tools.many.plan import (
    CHANGE_KINDS,
    CHANGE_TIMES,
    COUNTS,
    ENGINES,
    FAMILY_NAMES,
    Plan,
)

_LABELS = np.array([status.label for status in Status])


def q_values(p: Floats) -> Floats:
    """Return Benjamini and Hochberg's adjusted probabilities. NaN is not counted as a test."""
    q, count = np.full(p.size, np.nan), np.count_nonzero(~np.isnan(p))
    falling = np.argsort(p, axis=None)[:count][::-1]
    q[falling] = np.minimum.accumulate(p.ravel()[falling] * count / np.arange(count, 0, -1))
    return q.reshape(p.shape)


def named_results(
    columns: dict[str, Any], plan: Plan, fdr: float, times: Callable[[Floats], Any]
) -> dict[str, Any]:
    """Finish `plan.columns`, given as NumPy or Dask arrays.

    `times` labels places on the grid, or NaN.
    """
    codes = columns.pop("status")
    named = {"status": _by_chunk(partial(_labels, _LABELS), codes)}
    for name in reversed(plan.tested):
        p = columns.pop(f"{name}_p")
        q = _discoveries(p, codes == Status.OK)
        named.setdefault("stands_out", q <= fdr)
        named |= {f"{name}_p": p, f"{name}_q": q}
    named |= columns
    for name, labels in (("family", FAMILY_NAMES), ("engine", ENGINES)):
        named[name] = _by_chunk(partial(_labels, np.array(labels)), named[name])
    if plan.has_changes:
        named["change_kind"] = _by_chunk(
            partial(_labels, np.array(CHANGE_KINDS)), named["change_kind"]
        )
        named |= {name: _by_chunk(times, named[name]) for name in CHANGE_TIMES}
    for count in COUNTS:
        named[count] = named[count].astype(np.int32)
    if not plan.spec.robust:
        del named["n_outliers"]
    return named


def unfitted(status: Status, count: int) -> pd.DataFrame:
    """Return the row of a site with `count` values that could not be fitted."""
    return pd.DataFrame({"status": [status.label], "n_observed": count})


def stacked(
    rows: Sequence[pd.DataFrame], names: "pd.Index[Any]", attrs: Mapping[Any, Any]
) -> pd.DataFrame:
    """Join the results of sites that were described one by one, and find those that stand out."""
    order = dict.fromkeys(name for row in sorted(rows, key=lambda r: -r.shape[1]) for name in row)
    table = pd.DataFrame([row.iloc[0].dropna().to_dict() for row in rows], names, list(order))
    for name in (name for name in ("slope", "test") if f"{name}_p" in order):
        p = table[f"{name}_p"].to_numpy(float)
        table[f"{name}_q"] = _discoveries(p, table["status"].to_numpy() == Status.OK.label)
    if "stands_out" in table:
        table["stands_out"] = table["test_q" if "test_q" in table else "slope_q"] <= attrs["fdr"]
    for count in order.keys() & COUNTS:
        table[count] = table[count].fillna(0).astype(np.int32)
    table = table.fillna({"change_kind": CHANGE_KINDS[0], "engine": ENGINES[0]})
    table.attrs.update(attrs)
    return table


def _discoveries(p: Any, is_ok: Any) -> Any:
    """A fit that cannot be relied on still counts as a test, but is no evidence."""
    return _at_once(q_values, np.where(is_ok | np.isnan(p), p, 1))


def attributes(plan: Plan, fdr: float) -> dict[str, Any]:
    asked = {"transform": plan.spec.transform, "test": plan.test and spelled(plan.test)}
    return {
        "trend": plan.spec.trend,
        "noise": str(plan.spec.noise),
        "time_unit": plan.rows.grid.unit,
        "level": plan.level,
        "fdr": fdr,
        "seed": plan.sampling.seed,
    } | {name: value for name, value in asked.items() if value}


def slope_units(attrs: Mapping[Any, Any], units: str = "") -> str:
    """Return words such as "K per year", given a result's attributes and its series' `units`."""
    own = "natural logarithms" if "transform" in attrs else units
    return f"{own} per {attrs['time_unit']}".strip()


def _labels(labels: NDArray[np.str_], codes: Floats) -> NDArray[np.str_]:
    return labels[np.nan_to_num(codes).astype(np.intp)]


def _by_chunk(function: Callable[[Floats], Any], values: Any) -> Any:
    if isinstance(values, np.ndarray):
        return function(values)
    return values.map_blocks(function, meta=function(np.empty((0,) * values.ndim)))


def _at_once(function: Callable[[Floats], Floats], values: Any) -> Any:
    """Lazy values meet in one chunk, of eight bytes for each series."""
    if isinstance(values, np.ndarray):
        return function(values)
    return _by_chunk(function, values.rechunk(-1)).rechunk(values.chunks)
