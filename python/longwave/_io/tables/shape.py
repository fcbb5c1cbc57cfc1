"""What a row of data looks like, as against titles, headers and footers."""

import re
from collections import Counter
from dataclasses import dataclass

from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.options import BLANK
from longwave._io.tables.splitting import split

_SPAN_OF_YEARS = re.compile(r"\d{4}\s*[-\u2013/]\s*(\d{4}|\d\d$)")
_EMPTY, _SOUND = (Kind.BLANK, Kind.MARKER), (Kind.NUMBER, Kind.DATE)


@dataclass(frozen=True)
class Shape:
    """The kind of each column. The key is the column that best tells data from prose."""

    separator: str
    kinds: list[Kind]
    key: int
    width: int  # With any empty columns at the end, which `kinds` leaves out.

    def is_typical(self, line: str, *, with_remarks: bool = False) -> bool:
        row, width = split(line, self.separator), len(self.kinds)
        wordy = self.separator == BLANK and len(row) > width + 1
        if len(row) < width or (wordy and not (with_remarks and width > 1)):
            return False
        return kind_of(row[self.key]) is self.kinds[self.key] and not self._count(row, Kind.WORD)

    def could_be_data(self, line: str) -> bool:
        """Say whether a line next to the data is a row with a flaw, and not a title or footer."""
        row = split(line, self.separator)
        words = self._count(row, Kind.WORD)
        excess = (self.separator == BLANK) * (words + len(row[len(self.kinds) :]))
        if len(row) <= self.key or excess > 1 or self.is_numbered_header(line):
            return False
        key, usual = row[self.key], self.kinds[self.key]
        if kind_of(key) is Kind.MARKER:  # "M" can head a column.
            return not words and key not in "Mm" and (len(row) > 1 or len(self.kinds) == 1)
        if kind_of(key) is Kind.WORD:  # Mostly digits, as a slip of the finger leaves it.
            slip = sum(map(str.isdigit, key)) >= max(3, len(key) / 2)
            return slip and not _SPAN_OF_YEARS.match(key) and words == (usual is Kind.NUMBER)
        return kind_of(key) is usual and (usual is Kind.DATE or sum(map(bool, row)) > 1)

    def holds_values(self, line: str) -> bool:
        """Say whether a line that is not data has numbers where the data have them."""
        row = split(line, self.separator)
        whole = len(row) >= len(self.kinds) and not self.is_numbered_header(line)
        return whole and self._count(row, Kind.NUMBER) > 0 and self._count(row, Kind.WORD) <= 1

    def is_mostly_numbers(self, line: str) -> bool:
        kinds = list(map(kind_of, split(line, self.separator)))
        return sum(map(kinds.count, _SOUND)) > max(1, kinds.count(Kind.WORD))

    def is_numbered_header(self, line: str) -> bool:
        """Spot the first and last year above a year-by-month table, and names such as 0, 1, 2."""
        row = split(line, self.separator)
        years = len(self.kinds) > 12 and re.fullmatch(r"\d{4} \d{4}", " ".join(filter(None, row)))
        return bool(years) or (len(row) > 3 and row == [str(place) for place in range(len(row))])

    def _count(self, row: list[str], kind: Kind) -> int:
        """Count the cells of this kind where the data have numbers."""
        pairs = zip(row, self.kinds, strict=False)
        return sum(usual is Kind.NUMBER and kind_of(cell) is kind for cell, usual in pairs)


def find_shape(sample: list[str], separator: str) -> Shape | None:
    """Return the shape of the rows that hold most of the numbers."""
    rows = [list(map(kind_of, split(line, separator))) for line in sample]
    weights: dict[int, float] = Counter()  # type: ignore[assignment]
    for row in rows:
        weights[len(row)] += sum(map(row.count, _SOUND)) ** 2 / len(row)
    width = max(weights, key=weights.__getitem__)
    rows = [row for row in rows if len(row) == width and any(map(row.count, _SOUND))]
    rows = rows[len(rows) // 4 :]  # Clear of metadata that is as wide as the table.
    counts = [Counter(k for k in column if k not in _EMPTY) for column in zip(*rows, strict=True)]
    kinds = [max(count, key=count.__getitem__, default=Kind.BLANK) for count in counts]
    if not (keys := [at for at, kind in enumerate(kinds) if kind in _SOUND]):
        return None
    key = max(keys, key=lambda k: (counts[k][kinds[k]] > 0.9 * len(rows), kinds[k] is Kind.DATE))
    while separator != BLANK and kinds[-1] is Kind.BLANK:
        kinds.pop()
    return Shape(separator, kinds, key, width)
