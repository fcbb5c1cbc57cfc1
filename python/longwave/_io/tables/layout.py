"""Finds the table in a file: where it starts and ends, and which lines inside it are not data."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice, pairwise, takewhile

import numpy as np

from longwave._data.time.source import option
from longwave._io.tables.block import Block
from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.document import Document
from longwave._io.tables.ghcn import read_dly
from longwave._io.tables.header import find_header, is_header
from longwave._io.tables.mixtures import second_table
from longwave._io.tables.options import BLANK, ReadOptions
from longwave._io.tables.shape import Shape, find_shape
from longwave._io.tables.splitting import find_separator, is_comment, join_quoted, split
from longwave._io.tables.table import Table, named_columns
from longwave._io.tables.wide import transposed
from longwave._support.limits import MIN_POINTS, check_table_size

_SUMMARY_ROW = re.compile(r"(grand |sub)?total|sum|mean|average|median|min|max|count|std", re.I)
_PACKED = re.compile(r"(?=.{15})[\w.-]*(1[89]|20)\d\d[\w.-]*")


def find_table(document: Document, options: ReadOptions) -> Table:
    """Return the document's table."""
    check_table_size(document.name, lines=document.content.count(b"\n"))
    try:
        return read_dly(document, options) or _find_table(join_quoted(document), options)
    except csv.Error as error:
        raise ValueError(f"{document.name} has a cell too long to be data; check it.") from error


def _find_table(document: Document, options: ReadOptions) -> Table:
    lines = range(len(document))[options.line_range()]
    head = list(islice(_content(document, lines), 1000))
    head[12:] = [at for at in head[12:] if document.starts[at] - document.starts[head[0]] < 300_000]
    sample, shape = [document[at] for at in head], None
    if any(re.search(r"\d", line) for line in sample):
        separator = "\t" if document.typed is not None else options.separator_character()
        separator = separator or find_separator(sample, options.decimal)
        if turned := transposed(document, _content(document, lines), separator):
            return turned
        shape = find_shape(sample, separator)
    if shape is None or shape.separator == BLANK:
        _refuse_run_together(document.name, sample, shape)
    if shape is None:
        raise ValueError(f"{document.name} has no rows of numbers; give a row for each time.")
    separator = shape.separator
    start, stop = _extent(document, lines, head, shape)
    above, below = range(lines.start, start)[-500:], range(stop, lines.stop)[:100]
    names, units = find_header([document[at] for at in above], shape)
    empty, dropped, asides = _not_data(document, start, stop, shape, names)

    notes, word = list(document.notes), "line" if document.typed is None else "row"
    before = {document[at] for at in above}
    for at in asides:
        if document[at] not in before and is_header(document[at], document[at - 1], separator):
            raise second_table(document.name, lines.start + 1, at, at + 1)
    for at in (*islice(_content(document, above[::-1]), 1), *islice(_content(document, below), 1)):
        if shape.holds_values(document[at]) and split(document[at], separator) != names:
            asides.append(at)
    for part in (above, below):
        rows = [at for at in _content(document, part) if shape.is_mostly_numbers(document[at])]
        if len(rows) >= MIN_POINTS:
            notes.append(f"Another table, from {word} {rows[0] + 1}, needs {option('lines')}.")
    if asides:
        more = f" and {len(asides) - 1:,} more" * (len(asides) > 1)
        skipped = f"Line {min(asides) + 1} ({document[min(asides)].strip()[:50]!r}){more}"
        notes.append(f"{skipped} did not look like data and was skipped.")
    width = max(len(names), shape.width)
    # In a lone column an empty line is how a spreadsheet writes a gap.
    if width == 1 and 0 < 2 * len(empty) < stop - start - len(dropped) - 1:
        notes.append(
            f"{len(empty):,} empty line(s), the first at {word} {empty[0] + 1}, were read as "
            "missing values; delete them if they are not."
        )
        empty = []
    body = np.delete(np.arange(start, stop), np.array(empty + dropped, int) - start)
    check_table_size(document.name, cells=body.size * width)
    block = Block(document, body, shape, width)
    cells = [(partial(block.cells, place), block.typed.get(place)) for place in range(width)]
    columns = named_columns(cells, names, units, body.size, lambda row: f"{word} {body[row] + 1}")
    last = columns[len(shape.kinds) - 1]
    if separator == "," and any(names) and not last.heading and "".join(last.sample).isdecimal():
        notes.append(
            f"The header has no name for {last}; if its digits belong to the number before the "
            "comma, put such numbers in quotes."
        )
    prose, is_typed = tuple(document[at] for at in (*above, *below)), document.typed is not None
    serial = document.serial_dates
    return Table(document.name, columns, notes, separator, prose, is_typed, serial, lines=body + 1)


def _refuse_run_together(name: str, sample: list[str], shape: Shape | None) -> None:
    """Among lines of one length, find a word that spans two cells, or that buries the year."""
    length = Counter(map(len, sample or [""])).most_common(1)[0][0]
    rows = {line: split(line, BLANK) for line in sample[len(sample) // 4 :] if len(line) == length}
    if len(rows) < max(8, len(sample) / 2):
        return
    fullest = max(rows, key=lambda line: len(rows[line]))
    ends = [match.end() for match in re.finditer(r"\d(?= +[-\d])", fullest)]
    short = [line for line, row in rows.items() if len(row) < len(rows[fullest])]
    touch = any(re.fullmatch(r"\d[-\d]", line[at - 1 : at + 1]) for line in short for at in ends)
    firsts = [row[0] for row in rows.values()]
    packed = len(set(firsts)) > len(firsts) / 12 + 1 and all(map(_PACKED.fullmatch, firsts))
    if touch or (packed and not (shape and Kind.DATE in shape.kinds)):
        raise ValueError(
            f"{name} is a fixed-width file whose columns run together; split it by its producer's "
            "widths, with pandas.read_fwf or a spreadsheet, and save it as CSV."
        )


def _content(document: Document, lines: Iterable[int]) -> Iterator[int]:
    return (at for at in lines if (line := document[at]).strip() and not is_comment(line))


def _extent(document: Document, lines: range, head: list[int], shape: Shape) -> tuple[int, int]:
    """Return the first line of data, and the line after the last."""

    def header(first: int, stop: int) -> list[str]:
        return find_header([document[at] for at in range(first, stop)[-500:]], shape)[0]

    def is_data(at: int) -> bool:
        return shape.could_be_data(document[at])

    leading = list(islice((at for at in head if shape.is_typical(document[at])), 4))
    if not leading:
        return head[0], next(_content(document, lines[::-1])) + 1
    start = leading[0]
    # A few rows above the header, such as a station's position, are not data.
    for before, after in pairwise(leading if len(shape.kinds) > 1 else []):
        between = [at for at in head if before < at < after and not is_data(at)]
        late = header(between[0], between[-1] + 1) if between else []
        early = header(lines.start, start) if late else []
        apart = late and (between[0] > before + 1 or late.count("") != early.count(""))
        if late and (not early or (all(late[: len(shape.kinds)]) and late != early and apart)):
            start = after
    start = min([start, *takewhile(is_data, (at for at in head[::-1] if at < start))])
    if start < head[-1] and shape.is_numbered_header(document[start]):
        start = head[head.index(start) + 1]
    last = next(at for at in _content(document, lines[::-1]) if shape.is_typical(document[at]))
    for at in _content(document, range(last + 1, lines.stop)):
        if not (is_data(at) or shape.is_typical(document[at], with_remarks=True)):
            break
        last = at
    return start, max(last, start) + 1


def _not_data(
    document: Document, start: int, stop: int, shape: Shape, names: list[str]
) -> tuple[list[int], list[int], list[int]]:
    """Return the empty lines; comments, rules, headers, totals and remarks; and the last two."""
    gap = re.escape(shape.separator)
    cell = r"\S++[ \t]++" if shape.separator == BLANK else rf"[^{gap}\n]*+{gap}"
    skip = rf'(?![#%!/])(?:{cell}){{{shape.key}}}[ "]*+' * bool(shape.key)
    doubtful = re.compile(rf'\n(?!{skip}\d|[ "]*+{skip}[-+]?\d)'.encode())
    found = doubtful.finditer(document.content, document.starts[start], document.starts[stop] - 1)
    empty, dropped, asides = [], [], []
    for at in [start, *np.searchsorted(document.starts, [m.end() for m in found]).tolist()]:
        row = split(line := document[at], shape.separator)
        key = row[shape.key] if shape.key < len(row) else ""
        wordy = kind_of(key) is Kind.WORD or (not key and Kind.WORD in map(kind_of, row))
        wordy &= not re.search(r"\d", key) or (shape.key == 0 and key[0].isalpha())
        remark = wordy and len(shape.kinds) > 1 and not shape.holds_values(line)
        if not line.strip():
            empty.append(at)
        elif is_comment(line) or row == names or re.fullmatch(r"[-=_+| ]{5,}", line):
            dropped.append(at)
        elif remark or _SUMMARY_ROW.fullmatch(key):
            asides.append(at)
    return empty, dropped + asides, asides
