"""Finds the table in a file: where it starts and ends, and what its columns are called."""

import re
from itertools import islice, pairwise

import numpy as np

from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.decoding import Document
from longwave._io.tables.header import find_header
from longwave._io.tables.options import BLANK, ReadOptions
from longwave._io.tables.shape import Shape, find_shape
from longwave._io.tables.splitting import (
    find_separator,
    is_comment,
    join_quoted,
    realign,
    split,
    split_all,
)
from longwave._io.tables.table import Table
from longwave._io.tables.transposed import find_times_across, transpose

_SAMPLE_LINES = 1000
_SAMPLE_CHARACTERS = 300_000
_SUMMARY_ROW = re.compile(r"(grand |sub)?total|sum|mean|average|median|min|max|count|std", re.I)


def find_table(document: Document, options: ReadOptions) -> Table:
    """Return the document's table as cells of text."""
    first, last = options.line_range()
    lines = join_quoted([""] * (first - 1) + document.lines[first - 1 : last])
    content = [at for at, line in enumerate(lines) if line.strip() and not _is_comment(line)]
    sample = _sample(lines, content)
    if not any(re.search(r"\d", line) for line in sample):
        raise _no_table(document)
    separator = "\t" if document.is_sheet else options.separator_character()
    separator = separator or find_separator(sample, options.decimal)
    if turned := find_times_across(sample, separator):
        rows = [split(lines[at], separator) for at in content[turned[0] :]]
        return transpose(rows, turned[1], document, separator)
    shape = find_shape(sample, separator)
    if shape is None:
        raise _no_table(document)
    start, stop = _extent(lines, content, shape)
    above, below = lines[: content[start]], lines[content[stop - 1] + 1 :]
    names, units = find_header(above, separator, shape.kinds)
    body, asides = _without_asides(lines, content[start:stop], shape, names)
    cells = _cells(lines, body, shape, max(len(names), shape.width))

    notes = list(document.notes)
    edges = [
        at
        for at in content[max(start - 1, 0) : start] + content[stop : stop + 1]
        if shape.holds_values(lines[at])
        and shape.cells(lines[at]) != names
        and not _is_numbered_header(shape.cells(lines[at]), shape)
    ]
    if skipped := sorted(asides + edges):
        more = f" and {len(skipped) - 1:,} more" if len(skipped) > 1 else ""
        notes.append(
            f"Line {skipped[0] + 1} ({lines[skipped[0]].strip()[:50]!r}){more} did not look like "
            "data and was skipped."
        )
    empty = [at + 1 for at in range(body[0], body[-1]) if not lines[at].strip()]
    return Table.from_cells(
        document,
        cells,
        names=names,
        units=units,
        lines=np.array(body) + 1,
        empty_lines=np.array(empty, np.int64),
        separator=separator,
        prose=above[-500:] + below[:100],
        notes=notes,
    )


def _is_comment(line: str) -> bool:
    return not line[0].isdigit() and is_comment(line)


def _no_table(document: Document) -> ValueError:
    return ValueError(
        f"{document.name} has no rows of numbers; give a table with one row for each time."
    )


def _sample(lines: list[str], content: list[int]) -> list[str]:
    sample, size = [], 0
    for at in content[:_SAMPLE_LINES]:
        sample.append(lines[at])
        size += len(lines[at])
        if size > _SAMPLE_CHARACTERS and len(sample) >= 12:
            break
    return sample


def _extent(lines: list[str], content: list[int], shape: Shape) -> tuple[int, int]:
    """Return the range of `content` that holds the data."""
    typical = (rank for rank, at in enumerate(content) if shape.is_typical(lines[at]))
    leading = list(islice(typical, 4))
    if not leading:
        return 0, len(content)
    start = leading[0]
    # A few numbers above the header, such as a station's position, are not data.
    for before, after in pairwise(leading):
        between = [lines[at] for at in content[before + 1 : after]]
        headers = [line for line in between if not shape.could_be_data(line)]
        above = [lines[at] for at in content[:start]]
        early, late = (
            find_header(each, shape.separator, shape.kinds)[0] for each in (above, headers)
        )
        if len(shape.kinds) > 1 and late and not early:
            start = after
    while start and shape.could_be_data(line := lines[content[start - 1]]):
        if _is_numbered_header(shape.cells(line), shape):
            break
        start -= 1
    if start + 1 < len(content) and _is_numbered_header(shape.cells(lines[content[start]]), shape):
        start += 1
    stop = next(
        rank + 1 for rank in reversed(range(len(content))) if shape.is_typical(lines[content[rank]])
    )
    for at in content[stop:]:
        if not (shape.could_be_data(lines[at]) or shape.is_typical(lines[at], with_remarks=True)):
            break
        stop += 1
    return start, max(stop, start + 1)


def _is_numbered_header(row: list[str], shape: Shape) -> bool:
    """Spot the first and last year above a year-by-month table, and names such as 0, 1, 2."""
    cells = [cell for cell in row if cell]
    if len(cells) == 2 and len(shape.kinds) > 12:
        return all(re.fullmatch(r"\d{4}", cell) for cell in cells)
    return len(row) > 3 and row == [str(number) for number in range(len(row))]


def _without_asides(
    lines: list[str], block: list[int], shape: Shape, names: list[str]
) -> tuple[list[int], list[int]]:
    """Take repeated headers, rules, subtotals and remarks out of the data; return those to note."""
    gap = re.escape(shape.separator)
    before, cell = (
        (r"\s*(?:\S+\s+)", r"\S")
        if shape.separator == BLANK
        else (f"(?:[^{gap}]*{gap})", f"[^{gap}]")
    )
    has_digit = re.compile(rf"{before}{{{shape.key}}}{cell}{{0,12}}?\d").match
    body, asides = [], []
    for at in block:
        line = lines[at]
        if not has_digit(line) or (shape.key == 0 and line[0].isalpha()):
            row = shape.cells(line)
            if row == names or re.fullmatch(r"[-=_+| ]{5,}", line):
                continue
            key = row[shape.key] if shape.key < len(row) else ""
            wordy = kind_of(key) is Kind.WORD or (not key and Kind.WORD in map(kind_of, row))
            remark = wordy and not shape.holds_values(line) and len(shape.kinds) > 1
            if remark or _SUMMARY_ROW.fullmatch(key):
                asides.append(at)
                continue
        body.append(at)
    return body or block, asides


def _cells(lines: list[str], body: list[int], shape: Shape, width: int) -> np.ndarray:
    texts = [lines[at] for at in body]
    cells = split_all(texts, shape.separator)
    beyond = cells[:, width:] != ""
    for rank in np.flatnonzero(beyond.any(axis=1)):
        extra = next(cell.strip() for cell in [*cells[rank, width:][beyond[rank]], ""])
        if kind_of(extra) is Kind.NUMBER:
            raise ValueError(
                f"Line {body[rank] + 1} has more cells than the table's {width} "
                f"({texts[rank].strip()[:60]!r}); correct it, or choose the table's lines with "
                f"{option('lines')}."
            )
    cells = cells[:, :width]
    if shape.separator == BLANK:
        _restore_blanks(cells[:, : len(shape.kinds)], texts, body, shape)
    return cells


def _restore_blanks(cells: np.ndarray, texts: list[str], body: list[int], shape: Shape) -> None:
    """Between blanks an empty cell vanishes, and later cells would slide into its column."""
    is_short = cells[:, -1] == ""
    short = np.flatnonzero(is_short)
    if short.size == 0:
        return
    full = np.flatnonzero(~is_short)
    examples = [texts[rank] for rank in full[:: full.size // 2000 + 1]]
    placed = realign([texts[rank] for rank in short], examples, cells.shape[1])
    for rank, row in zip(short, placed, strict=True):
        count = np.count_nonzero(cells[rank] != "")
        only_remarks_lost = Kind.NUMBER not in shape.kinds[count:]
        if row is not None:
            cells[rank] = row
        elif not (only_remarks_lost or count == shape.key + 1 or rank == len(texts) - 1):
            raise ValueError(
                f"Line {body[rank] + 1} has {count} cells where others have {cells.shape[1]}, and "
                "nothing shows which are missing; write NA in the empty ones."
            )
