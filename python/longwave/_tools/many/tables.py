"""Series as the columns of a table."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._data.attached import Attached
from longwave._data.censoring import Signs, as_signs, censoring, may_carry
from longwave._data.labelled import as_labelled
from longwave._data.values import as_errors, as_values
from longwave._support.arrays import Flags, Floats, Integers
from longwave._tools.many.plan import Plan, summaries
from longwave._tools.many.results import attributes, named_results
from longwave._tools.many.running import Report, fit_block


class Table:
    """A DataFrame, a dict of columns or an array, with time down the rows."""

    is_lazy = False

    def __init__(self, Y: Any, sigma: object, censored: object, exposure: object) -> None:
        Y = as_labelled(Y)
        if np.ndim(Y) == 0 and not isinstance(Y, Mapping):
            raise ValueError(
                f"Y must be a table, an array or an xarray DataArray, not {type(Y).__name__}."
            )
        self._frame = Y if isinstance(Y, pd.DataFrame) else pd.DataFrame(Y, copy=False)
        self.labels = (
            self._frame.index if isinstance(Y, pd.DataFrame | pd.Series | Mapping) else None
        )
        self.length, self.count = self._frame.shape
        self.names = self._frame.columns
        self.attached = Attached.of(Y)
        # The columns of a dict may come from different files.
        self.apart = {k: Attached.of(v) for k, v in Y.items()} if isinstance(Y, Mapping) else {}
        if self.apart:
            self.attached = Attached.shared(self.apart)
        self._values = _numbers(self._frame, "Y")
        self._sigma, self._exposure = self._sizes(sigma, "sigma"), self._sizes(exposure, "exposure")
        self._censored = None if censored is False else self._signs(Y, as_labelled(censored))

    def sample(self, places: NDArray[np.intp]) -> NDArray[Any]:
        return np.asarray(self._values[places])

    def series(self, place: int) -> tuple[Floats, Floats | None, Signs | None, Floats | None]:
        """Return one series' values, known errors, signs and exposure."""
        sigma, exposure = (
            None if own is None else np.broadcast_to(own, self._values.shape)[place]
            for own in (self._sigma, self._exposure)
        )
        signs = None if self._censored is None else self._censored[place]
        return np.asarray(self._values[place], float), sigma, signs, exposure

    def find(self, key: Hashable) -> Flags:
        """Flag the series of this name, which may be given as text."""
        names = self._frame.columns
        found = np.zeros(self.count, bool)
        if key in names:
            found[names.get_loc(key)] = True
            return found
        return np.asarray(names.map(str) == key)

    def fit(
        self, plan: Plan, steps: Integers | None, fdr: float, report: Report | None
    ) -> pd.DataFrame:
        rows = fit_block(
            self._values,
            self._sigma,
            steps,
            self._censored,
            self._exposure,
            plan=plan,
            report=report,
        )
        return as_table(rows, self._frame.columns, plan, fdr)

    def _signs(self, Y: Any, given: Any) -> Signs | None:
        """Return (series, times): those `given`, and for other columns those that they carry."""
        frame, own = self._frame, dict(Y) if isinstance(Y, Mapping) else {}
        if isinstance(Y, pd.Series):
            own = {frame.columns[0]: Y}
        if given is not None and not isinstance(given, Mapping | pd.DataFrame):
            if self.count == 1 and np.ndim(given) == 1:
                return self._signs(Y, {frame.columns[0]: given})
            return as_signs(given, frame.shape).T
        if given is None and not any(map(may_carry, [Y, *own.values()])):
            return None
        given = {} if given is None else given
        if unknown := [key for key in given if key not in frame.columns]:
            raise ValueError(f"censored names {unknown[0]!r}, which is not a series of Y.")
        signs = np.zeros(self._values.shape, np.int8)
        for place, (key, column) in enumerate(frame.items()):
            read = own[key].reindex(frame.index) if may_carry(own.get(key)) else column
            if (found := censoring(read, given.get(key), self._values[place])) is not None:
                signs[place] = found
        return signs

    def _sizes(self, given: Any, name: str) -> NDArray[Any] | None:
        """Return `sigma` or `exposure`, by time or as (series, times)."""
        if (given := as_labelled(given)) is None:
            return None
        if isinstance(given, Mapping):
            given = pd.DataFrame(given)
        if np.ndim(given) < 2:
            return shared_sizes(given, self.length, self.labels, name)
        if isinstance(given, pd.DataFrame) and self.labels is not None:
            if not (given.index.equals(self.labels) and given.columns.equals(self._frame.columns)):
                raise ValueError(f"{name} must have the index and columns of Y, in the same order.")
        elif np.shape(given) != self._frame.shape:
            raise ValueError(
                f"{name} has shape {np.shape(given)}; give it Y's, {self._frame.shape}."
            )
        return _numbers(pd.DataFrame(given), name)


def as_table(rows: Floats, names: "pd.Index[Any]", plan: Plan, fdr: float) -> pd.DataFrame:
    """Name the `plan.columns` of some series."""

    def times(places: Floats) -> Any:
        labels = pd.Series(plan.rows.grid.index)
        return labels.reindex(np.nan_to_num(places, nan=-1).astype(int)).array

    named = named_results(dict(zip(plan.columns, rows.T, strict=True)), plan, fdr, times)
    for name in summaries(plan.own_parameters) + plan.found_shapes:
        if np.isnan(named[name]).all():
            del named[name]
    table = pd.DataFrame(named, index=names)
    if table.index.names == [None]:
        table.index = table.index.rename("series")
    table.attrs.update(attributes(plan, fdr))
    return table


def shared_sizes(given: object, length: int, labels: "pd.Index[Any] | None", name: str) -> Floats:
    sizes = as_errors(given, length, labels, name)
    if (sizes < 0).any() or not np.isfinite(sizes).any():
        kind = "standard deviations" if name == "sigma" else "numbers"
        raise ValueError(f"{name} must hold {kind} of zero or more; correct it.")
    return sizes


def _numbers(frame: pd.DataFrame, name: str) -> NDArray[Any]:
    """Return (series, times), without a copy where the frame is one block of floats."""
    if all(isinstance(dtype, np.dtype) and dtype.kind == "f" for dtype in frame.dtypes.unique()):
        return frame.to_numpy().T
    return np.array(
        [
            column.to_numpy(dtype=float, na_value=np.nan)
            if column.dtype.kind in "biuf"
            else as_values(column, f"{name} column {key!r}")
            for key, column in frame.items()
        ]
    )
