"""What a row of data looks like, as against titles, headers and footers."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.options import BLANK
from longwave._io.tables.splitting import is_comment, split

_SPAN_OF_YEARS = re.compile(r"\d{4}\s*[-\u2013/]\s*(\d{4}|\d\d$)")
_EMPTY = (Kind.BLANK, Kind.MARKER)


@dataclass(frozen=True)
class Shape:
    """The kind of each column. The key is the column that best tells data from prose."""

    separator: str
    kinds: list[Kind]
    key: int
    width: int  # With any empty columns at the end, which `kinds` leaves out.

    def cells(self, line: str) -> list[str]:
        return split(line, self.separator)

    def is_typical(self, line: str, *, with_remarks: bool = False) -> bool:
        row = self.cells(line)
        width = len(self.kinds)
        wordy = self.separator == BLANK and len(row) > width + 1
        if len(row) < width or (wordy and not (with_remarks and width > 1)):
            return False
        return kind_of(row[self.key]) is self.kinds[self.key] and self.stray_words(row) == 0

    def could_be_data(self, line: str) -> bool:
        """Say whether a line next to the data is a row with a flaw, and not a title or footer."""
        row = self.cells(line)
        if len(row) <= self.key or is_comment(line):
            return False
        key, words = row[self.key], self.stray_words(row)
        if self.separator == BLANK and words + len(row[len(self.kinds) :]) > 1:
            return False
        if kind_of(key) is Kind.DATE is self.kinds[self.key]:
            return True
        if kind_of(key) in _EMPTY:
            is_name = len(key) <= 1 and key.isalpha()  # "M" can head a column.
            return (
                words == 0 and bool(key) and not is_name and (len(row) > 1 or len(self.kinds) == 1)
            )
        if kind_of(key) is Kind.WORD:  # Mostly digits, as a slip of the finger leaves it.
            digits = sum(map(str.isdigit, key))
            slip = digits >= max(3, len(key) / 2) and not _SPAN_OF_YEARS.match(key)
            return slip and words == (self.kinds[self.key] is Kind.NUMBER)
        if self.kinds[self.key] is Kind.DATE:
            return False
        return kind_of(key) is Kind.NUMBER and sum(map(bool, row)) > 1

    def stray_words(self, row: list[str]) -> int:
        pairs = zip(row, self.kinds, strict=False)
        return sum(kind is Kind.NUMBER and kind_of(cell) is Kind.WORD for cell, kind in pairs)

    def holds_values(self, line: str) -> bool:
        """Say whether a line that is not data has numbers where the data have them."""
        row = self.cells(line)
        pairs = zip(row, self.kinds, strict=False)
        numbers = sum(kind is Kind.NUMBER is kind_of(cell) for cell, kind in pairs)
        return numbers > 0 and len(row) >= len(self.kinds) and self.stray_words(row) <= 1


def find_shape(sample: list[str], separator: str) -> Shape | None:
    """Return the shape of the rows that hold most of the numbers."""
    rows = [split(line, separator) for line in sample]
    sound = (Kind.NUMBER, Kind.DATE)
    weights: defaultdict[int, float] = defaultdict(float)
    for row in rows:
        weights[len(row)] += sum(kind_of(cell) in sound for cell in row) ** 2 / max(len(row), 1)
    width = max(weights, key=weights.__getitem__)
    rows = [row for row in rows if len(row) == width and any(kind_of(c) in sound for c in row)]
    if not rows:
        return None
    rows = rows[len(rows) // 4 :]  # Clear of metadata that is as wide as the table.
    counts = [Counter(map(kind_of, column)) for column in zip(*rows, strict=True)]
    kinds = [
        max(
            (kind for kind in count if kind not in _EMPTY),
            key=count.__getitem__,
            default=Kind.BLANK,
        )
        for count in counts
    ]
    keys = [at for at, kind in enumerate(kinds) if kind in sound]
    if not keys:
        return None
    key = max(
        keys, key=lambda at: (counts[at][kinds[at]] > 0.9 * len(rows), kinds[at] is Kind.DATE)
    )
    if separator != BLANK:
        kinds = kinds[: max(at for at, kind in enumerate(kinds) if kind is not Kind.BLANK) + 1]
    return Shape(separator, kinds, key, width)
