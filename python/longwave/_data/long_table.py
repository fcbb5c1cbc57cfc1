"""A table with a row for each site and time, parted into its sites."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd

from longwave._data.attached import Attached
from longwave._data.censoring import as_signs, censoring
from longwave._data.faults import UnfitError
from longwave._data.frames import as_pandas
from longwave._data.labelled import is_positional
from longwave._data.time.coercion import as_index
from longwave._data.time.source import Source
from longwave._data.values import as_values
from longwave._support.advice import shown
from longwave._support.arrays import Floats
from longwave._support.checks import as_list
from longwave._support.wording import listed, quoted

_TIME_NAMES = ("time", "date", "dates", "datetime", "timestamp", "year", "t")
_MOST_NOTES = 4


@dataclass(frozen=True)
class Site:
    """`y` is indexed by time, and the rest have its rows. `steps` is None if none is given."""

    name: Hashable
    y: "pd.Series[float]"
    X: Any
    sigma: Any
    censored: Any
    exposure: Any
    steps: list[object] | None

    @property
    def values(self) -> Floats:
        return np.asarray(self.y, np.float64)

    @property
    def count(self) -> int:
        return int(self.y.count())

    def steps_option(self, column: str) -> dict[str, list[object]] | None:
        """Return the steps as those of one column, which need not all lie within its record."""
        return {column: self.steps} if self.steps else None

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except UnfitError:
            raise
        except ValueError as error:
            raise ValueError(f"At site {self.name!r}: {error}") from None


@dataclass(frozen=True)
class LongTable:
    """The sites in order of first appearance. `quantity` names what was measured."""

    sites: list[Site]
    names: "pd.Index[Any]"
    quantity: Hashable = None
    # As they were given, but by site.
    coordinates: Any = None
    attached: Attached = field(default_factory=Attached)

    @classmethod
    def of(cls, Y: object, given: Mapping[str, Any]) -> Self:
        """`given` holds `by`, and any of the options that name columns or have an entry a row."""
        rows = _Columns(Y)
        labels = pd.Index(rows.column("by", given["by"]))
        if labels.hasnans:
            row = int(np.argmax(labels.isna())) + 1
            raise ValueError(f"by is missing in row {row:,}; give every row its site.")
        own = {
            name: rows.column(name, given.get(name), may_be_shared=True)
            for name in ("sigma", "censored", "exposure")
        }
        X, coordinates = rows.table(given.get("X")), given.get("coordinates")
        if coordinates is not None and (_are_names(coordinates) or rows.is_by_row(coordinates)):
            coordinates = rows.table(coordinates)
        times = rows.times(given.get("time"), labels)
        column = rows.values(given.get("y"))
        values = as_values(column, f"Y column {column.name!r}")
        flags = own["censored"]
        if flags is None:
            signs = censoring(column, None, values)
        else:
            signs = None if flags is False else as_signs(flags, values.shape)
        own["censored"] = False if signs is None else np.array(["", ">", "<"])[signs]

        places, names = labels.factorize()
        steps = steps_by_site(given.get("steps"), names)
        # A row without a value matters only for covariates that act later.
        kept = np.flatnonzero(~np.isnan(values) | bool(given.get("lags")))
        groups, sites = pd.Series(kept).groupby(places[kept]).indices, []
        for place, name in enumerate(names):
            at = kept[groups.get(place, [])]
            y = pd.Series(values[at], times[at], name=name)
            y.attrs = {key: value for key, value in rows.attrs.items() if key == "time_format"}
            parts = {k: np.asarray(v)[at] if np.ndim(v) else v for k, v in own.items()}
            covariates = X.iloc[at].set_axis(y.index) if rows.is_by_row(X) else X
            sites.append(Site(name, y, covariates, **parts, steps=steps[place]))
        names = pd.Index(list(names), name=labels.name or "site")
        if coordinates is not None and rows.is_by_row(coordinates):
            coordinates = coordinates.groupby(places).first().set_axis(names)
        return cls(sites, names, column.name, coordinates, Attached.of(Y))

    def none_fitted(self, statuses: Sequence[str]) -> ValueError:
        counts = [f"{count:,} {status}" for status, count in Counter(statuses).most_common()]
        return ValueError(
            f"Too few of the {len(self.sites):,} sites can be fitted ({listed(counts)}); check "
            "which columns are the sites, the times and the values."
        )


def steps_by_site(steps: object, names: "pd.Index[Any]") -> list[list[object] | None]:
    """Return each site's, from those of all or from a mapping by name, which may be text."""
    if not isinstance(steps, Mapping):
        times = [time for time in as_list(steps) if str(time).strip().lower() != "none"]
        return [times or None] * len(names)
    by_text = {str(name): as_list(times) for name, times in steps.items()}
    if unknown := by_text.keys() - set(map(str, names)):
        raise ValueError(f"steps names {min(unknown)!r}, which is not a site; correct it.")
    return [by_text.get(str(name)) for name in names]


def by_site(notes: Mapping[Any, Sequence[str]]) -> Iterator[str]:
    """Yield a few of the sites' sentences, each once, with the sites that it is about."""
    sites: dict[str, list[object]] = {}
    for name, own in notes.items():
        for sentence in own:
            sites.setdefault(sentence, []).append(name)
    ordered = sorted(sites, key=lambda sentence: -len(sites[sentence]))
    for sentence in ordered[:_MOST_NOTES]:
        is_general = len(sites[sentence]) == len(notes)
        yield sentence if is_general else f"At {quoted(sites[sentence], 3)}: {sentence}"
    if rest := dict.fromkeys(name for own in ordered[_MOST_NOTES:] for name in sites[own]):
        yield f"There are further remarks on {quoted(rest, 6)}; look at such a site by itself."


class _Columns:
    """A table whose columns and index levels are taken for one role after another."""

    def __init__(self, Y: object) -> None:
        frame = as_pandas(Y, indexed=False)
        if not isinstance(frame, pd.DataFrame | pd.Series | Mapping):
            raise ValueError(f"With by, Y must be a table with names, not {type(Y).__name__}.")
        self._frame = frame if isinstance(frame, pd.DataFrame) else pd.DataFrame(frame)
        if self._frame.columns.has_duplicates or self._frame.empty:
            raise ValueError("Y must have rows, and columns of different names; correct it.")
        self.attrs = getattr(frame, "attrs", {})
        self._taken: set[Hashable] = set()

    def column(self, role: str, given: Any, *, may_be_shared: bool = False) -> Any:
        frame, given = self._frame, as_pandas(given, indexed=False)
        if given is None or (may_be_shared and not isinstance(given, str) and not np.ndim(given)):
            return given
        if np.ndim(given) == 0:
            self._taken.add(given)
            if given in frame.columns:
                return frame[given]
            if given in frame.index.names:
                return frame.index.get_level_values(given)
            raise ValueError(
                f"{role} names {shown(given)}, which is not a column of Y; give one of "
                f"{quoted(frame.columns)}."
            )
        if np.shape(given) != (len(frame),):
            raise ValueError(f"{role} must name a column of Y, or have its {len(frame):,} rows.")
        if isinstance(given, pd.Series):
            self._taken.add(given.name)
            return self._in_order(given, role)
        return given

    def table(self, given: Any) -> Any:
        """Return named columns, or a table with an entry a row; any other is left as it is."""
        given = as_pandas(given, indexed=False)
        names = [given] if isinstance(given, str) else given
        if _are_names(names):
            found = {name: self.column("X or coordinates", name) for name in names}
            return pd.DataFrame({name: own.array for name, own in found.items()}, self._frame.index)
        if given is None:
            return None
        is_labelled = isinstance(given, pd.DataFrame | pd.Series)
        table = pd.DataFrame(given)
        if table.columns.dtype.kind == "i":
            table = table.rename(columns=lambda place: f"x{place + 1}")
        if len(table) != len(self._frame):
            return table
        self._taken.update(table.columns)
        if is_labelled and not is_positional(table.index):
            table = self._in_order(table, "X")
        return table.set_axis(self._frame.index)

    def is_by_row(self, table: object) -> bool:
        return isinstance(table, pd.DataFrame) and table.index.equals(self._frame.index)

    def times(self, given: object, sites: "pd.Index[Any]") -> "pd.Index[Any]":
        frame = self._frame
        free = [name for name in (*frame.columns, *frame.index.names) if name not in self._taken]
        if given is None:
            dated = [n for n in free if n in frame.columns and _is_dated(frame[n].dtype)]
            found = dated or [name for name in free if str(name).lower() in _TIME_NAMES]
            levels = [name for name in frame.index.names if name in free and name is not None]
            if len(found := found or levels) == 1:
                given = found[0]
            elif not found and frame.index.nlevels == 1 and _are_times(frame.index, sites):
                given = frame.index
            else:
                raise ValueError("It is unclear which column of Y holds the times; give `time=`.")
        times = self.column("time", given)
        return as_index(times, Source(), [], self.attrs.get("time_format"))[0]

    def values(self, given: Hashable) -> "pd.Series[Any]":
        frame = self._frame
        if given is None:
            free = [name for name in frame.columns if name not in self._taken]
            found = [name for name in free if frame[name].dtype.kind in "biuf"] or free
            if len(found) != 1:
                among = f"could be {quoted(found)}" if found else "are in no column that is left"
                raise ValueError(f"The values of Y {among}; name their column with `y=`.")
            given = found[0]
        column = self.column("y", given)
        return column if isinstance(column, pd.Series) else pd.Series(column)

    def _in_order(self, labelled: Any, role: str) -> Any:
        index = self._frame.index
        if labelled.index.equals(index) or is_positional(labelled.index):
            return labelled
        if not (index.is_unique and labelled.index.is_unique and index.isin(labelled.index).all()):
            raise ValueError(f"The index of {role} differs from that of Y; make it a column of Y.")
        return labelled.reindex(index)


def _are_names(given: object) -> bool:
    return isinstance(given, list | tuple) and {type(name) for name in given} == {str}


def _is_dated(dtype: Any) -> bool:
    return dtype.kind == "M" or isinstance(dtype, pd.PeriodDtype)


def _are_times(index: "pd.Index[Any]", sites: "pd.Index[Any]") -> bool:
    """Whole numbers are times, and not row numbers, if the sites have them in common."""
    if index.dtype.kind not in "iu":
        return True
    return index.has_duplicates and not pd.MultiIndex.from_arrays([sites, index]).has_duplicates
