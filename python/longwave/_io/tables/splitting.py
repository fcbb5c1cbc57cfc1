"""From a line to cells: comments, quotes and the separator."""

import csv
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, is_marker, kind_of
from longwave._io.tables.document import Document
from longwave._io.tables.options import BLANK

_RUN_TOGETHER = re.compile(r"(?:(?<=\.\d)|(?<=\.\d\d)|(?<=\.\d{3}))(?=-\d*\.\d)|(?<=\d)(?=-9{3})")
_COMMA_NUMBER = re.compile(r"\s*([-+\u2212]?(\d+|\d{1,3}(\.\d{3})+))(,\d+([eE][-+]?\d+)?)?\s*")
_ZONE_OR_NUMBER = re.compile(r":\d\d(?:\.\d+)?Z? +([-+]\d+),\d")
_ZONE = re.compile(r"[-+](0\d|1[0-4])(00|30|45)?")
_AS_COMMAS = str.maketrans(";\t|", ",,,", " ")


def is_comment(line: str) -> bool:
    match = re.match(r'[ \t"]*((?:[#%!]|//)[^,;\t "]*)', line)
    return bool(match and not (match[1].strip("#/") and is_marker(match[1])))  # As in "#N/A,3".


def split(line: str, separator: str) -> list[str]:
    """Return one line's cells, stripped."""
    if separator == BLANK:
        line = _RUN_TOGETHER.sub(" ", line).replace("\t", " ").strip()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells] or [""]


def join_quoted(document: Document) -> Document:
    """Pull cells that span lines onto their first line, leaving the line numbers as they were."""
    if b'"' not in document.content:
        return document
    quotes = np.frombuffer(document.content, np.uint8) == ord('"')
    unpaired = np.flatnonzero(np.logical_xor.reduceat(quotes, document.starts[:-1]))
    lines = document.content.decode().split("\n") if unpaired.size else []
    for at in (at for at in unpaired if not is_comment(lines[at])):
        following = (line.translate(_AS_COMMAS) for line in lines[at : at + 100])
        reader = csv.reader(following, strict=True)
        try:
            next(reader)
            stop = at + reader.line_num
            lines[at:stop] = [" ".join(lines[at:stop]), *"#" * (stop - at - 1)]
        except csv.Error:  # A stray quote, which must not swallow the rows below it.
            lines[at] = "".join(lines[at].rsplit('"', 1))
    return replace(document, content="\n".join(lines).encode()) if lines else document


def find_separator(lines: list[str], decimal: str | None) -> str:
    """Return the separator that leaves the most digits in cells that make sense."""
    if declared := re.fullmatch(r'"?sep=([^"])"?\s*', lines[0]):
        return declared[1]
    numeric = [line for line in lines if re.search(r"\d", line)]
    sample = numeric[-max(20, 100_000 // max(map(len, numeric))) :][-300:]
    best, best_score = BLANK, 0.0
    for separator in ("\t", ";", "|", ",", BLANK):
        rows = [row for line in sample if len(row := split(line, separator)) > (separator != BLANK)]
        widths = Counter(map(len, rows))
        usual = max(widths, key=widths.__getitem__, default=0)
        score = sum(_sound_digits(row) * (1 if len(row) == usual else 0.8) for row in rows)
        # A separator that is there at all is seldom chance, as blanks inside cells are.
        if score * (0.75 if separator == BLANK and best not in "\t," else 0.97) > best_score:
            best, best_score = separator, score
    if best in (",", BLANK) and any("," in line for line in sample):
        return _comma_or_decimal(lines, len(numeric), decimal) or best
    return best


def _sound_digits(row: list[str]) -> int:
    if any(kind_of(cell) is Kind.WORD and re.fullmatch(r"\S*\d[;,|]\S*\d", cell) for cell in row):
        return 0  # The true separator is inside that cell.
    sound = (Kind.NUMBER, Kind.DATE, Kind.CLOCK)
    return sum(sum(map(str.isdigit, cell)) for cell in row if kind_of(cell) in sound)


def _comma_or_decimal(lines: list[str], count: int, decimal: str | None) -> str | None:
    """Tell a number such as 3,5 from two cells, of which the first may end in a time zone."""
    zoned = any(map(_ZONE_OR_NUMBER.search, lines))
    pattern, one = (_ZONE_OR_NUMBER.search, BLANK) if zoned else (_COMMA_NUMBER.fullmatch, ";")
    befores = {at: found[1] for at, line in enumerate(lines) if (found := pattern(line))}
    if len(befores) < 0.8 * count and not zoned:
        return None
    if decimal is not None:
        return one if decimal == "," else ","
    first = min(befores)
    header = lines[first - 1] if first and not (zoned and len(befores) < count - 3) else ""
    leading = np.array([float(text.replace("\u2212", "-")) for text in befores.values()])
    distinct, steps = np.unique(leading).size, set(np.sign(np.diff(leading)))
    zones = all(map(_ZONE.fullmatch, befores.values()))
    if zoned and (distinct > 2 or len(befores) < 0.8 * count or not zones):
        return None if zones and np.abs(leading).min() > 99 else BLANK
    evident = min(map(len, befores.values())) > 4 if zoned else steps in ({1}, {-1}, set())
    if "," in header or evident:
        return ","
    if header or "-0" in befores.values():
        return one
    if distinct > 0.9 * leading.size:
        return ","
    raise ValueError(
        f"The comma in lines such as {lines[first].strip()!r} could be decimal or part two "
        f"cells; set {option('decimal')} to ',' for the first, or to '.' for the second."
    )
