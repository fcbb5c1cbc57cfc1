"""From a column's cells to numbers or labels, with an account of all that was taken as missing."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, is_flag, is_marker, parse_number
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.sentinels import find_sentinels
from longwave._io.tables.table import Column, Table
from longwave._support.arrays import Floats
from longwave._support.wording import listed

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}|[^.]*")
_REMEDY = f"correct it, or give it as {option('missing')}"


@dataclass
class Converter:
    """`dropped` counts each text that became NaN; the `surprising` ones are worth a warning."""

    table: Table
    options: ReadOptions
    dropped: Counter[str] = field(default_factory=Counter)
    surprising: list[str] = field(default_factory=list)

    def numbers(self, column: Column) -> Floats:
        """Convert a column, refusing any cell that is neither a number nor a word."""
        codes, typed = self.options.missing_codes(), column.typed
        # In text, unlike a workbook, what reads as the number 1.234 may be 1,234.
        doubt = self.table.separator != "," and all(map(_GROUPED.fullmatch, column.sample))
        trusted = self.table.is_typed or not (doubt or self.options.decimal == ",")
        numbers = (
            np.array(typed)
            if isinstance(typed, np.ndarray) and trusted
            else np.full(column.rows.size, np.nan)
        )
        if (rest := np.flatnonzero(np.isnan(numbers))).size:
            numbers[rest] = self._spelt(column, rest, {code.lower() for code in codes or ()})
        found, doubtful = find_sentinels(numbers, self.table.prose)
        if self.table.declares_missing:
            found, doubtful = [], found * (codes is None)
        elif codes is not None:
            given = [n[0] for code in codes if (n := parse_number(code.replace(",", "."), "."))]
            found, doubtful = given, [c for c in found + doubtful if codes and c not in given]
        for code in found:
            if (rows := np.flatnonzero(numbers == code)).size:
                self.dropped[text := column.cell(rows[0])] += rows.size
                self.surprising += [text] * (codes is None)
                numbers[rows] = np.nan
        for code in doubtful:
            self.table.notes.append(
                f"{column.cell(int(np.argmax(numbers == code)))} in {column} was kept as a value; "
                f"if it means missing, give it as {option('missing')}."
            )
        if np.isinf(numbers).any():
            raise column.error(np.isinf(numbers).argmax(), "is infinite", _REMEDY)
        return numbers

    def labels(self, column: Column) -> np.ndarray:
        """Return the cells as they were typed, white space aside."""
        places, texts = pd.factorize(column.cells)
        if formulas := [
            at for at, text in enumerate(texts) if self.table.is_typed and text[:1] == "="
        ]:
            raise column.error(np.argmax(places == formulas[0]), "", "")
        codes = self.options.missing_codes()
        # "M" and "ND" mark gaps among numbers, but are categories among words. So is "NA" among
        # the likes of "EU" and "AS".
        words = r"(?i)\w\w?|none|nil"
        regions = all(re.fullmatch(r"[A-Z]{2,}|", text) for text in texts)
        absent = {"", *(codes or ()), *["NA"] * (codes != [] and not regions)}
        absent |= {text for text in texts if is_marker(text) and not re.fullmatch(words, text)}
        return np.array([np.nan if t in absent else " ".join(t.split()) for t in texts], object)[
            places
        ]

    def _spelt(self, column: Column, rows: np.ndarray, codes: set[str]) -> Floats:
        places, texts = pd.factorize(column.spell(column.rows[rows]))
        counts, numbers = np.bincount(places), np.full(len(texts), np.nan)
        decimal = self.options.decimal or self._decimal_mark(
            column, texts, rows[np.unique(places, return_index=True)[1]]
        )
        suffixes: dict[str, list[int]] = {}
        for place, text in enumerate(texts):
            if text.lower() not in codes and (parsed := parse_number(text, decimal)):
                numbers[place] = parsed[0]
                suffixes.setdefault(parsed[1], []).append(place)
            elif not (known := text.lower() in codes or is_marker(text)) and re.search(
                r"\d|^=", text
            ):
                marked = parse_number(text, "," if decimal == "." else ".")
                fault = (
                    f"does not use the decimal mark {decimal!r}" if marked else "is not a number"
                )
                raise column.error(rows[np.argmax(places == place)], fault, _REMEDY)
            elif text:
                self.dropped[text] += int(counts[place])
                self.surprising += [text] * (not known)
        units = sorted(
            (s for s in suffixes if s and not is_flag(s)), key=lambda s: len(suffixes[s])
        )
        numbered = np.count_nonzero(~np.isnan(numbers)) + column.rows.size - rows.size
        if units and (len(units) > 1 or len(suffixes[units[0]]) < numbered / 2):
            row = rows[np.argmax(places == suffixes[units[0]][0])]
            raise column.error(row, "is not in the unit of the other rows", _REMEDY)
        if flags := list(filter(is_flag, suffixes)):
            count = sum(counts[suffixes[flag]].sum() for flag in flags)
            self.table.notes.append(
                f"{count:,} values of {column} flagged {listed(flags)} were kept."
            )
        return numbers[places]

    def _decimal_mark(self, column: Column, texts: np.ndarray, rows: np.ndarray) -> str:
        """Settle the decimal mark, which 1,234 and 1.234 leave open."""
        table, marked = self.table, [text for text in texts if re.search(r"[,.]\d|\d[,.]", text)]
        shown = _mark_shown(marked[:: len(marked) // 200 + 1]) or _mark_shown(marked)
        example = next((text for text in marked if parse_number(text, ".")), None)
        if shown or example is None or ("," not in example and table.separator == ","):
            return shown or "."
        if shown := _mark_shown(
            [t for c in table.columns[:50] if c.kind is Kind.NUMBER for t in c.sample]
        ):
            return shown
        # Were the mark a decimal one, small whole numbers would not stand among three-digit fractions.
        mixed = any(re.fullmatch(r"[-+]?\d{3}", text) for text in texts)
        if (("," in example) != mixed and not (table.is_typed and mixed)) or (
            mixed and table.separator == ";"
        ):
            fault = "is ambiguous, as its mark could be decimal or for thousands"
            raise column.error(
                rows[np.argmax(texts == example)], fault, f"set {option('decimal')} to '.' or ','"
            )
        if table.separator == ";":
            table.notes.append(
                f"The point in {example} was read as a decimal mark; if it marks thousands, set "
                f"{option('decimal')} to ','."
            )
        return "."


def _mark_shown(texts: list[str]) -> str | None:
    """Return the decimal mark of most texts that are numbers under one mark only."""
    marks = Counter("".join(mark for mark in ".," if parse_number(text, mark)) for text in texts)
    return max((mark for mark in ".," if marks[mark]), key=marks.__getitem__, default=None)
