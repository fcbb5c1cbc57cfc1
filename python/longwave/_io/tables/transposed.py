"""Tables whose times run across the top, with one series in each row."""

import re

import numpy as np

from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.decoding import Document
from longwave._io.tables.splitting import split
from longwave._io.tables.table import Table


def find_times_across(sample: list[str], separator: str) -> tuple[int, int] | None:
    """Return the row and first column of times that run across the top, if they do."""
    for rank, line in enumerate(sample[:12]):
        row = split(line.rstrip(separator), separator)
        timed = [
            kind_of(c) is Kind.DATE or bool(re.fullmatch(r"(1[5-9]|2[01])\d\d", c)) for c in row
        ]
        first = len(row) - [*reversed(timed), False].index(False)
        times = row[first:]
        if len(times) >= 16 and rank + 1 < len(sample) and len(set(times)) == len(times):
            years = [int(cell) for cell in times if cell.isdigit()]
            dated_rows = kind_of(split(sample[rank + 1], separator)[0]) is Kind.DATE
            if not dated_rows and len(set(np.diff(years))) <= 1:
                return rank, first
    return None


def transpose(rows: list[list[str]], first: int, document: Document, separator: str) -> Table:
    """Return the table with times running down; they start at column `first` of the first row."""
    width = max(at for at, cell in enumerate(rows[0]) if cell) + 1
    rows = [(row + [""] * width)[:width] for row in rows if any(row[first:])]
    return Table.from_cells(
        document,
        np.array([row[first:] for row in rows], object).T,
        names=["year" if rows[0][first].isdigit() else "date"]
        + [row[0] if first else "" for row in rows[1:]],
        units=[],
        lines=np.arange(first + 1, width + 1),
        empty_lines=np.zeros(0, np.int64),
        separator=separator,
        prose=[],
        notes=[*document.notes, "Times run across the top, so each row was read as a series."],
        row_word="column",
    )
