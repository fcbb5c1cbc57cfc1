"""From a column's cells to numbers or labels, with an account of all that was taken as missing."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from longwave._data.censoring import Signs, sign_of, split_bound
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

    def numbers(self, column: Column) -> tuple[Floats, Signs]:
        """Convert a column, refusing any cell that is neither a number nor a word.

        The signs mark limits. One that is only a word, such as "BDL", has NaN for its number.
        """
        codes, typed = self.options.missing_codes(), column.typed
        # In text, unlike a workbook, what reads as the number 1.234 may be 1,234.
        doubt = self.table.separator != "," and all(map(_GROUPED.fullmatch, column.sample))
        trusted = self.table.is_typed or not (doubt or self.options.decimal == ",")
        numbers, signs = np.full(column.rows.size, np.nan), np.zeros(column.rows.size, np.int8)
        if trusted and isinstance(typed, np.ndarray):
            numbers[:] = typed
        if (rest := np.flatnonzero(np.isnan(numbers))).size:
            lowered = {code.lower() for code in codes or ()}
            numbers[rest], signs[rest] = self._spelt(column, rest, lowered)
        found, doubtful = find_sentinels(numbers[signs == 0], self.table.prose)
        if self.table.declares_missing:
            found, doubtful = [], found * (codes is None)
        elif codes is not None:
            given = [n[0] for code in codes if (n := parse_number(code.replace(",", "."), "."))]
            found, doubtful = given, (found + doubtful) * bool(codes)
        for code in found:
            single = np.float32(np.clip(code, -3e38, 3e38))  # As a typed file may hold it.
            if (rows := np.flatnonzero(np.isin(numbers, [code, single]) & (signs == 0))).size:
                self.dropped[text := column.cell(int(rows[0]))] += rows.size
                self.surprising += [text] * (codes is None)
                numbers[rows] = np.nan
        for code in (code for code in doubtful if code in numbers):
            self.table.notes.append(
                f"{column.cell(int(np.argmax(numbers == code)))} in {column} was kept as a value; "
                f"if it means missing, give it as {option('missing')}."
            )
        if np.isinf(numbers).any():
            raise column.error(np.isinf(numbers).argmax(), "is infinite", _REMEDY)
        return numbers, signs

    def labels(self, column: Column) -> np.ndarray:
        """Return the cells as they were typed, white space aside."""
        places, texts = pd.factorize(column.cells)
        if self.table.is_typed and (formulas := np.array([t[:1] == "=" for t in texts])).any():
            raise column.error(formulas[places].argmax(), "", "")
        codes = self.options.missing_codes()
        # "M" and "ND" mark gaps among numbers, but are categories among words. So is "NA" among
        # the likes of "EU" and "AS".
        words = r"(?i)\w\w?|none|nil"
        regions = all(re.fullmatch(r"[A-Z]{2,}|", text) for text in texts)
        absent = {"", *(codes or ()), *["NA"] * (codes != [] and not regions)}
        absent |= {text for text in texts if is_marker(text) and not re.fullmatch(words, text)}
        labels = [np.nan if text in absent else " ".join(text.split()) for text in texts]
        return np.array(labels, object)[places]

    def _spelt(self, column: Column, rows: np.ndarray, codes: set[str]) -> tuple[Floats, Signs]:
        places, texts = pd.factorize(column.spell(column.rows[rows]))
        counts, numbers = np.bincount(places), np.full(len(texts), np.nan)
        firsts = rows[np.unique(places, return_index=True)[1]]
        bounds = [split_bound(text) for text in texts]
        signs, bare = np.zeros(len(texts), np.int8), np.array([text for _, text in bounds], object)
        decimal = self.options.decimal or self._decimal_mark(column, bare, firsts)
        suffixes: dict[str, list[int]] = {}
        for place, text in enumerate(texts):
            known = text.lower() in codes or is_marker(text)
            if not known and (parsed := parse_number(bare[place], decimal)):
                numbers[place], signs[place] = parsed[0], bounds[place][0]
                suffixes.setdefault(parsed[1], []).append(place)
            elif text.lower() not in codes and (sign := sign_of(text)):
                signs[place] = sign
            elif not known and re.search(r"\d|^=", text):
                fault = f"does not use the decimal mark {decimal!r}"
                marked = parse_number(bare[place], "," if decimal == "." else ".")
                raise column.error(firsts[place], fault if marked else "is not a number", _REMEDY)
            elif text:
                self.dropped[text] += int(counts[place])
                self.surprising += [text] * (not known)
        units = sorted((own for s, own in suffixes.items() if s and not is_flag(s)), key=len)
        numbered = np.count_nonzero(~np.isnan(numbers)) + column.rows.size - rows.size
        if units and (len(units) > 1 or len(units[0]) < numbered / 2):
            raise column.error(firsts[units[0][0]], "is not in the unit of the other rows", _REMEDY)
        if flags := list(filter(is_flag, suffixes)):
            count = sum(counts[suffixes[flag]].sum() for flag in flags)
            note = f"{count:,} values of {column} flagged {listed(flags)} were kept."
            self.table.notes.append(note)
        return numbers[places], signs[places]

    def _decimal_mark(self, column: Column, texts: np.ndarray, rows: np.ndarray) -> str:
        """Settle the decimal mark, which 1,234 and 1.234 leave open."""
        table, marked = self.table, [text for text in texts if re.search(r"[,.]\d|\d[,.]", text)]
        shown = _mark_shown(marked[:: len(marked) // 200 + 1]) or _mark_shown(marked)
        example = next((text for text in marked if parse_number(text, ".")), None)
        if shown or example is None or ("," not in example and table.separator == ","):
            return shown or "."
        others = [text for c in table.columns[:50] if c.kind is Kind.NUMBER for text in c.sample]
        if shown := _mark_shown(others):
            return shown
        # Were the mark decimal, small whole numbers would not stand among three-digit fractions.
        mixed = any(re.fullmatch(r"[-+]?\d{3}", text) for text in texts)
        thousands = "," in example or table.is_typed
        if (not thousands or table.separator == ";") if mixed else "," in example:
            fault = "is ambiguous, as its mark could be decimal or for thousands"
            remedy = f"set {option('decimal')} to '.' or ','"
            raise column.error(rows[np.argmax(texts == example)], fault, remedy)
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
