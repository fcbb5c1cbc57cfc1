"""A file's table as columns of text, which know the lines that they came from."""

import difflib
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from longwave._data.time.units import names_years
from longwave._io.tables.cells import Kind, kind_of, parse_number
from longwave._io.tables.decoding import Document
from longwave._io.tables.options import ColumnSpec
from longwave._io.tables.vocabulary import looks_like_unit, simplify, time_role, without_unit
from longwave._support.arrays import Floats

_CELLS_SAMPLED = 60
_TYPE_CODE = re.compile(r"\d+[sdn]|float\d*|int\w*|double|num\w+|units?|-+", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Column:
    """One column's stripped cells. `number` counts from 1; `heading` is empty if it has none."""

    number: int
    heading: str
    name: str
    unit: str
    cells: NDArray[np.object_]

    def __str__(self) -> str:
        return f"column {self.name!r}" if self.heading else f"column {self.number}"

    @property
    def role(self) -> str | None:
        return time_role(self.heading)

    @property
    def is_present(self) -> bool:
        """Whether this is a column at all, and not the trace of a separator at the lines' ends."""
        return bool(self.heading or self.sample or (self.cells != "").any())

    @property
    def measured_in(self) -> str | None:
        """The unit in brackets in the heading, or on the line below it."""
        for text in (self.heading[len(without_unit(self.heading)) :], self.unit):
            unit = text.strip(" ()[]")
            if len(unit) < 20 and looks_like_unit(unit) and not _TYPE_CODE.fullmatch(unit):
                return unit
        return None

    @cached_property
    def sample(self) -> list[str]:
        """Cells from the whole length of the column, leaving out those that mean "no value"."""
        filled = self.cells[self.cells != ""]
        for cells in (filled[:: filled.size // _CELLS_SAMPLED + 1], dict.fromkeys(filled)):
            if sample := [cell for cell in cells if kind_of(cell) is not Kind.MARKER]:
                return sample[: 4 * _CELLS_SAMPLED]
        return []

    @cached_property
    def kind(self) -> Kind:
        """What most cells are. Numbers among a few recurring words, such as "Ice", are numbers."""
        counts = Counter(map(kind_of, self.sample))
        distinct = Counter(map(kind_of, set(self.sample)))
        if distinct[Kind.WORD] and all(re.search(r"[^\W\d]{3}", cell) for cell in self.sample):
            return Kind.WORD if counts[Kind.NUMBER] >= counts[Kind.DATE] else Kind.DATE
        if distinct[Kind.NUMBER] > 2 * distinct[Kind.WORD] > 0 and not counts[Kind.DATE]:
            return Kind.NUMBER
        return max(counts, key=counts.__getitem__, default=Kind.BLANK)

    @cached_property
    def plain_numbers(self) -> Floats:
        """The cells as numbers with no thousands, as times are written; NaN for all else."""
        if self._holds_grouped_years():
            return np.array([_as_grouped_year(cell) for cell in self.cells])
        try:
            numbers = self.cells.astype(np.float64)
        except ValueError:
            parsed = {cell: parse_number(cell.replace(",", "."), ".") for cell in set(self.cells)}
            numbers = np.array([(parsed[cell] or (np.nan,))[0] for cell in self.cells])
        return np.where(np.abs(numbers) < 1e19, numbers, np.nan)

    def _holds_grouped_years(self) -> bool:
        """Spot years that a spreadsheet has formatted as 1,990."""
        years = np.array([_as_grouped_year(cell) for cell in self.sample])
        if years.size == 0 or np.isnan(years).any():
            return False
        in_order = np.all(np.diff(years) >= 0) and 1700 <= years[0] < years[-1] <= 2100
        return names_years(self.heading) or bool(in_order and not self.heading)


@dataclass(frozen=True, eq=False)
class Table:
    """`prose` holds the lines around the table, which may declare codes for missing values."""

    name: str
    columns: list[Column]
    lines: NDArray[np.int64]
    empty_lines: NDArray[np.int64]
    separator: str
    prose: list[str]
    is_sheet: bool = False
    row_word: str = "line"
    notes: list[str] = field(default_factory=list)

    @classmethod
    def from_cells(
        cls,
        document: Document,
        cells: np.ndarray,
        *,
        names: list[str],
        units: list[str],
        lines: NDArray[np.int64],
        empty_lines: NDArray[np.int64],
        separator: str,
        prose: list[str],
        notes: list[str],
        row_word: str | None = None,
    ) -> "Table":
        columns, taken = [], Counter[str]()
        padding = [""] * cells.shape[1]
        for number, (texts, heading, unit) in enumerate(
            zip(cells.T, names + padding, units + padding, strict=False), 1
        ):
            heading = " ".join(heading.split())
            taken[heading] += 1
            name = f"{heading} ({number})" if taken[heading] > 1 else heading
            stripped = np.array(list(map(str.strip, texts)), object)
            columns.append(
                Column(number, heading, name if heading else f"column {number}", unit, stripped)
            )
        row_word = row_word or ("row" if document.is_sheet else "line")
        return cls(
            document.name,
            columns,
            lines,
            empty_lines,
            separator,
            prose,
            document.is_sheet,
            row_word,
            notes,
        )

    def where(self, row: int) -> str:
        return f"{self.row_word} {self.lines[row]}"

    def take(self, rows: Any) -> "Table":
        columns = [replace(column, cells=column.cells[rows]) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def noting(self, note: str) -> "Table":
        return replace(self, notes=[*self.notes, note])

    def find(self, spec: ColumnSpec) -> Column | None:
        """Return the column with this name, in any case, or this number counted from 1."""
        if isinstance(spec, str):
            for tidy in (str.strip, _fold, simplify, lambda name: simplify(without_unit(name))):
                found = [c for c in self.columns if tidy(c.name) == tidy(spec) != ""]
                if len(found) > 1:
                    numbers = " or ".join(str(column.number) for column in found)
                    raise ValueError(f"{spec!r} could be column {numbers}; give its number.")
                if found:
                    return found[0]
        text = str(spec).strip()
        if re.fullmatch(r"\d+(\.0)?", text):
            return next((c for c in self.columns if c.number == float(text)), None)
        return None

    def column(self, spec: ColumnSpec) -> Column:
        """As `find`, but refuse a column that is not there."""
        if column := self.find(spec):
            return column
        count, names = len(self.columns), [c.name for c in self.columns if c.heading]
        advice = f"give a number from 1 to {count}"
        if close := difflib.get_close_matches(str(spec), names, 1) if count > 12 else []:
            advice += f" or a name such as {close[0]!r}"
        elif names:
            advice += f" or one of {list_names(names, 12)}"
        raise ValueError(f"{self.name} has no column {spec!r}; {advice}.")


def list_names(names: list[str], most: int = 6) -> str:
    """Join names with commas, counting those past the first few."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def _as_grouped_year(text: str) -> float:
    return float(text[0] + text[2:]) if re.fullmatch(r"[12][,.]\d{3}", text) else np.nan


def _fold(name: str) -> str:
    return " ".join(name.casefold().split())
