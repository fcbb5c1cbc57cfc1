"""The cells of a table's lines. Those of a long table are split only where their text is needed."""

import io
import re
import warnings
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.document import Document
from longwave._io.tables.options import BLANK
from longwave._io.tables.shape import Shape
from longwave._io.tables.splitting import split
from longwave._io.tables.table import as_typed
from longwave._support.arrays import Integers

_LONG = 5_000
_TOKEN = re.compile(r'"[^"]*"|[^ \t]+')
_AS_WRITTEN: dict[str, Any] = {"header": None, "skipinitialspace": True, "date_format": "ISO8601"}
if pd.__version__ < "3.1":  # It gets the last digit wrong unless it is asked not to.
    _AS_WRITTEN["float_precision"] = "round_trip"


class Block:
    """`typed` holds, by place, the columns that are numbers or dates whatever their text."""

    def __init__(self, document: Document, lines: Integers, shape: Shape, width: int) -> None:
        self._document, self._lines, self._shape, self._width = document, lines, shape, width
        frame = self._scan() if document.typed is None else document.typed.iloc[lines]
        self.typed = {at: as_typed(cells) for at, cells in frame.items()}

    def cells(self, place: int, rows: Integers) -> np.ndarray:
        few = self.typed and rows.size * self._width < self._lines.size
        return self._split(self._lines[rows])[:, place] if few else self._all[rows, place]

    def _scan(self) -> pd.DataFrame:
        """Have pandas read a long table's numbers and ISO dates, unless a line is out of shape."""
        shape, blank = self._shape, self._shape.separator == BLANK
        if self._lines.size <= _LONG:
            return pd.DataFrame()
        dates = [at for at, kind in enumerate(shape.kinds) if kind is Kind.DATE]
        content, gap = self._document.joined(self._lines), r"\s+" if blank else shape.separator
        try:
            with warnings.catch_warnings(action="ignore"):  # Of columns that it cannot type.
                frame = pd.read_csv(io.BytesIO(content), sep=gap, parse_dates=dates, **_AS_WRITTEN)
        except ValueError:
            return pd.DataFrame()
        numbers = sum(dtype.kind in "iuf" for dtype in frame.dtypes)
        slid = blank and (frame.iloc[:, -1].hasnans or numbers < shape.kinds.count(Kind.NUMBER))
        if slid or frame.shape != (self._lines.size, self._width):
            return pd.DataFrame()
        return pd.DataFrame(frame.select_dtypes(["number", "datetime", "datetimetz"]))

    @cached_property
    def _all(self) -> np.ndarray:
        cells = self._split(self._lines)
        if self._shape.separator == BLANK and len(self._shape.kinds) > 1:
            self._restore_blanks(cells[:, : len(self._shape.kinds)])
        return cells

    def _split(self, lines: Integers) -> np.ndarray:
        width, padding = self._width, [""] * self._width
        cells = np.empty((lines.size, width), object)
        for rank, line in enumerate(io.BytesIO(self._document.joined(lines))):
            row = split(text := line.decode(), self._shape.separator)
            cells[rank] = (row + padding)[:width]
            if row[width:] and kind_of(next(filter(None, row[width:]), "")) is Kind.NUMBER:
                raise ValueError(
                    f"Line {lines[rank] + 1} has more cells than the table's {width} "
                    f"({text.strip()[:60]!r}); correct it, or leave it out with {option('lines')}."
                )
        return cells

    def _restore_blanks(self, cells: np.ndarray) -> None:
        """Between blanks an empty cell vanishes, so place the rest under those of full lines."""
        is_short, width, shape = cells[:, -1] == "", cells.shape[1], self._shape
        full = self._lines[~is_short]
        spans = [self._spans(at)[:width] for at in full[:: full.size // 2000 + 1]]
        edges = np.array([row for row in spans if len(row) == width] or [[(0, 9**9)] * width])
        starts, ends = edges[:, :, 0].min(axis=0), edges[:, :, 1].max(axis=0)
        for rank in np.flatnonzero(is_short):
            own, count = np.array(self._spans(self._lines[rank])), np.count_nonzero(cells[rank])
            tokens, under = np.nonzero((starts < own[:, 1:]) & (ends > own[:, :1]))
            aligned = np.all(starts[1:] >= ends[:-1]) and np.all(np.diff(under) > 0)
            cut_short = count == shape.key + 1 or rank == len(cells) - 1
            if aligned and np.array_equal(tokens, range(count)):
                cells[rank], cells[rank, under] = "", cells[rank, :count].copy()
            elif Kind.NUMBER in shape.kinds[count:] and not cut_short:
                raise ValueError(
                    f"Line {self._lines[rank] + 1} has {count} cells where others have {width}, "
                    "and nothing shows which are missing; write NA in the empty ones."
                )

    def _spans(self, at: int) -> list[tuple[int, int]]:
        return [match.span() for match in _TOKEN.finditer(self._document[at].expandtabs())]
