"""A file's table as columns, which know the lines that they came from."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time.source import Source
from longwave._data.time.units import names_years
from longwave._io.tables.cells import Kind, kind_of, parse_number
from longwave._io.tables.options import ColumnSpec
from longwave._io.tables.vocabulary import looks_like_unit, simplify, time_role, without_unit
from longwave._support.arrays import Floats, Integers
from longwave._support.wording import listed

# Gives the stripped text of the cells in some rows.
Spell = Callable[[Integers], np.ndarray]

_TYPE_CODE = re.compile(r"\d+[sdn]|float\d*|int\w*|double|num\w+|units?|-+", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Column:
    """`number` counts from 1, and `heading` is empty if there is none.

    `typed` holds what needs no reading from text: times, or numbers with NaN for the other cells.
    """

    number: int
    heading: str
    name: str
    unit: str
    spell: Spell
    typed: "Floats | pd.Index[Any] | None"
    rows: Integers
    where: Callable[[int], str]
    order: tuple[str, ...] = ()  # Of its categories, if the file gives one.

    def __str__(self) -> str:
        return f"column {self.name!r}" if self.heading else f"column {self.number}"

    @property
    def role(self) -> str | None:
        return time_role(self.heading)

    @property
    def is_present(self) -> bool:
        """Whether this is a column at all, and not the trace of a separator at the lines' ends."""
        return bool(self.heading or self.sample or self.cells.any())

    @property
    def measured_in(self) -> str | None:
        """The unit in brackets in the heading, or on the line below it."""
        texts = (self.heading[len(without_unit(self.heading)) :], self.unit)
        units = [unit for text in texts if len(unit := text.strip(" ()[]")) < 20]
        return next((u for u in units if looks_like_unit(u) and not _TYPE_CODE.fullmatch(u)), None)

    @property
    def source(self) -> Source:
        return Source(str(self), lambda row: self.where(self.rows[row]), is_file=True)

    @cached_property
    def cells(self) -> np.ndarray:
        return self.spell(self.rows)

    @cached_property
    def sample(self) -> list[str]:
        """Cells from the whole length of the column, leaving out those that mean "no value"."""
        filled = [cell for cell in self.spell(self.rows[:: self.rows.size // 2000 + 1]) if cell]
        sample = [c for c in filled[:: len(filled) // 60 + 1] if kind_of(c) is not Kind.MARKER]
        rest = () if sample else dict.fromkeys(self.cells)
        return sample or [c for c in rest if c and kind_of(c) is not Kind.MARKER][:240]

    @cached_property
    def kind(self) -> Kind:
        """What most cells are. Numbers among a few recurring words, such as "Ice", are numbers."""
        if isinstance(self.typed, pd.Index):
            return Kind.DATE
        counts = Counter(map(kind_of, self.sample))
        distinct = Counter(map(kind_of, set(self.sample)))
        if distinct[Kind.WORD] and all(re.search(r"[^\W\d]{3}", cell) for cell in self.sample):
            return Kind.WORD if counts[Kind.NUMBER] >= counts[Kind.DATE] else Kind.DATE
        if distinct[Kind.NUMBER] > 2 * distinct[Kind.WORD] > 0 and not counts[Kind.DATE]:
            return Kind.NUMBER
        return max(counts, key=counts.__getitem__, default=Kind.BLANK)

    @cached_property
    def keys(self) -> "pd.Index[Any]":
        """What tells the rows apart."""
        complete = self.typed is not None and not np.any(pd.isna(self.typed))
        keys: Any = self.typed if complete else self.cells
        index: pd.Index[Any] = pd.Index(keys, dtype=keys.dtype, copy=False)
        return index

    @cached_property
    def plain_numbers(self) -> Floats:
        """The cells as numbers with no thousands, as times are written; NaN for all else."""
        years = [int(c[0] + c[2:]) for c in self.sample if re.fullmatch(r"[12][,.]\d{3}", c)]
        recent = years and years == sorted(years) and 1700 <= years[0] < years[-1] <= 2100
        yearly = names_years(self.heading) or (recent and not self.heading)
        grouped = yearly and len(years) == len(self.sample) > 0  # As a spreadsheet shows 1,990.
        if self.keys.dtype.kind == "f" and not grouped:
            numbers = self.keys.to_numpy()
        else:
            places, texts = pd.factorize(self.cells)
            tidy = (re.sub("[,.]", "" if grouped else ".", text) for text in texts)
            numbers = np.array([(parse_number(text, ".") or (np.nan,))[0] for text in tidy])[places]
        return np.where(np.abs(numbers) < 1e19, numbers, np.nan)

    def cell(self, row: int) -> str:
        return str(self.spell(self.rows[row : row + 1])[0])

    def error(self, row: Any, fault: str, remedy: str) -> ValueError:
        if (cell := self.cell(row)).startswith("="):
            fault, remedy = "is a formula with no result", "recalculate the workbook and save it"
        return self.source.error(cell, row, fault, remedy)


@dataclass(frozen=True, eq=False)
class Table:
    """`notes` grow as it is read. The `prose` around it may declare codes for missing values."""

    name: str
    columns: list[Column]
    notes: list[str] = field(default_factory=list)
    separator: str = ","
    prose: tuple[str, ...] = ()
    is_typed: bool = True  # Its numbers were stored as such, and not as text.
    serial_dates: str = "excel"
    declares_missing: bool = False  # So that no codes are to be looked for.
    lines: Integers | None = None  # Each row's, as the columns' `rows` count them.

    def take(self, kept: Any) -> "Table":
        rows, columns = self.columns[0].rows[kept], self.columns
        typed = [None if each.typed is None else each.typed[kept] for each in columns]
        columns = [replace(c, rows=rows, typed=t) for c, t in zip(columns, typed, strict=True)]
        return replace(self, columns=columns)

    def find(self, spec: ColumnSpec) -> Column | None:
        """Return the column with this name, in any case, or this number counted from 1."""
        ways = (str.strip, _fold, simplify, lambda name: simplify(without_unit(name)))
        for tidy in ways if isinstance(spec, str) else ():
            if len(found := [c for c in self.columns if tidy(c.name) == tidy(str(spec)) != ""]) > 1:
                numbers = " or ".join(str(column.number) for column in found)
                raise ValueError(f"{spec!r} could be column {numbers}; give its number.")
            if found:
                return found[0]
        number = re.fullmatch(r"\s*0*(\d+)(\.0)?\s*", str(spec))
        return next((c for c in self.columns if number and str(c.number) == number[1]), None)

    def column(self, spec: ColumnSpec) -> Column:
        """As `find`, but refuse a column that is not there."""
        if column := self.find(spec):
            return column
        names = [column.name for column in self.columns if column.heading]
        names = difflib.get_close_matches(str(spec), names, 1) * (len(names) > 12) or names
        advice = f"from 1 to {len(self.columns)}"
        advice += f" or a name such as {listed(names, 12)}" * bool(names)
        raise ValueError(f"{self.name} has no column {spec!r}; give a number {advice}.")


def named_columns(
    cells: Sequence[tuple[Spell, Any]],
    names: list[str],
    units: list[str],
    count: int,
    where: Callable[[int], str],
) -> list[Column]:
    """Make columns of `count` rows from their text and their typed values."""
    columns, taken, rows, padding = [], Counter[str](), np.arange(count), [""] * len(cells)
    described = zip(cells, names + padding, units + padding, strict=False)
    for number, (own, text, unit) in enumerate(described, 1):
        taken[heading := " ".join(text.split())] += 1
        name = f"{heading} ({number})" if taken[heading] > 1 else heading
        name = name if heading else f"column {number}"
        columns.append(Column(number, heading, name, unit, *own, rows, where))
    return columns


def as_typed(cells: "pd.Series[Any]") -> "Floats | pd.Index[Any] | None":
    """Return the times of a column that holds nothing else, or else such numbers as it has."""
    if cells.dtype.kind in "iuf":
        return cells.to_numpy(np.float64, na_value=np.nan)
    if cells.dtype == object and all(isinstance(cell, datetime) for cell in cells):
        return pd.DatetimeIndex(cells).round("10ms").as_unit("us")
    if cells.dtype == object:
        return np.array([cell if type(cell) in (int, float) else np.nan for cell in cells], float)
    timed = cells.dtype.kind in "mM" and not cells.hasnans
    return pd.Index(cells.dt.as_unit("us")) if timed else None


def count_repeats(columns: Sequence[Column]) -> int:
    """Count the rows that these columns do not tell from an earlier one."""
    if any(column.keys.is_unique for column in columns):
        return 0
    return int(pd.MultiIndex.from_arrays([column.keys for column in columns]).duplicated().sum())


def _fold(name: str) -> str:
    return " ".join(name.casefold().split())
