"""From lines to cells: comments, quotes and the separator."""

import csv
import io
import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, is_marker, kind_of
from longwave._io.tables.options import BLANK

_LONGEST_QUOTE = 100  # Lines that one quoted cell may span.
_TOKEN = re.compile(r'"[^"]*"|[^ \t]+')
_RUN_TOGETHER = re.compile(r"(?:(?<=\.\d)|(?<=\.\d\d)|(?<=\.\d{3}))(?=-\d*\.\d)|(?<=\d)(?=-9{3})")
_COMMA_NUMBER = re.compile(r"\s*[-+\u2212]?(\d+|\d{1,3}(\.\d{3})+)(,\d+([eE][-+]?\d+)?)?\s*")


def is_comment(line: str) -> bool:
    text = line.lstrip(' \t"')
    if not text.startswith(("#", "%", "//", "!")):
        return False
    first = re.split(r'[,;\t "]', text, maxsplit=1)[0]
    return not (len(first.strip("#/")) > 0 and is_marker(first))  # As in "#N/A,3".


def join_quoted(lines: list[str]) -> list[str]:
    """Pull cells that span lines onto their first line, leaving the line numbers as they were."""
    open_ended = [place for place, line in enumerate(lines) if '"' in line and line.count('"') % 2]
    lines, done = list(lines), -1
    for place, following in zip(open_ended, [*open_ended[1:], None], strict=False):
        if place <= done or not re.search(r'(^|[,;\t|]) *"([^"]|"")*$', lines[place]):
            continue
        if (
            following is not None
            and following - place <= _LONGEST_QUOTE
            and not is_comment(lines[place])
            and re.match(r'([^"]|"")*" *([,;\t|]|$)', lines[following])
        ):
            lines[place] = " ".join(lines[place : following + 1])
            lines[place + 1 : following + 1] = ["#"] * (following - place)
            done = following
        else:
            lines[place] = "".join(lines[place].rsplit('"', 1))
    return lines


def split(line: str, separator: str) -> list[str]:
    """Return one line's cells, stripped."""
    if separator == BLANK:
        return [cell.strip('"') for cell in _TOKEN.findall(_RUN_TOGETHER.sub(" ", line))]
    if '"' not in line or len(line) > csv.field_size_limit():
        return [cell.strip() for cell in line.split(separator)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def find_separator(lines: list[str], decimal: str | None) -> str:
    """Return the separator that leaves the most digits in cells that make sense."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0]):
        return declared[1]
    numeric = [line for line in lines if re.search(r"\d", line)]
    sample = numeric[-max(20, 100_000 // max(map(len, numeric), default=1)) :][-300:]
    best, best_score = BLANK, 0.0
    for separator in ("\t", ";", "|", ",", BLANK):
        rows = [split(line, separator) for line in sample]
        if separator != BLANK:
            rows = [row for row in rows if len(row) > 1]
        widths = Counter(map(len, rows))
        usual = max(widths, key=widths.__getitem__, default=0)
        score = sum(_sound_digits(row) * (1 if len(row) == usual else 0.8) for row in rows)
        # A separator that is there at all is seldom chance, as blanks inside cells are.
        if score * (0.75 if separator == BLANK and best not in "\t," else 0.97) > best_score:
            best, best_score = separator, score
    if best in (",", BLANK) and any("," in line for line in sample):
        return _comma_or_decimal(lines, decimal) or best
    return best


def _sound_digits(row: list[str]) -> int:
    sound = (Kind.NUMBER, Kind.DATE, Kind.CLOCK)
    return sum(sum(map(str.isdigit, cell)) for cell in row if kind_of(cell) in sound)


def _comma_or_decimal(lines: list[str], decimal: str | None) -> str | None:
    """Tell one column of numbers such as 3,5 from two columns of whole numbers."""
    places = [place for place, line in enumerate(lines) if _COMMA_NUMBER.fullmatch(line)]
    if len(places) < 0.8 * sum(bool(re.search(r"\d", line)) for line in lines):
        return None
    header = lines[places[0] - 1] if places[0] else ""
    if decimal is not None:
        return ";" if decimal == "," else ","
    leading = np.array([float(lines[at].split(",")[0].replace("\u2212", "-")) for at in places])
    gaps = np.diff(leading)
    if "," in header or np.all(gaps > 0) or np.all(gaps < 0):
        return ","
    if header or any(lines[place].lstrip().startswith("-0,") for place in places):
        return ";"
    if np.unique(leading).size > 0.9 * leading.size:
        return ","
    raise ValueError(
        f"Lines such as {lines[places[0]].strip()!r} could be one number or two; "
        f"set {option('decimal')} to ',' for one, or to '.' for two."
    )


def split_all(lines: list[str], separator: str) -> np.ndarray:
    """Return every line's cells, unstripped, padded with blanks to the longest line."""
    text = "\n".join(lines)
    if separator == BLANK:
        text = _RUN_TOGETHER.sub(" ", text) if re.search(r"\d-[\d.]", text) else text
        width = max(len(line.split()) for line in text.split("\n"))
    else:
        width = max(line.count(separator) for line in lines) + 1
    settings: dict[str, Any] = {"sep": r"\s+" if separator == BLANK else separator}
    settings |= {"header": None, "names": range(width), "dtype": object, "na_filter": False}
    settings |= {"skipinitialspace": True, "skip_blank_lines": False, "low_memory": False}
    try:
        cells = pd.read_csv(io.StringIO(text + "\n"), **settings).to_numpy(copy=True)
        if len(cells) == len(lines):
            return np.asarray(cells)
    except pd.errors.ParserError:
        pass  # A stray quote, or many ragged lines: taken singly, no line can swallow the next.
    rows = [split(line, separator) for line in lines]
    width = max(map(len, rows))
    return np.array([row + [""] * (width - len(row)) for row in rows], object)


def realign(short: list[str], full: list[str], width: int) -> list[list[str] | None]:
    """Place the cells of lines with some left blank, by where they stand under the full lines."""
    spans = [[match.span() for match in _TOKEN.finditer(line.expandtabs())] for line in full]
    edges = np.array([row[:width] for row in spans if len(row) >= width])
    if edges.size == 0:
        return [None] * len(short)
    starts, ends = edges[:, :, 0].min(axis=0), edges[:, :, 1].max(axis=0)
    if np.any(starts[1:] < ends[:-1]):
        return [None] * len(short)

    def place(line: str) -> list[str] | None:
        row = [""] * width
        for match in _TOKEN.finditer(line.expandtabs()):
            (under,) = np.nonzero((starts < match.end()) & (ends > match.start()))
            if under.size != 1 or row[under[0]]:
                return None
            row[under[0]] = match[0].strip('"')
        return row

    return [place(line) for line in short]
