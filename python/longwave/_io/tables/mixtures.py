"""Refuses rows that are not one series, naming what tells them apart and the option for it."""

import re

import numpy as np
import pandas as pd

from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.table import Column, Table, count_repeats
from longwave._io.tables.time_columns import TimeColumns
from longwave._io.tables.vocabulary import names_label, names_quantity, names_site
from longwave._support.limits import MIN_POINTS
from longwave._support.wording import quoted


def second_table(name: str, first: int, last: int, following: int) -> ValueError:
    return ValueError(
        f"{name} holds a second table, from line {following}; set {option('lines')} to "
        f"{first}-{last} for the first, or to {following}- for the second."
    )


def refuse_mixed_periods(table: Table, time: TimeColumns) -> None:
    """Statistical offices list years, quarters and months under one heading."""
    column = time.columns[0]
    if len(time.columns) > 1 or column.typed is not None or table.lines is None:
        return
    kinds = np.array([_period(cell) for cell in column.spell(column.rows[:5000])])
    counts = pd.Series(kinds[kinds != ""]).value_counts()
    if len(counts := counts[counts > 2]) < 2:
        return
    rows = np.flatnonzero([_period(cell) == counts.index[0] for cell in column.cells])
    (first, last), top = table.lines[column.rows[rows[[0, -1]]]], int(rows[0])
    remedy = f"set {option('lines')} to {first}-{last}"
    if np.ptp(rows) >= rows.size:
        remedy = f"sort the rows by kind and set {option('lines')}"
        for other in table.columns:
            if np.array_equal(np.flatnonzero(other.cells == other.cell(top)), rows):
                remedy = _keep(other, other.cell(top))
    raise ValueError(
        f"The times in {column} mix {' with '.join(counts.index)}; to read the {counts.index[0]}, "
        f"{remedy}."
    )


def refuse_several_series(
    table: Table, time: TimeColumns, times: pd.Index, options: ReadOptions
) -> None:
    """Different quantities or units are never averaged, and different sites only on request."""
    repeated = times.duplicated()
    if not (repeated.any() or options.every is not None):
        return
    others = [c for c in table.columns if c not in time.columns and c.kind is not Kind.BLANK]
    for column in (c for c in others if names_quantity(c.heading) and c.kind is not Kind.NUMBER):
        if len(labels := _labels(column)) > 1:
            raise ValueError(
                f"The rows differ in {column} ({quoted(labels, 4)}), so they cannot be averaged; "
                f"{_keep(column, labels[0])}."
            )
    if key := _telling_apart(others, time, int(repeated.sum())):
        said = f"{key} tells several series apart ({quoted(labels := _labels(key), 4)})"
        if options.repeats is None:
            cause = "Each time is repeated, as" if options.every is None else "Before averaging,"
            raise ValueError(
                f"{cause} {said}; {_keep(key, labels[0])}, or set {option('repeats')} to mean "
                "to pool them."
            )
        table.notes.append(f"The rows were pooled, though {said}.")
    elif table.lines is not None and repeated.any() and options.repeats is None:
        row, lines = int(repeated.argmax()), table.lines[time.columns[0].rows]
        again = repeated[row : row + MIN_POINTS]
        if lines[row] > lines[row - 1] + 1 and again.size == MIN_POINTS and again.all():
            raise second_table(table.name, 1, lines[row - 1], lines[row - 1] + 1)


def refuse_runs_of_years(table: Table, time: TimeColumns, times: pd.Index) -> None:
    """Tree rings come ten years to a line, under no heading or under 0 to 9."""
    later = [c for c in table.columns[time.columns[0].number :] if c.kind is Kind.NUMBER]
    unnamed = all(c.heading in ("", str(at)) for at, c in enumerate(later))
    counted = times.dtype.kind == "i" and len(times) > 1 and len(later) >= 5
    if counted and unnamed and np.median(np.diff(times)) == len(later):
        raise ValueError(
            f"Each line of {table.name} seems to hold {len(later)} successive values; write one "
            "to a line, or name a column with `column=` to read it alone."
        )


def _telling_apart(others: list[Column], time: TimeColumns, repeats: int) -> Column | None:
    """Return a column that is named as a site's, or under whose labels the times start again."""
    for column in others:
        named = names_site(column.heading)
        named &= column.kind is not Kind.NUMBER or all(map(str.isdecimal, column.sample))
        label = column.kind is Kind.WORD and not names_label(column.heading)
        if not (named or (label and 4 * repeats > column.rows.size)):
            continue
        few = column.keys.nunique() > 1 and 1 < len(_labels(column)) <= column.rows.size / 2
        if few and (named or count_repeats([*time.columns, column]) < 0.9 * repeats):
            return column
    return None


def _labels(column: Column) -> list[str]:
    return list({cell.casefold(): cell for cell in pd.unique(column.cells) if cell}.values())


def _keep(column: Column, label: str) -> str:
    return f"set {option('where')} to {f'{column.heading or column.number}={label}'!r}"


def _period(cell: str) -> str:
    if kind_of(cell) is not Kind.DATE:
        return "years" if re.fullmatch(r"\d{4}", cell) else ""
    return "quarters" if re.search(r"[Qq][1-4]", cell) else "months or days"
