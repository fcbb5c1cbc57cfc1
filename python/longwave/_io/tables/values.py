"""From a column of text to numbers, with an account of all that was taken as missing."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, is_flag, is_marker, parse_number
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.sentinels import declared_codes, find_sentinels
from longwave._io.tables.table import Column, Table, list_names
from longwave._support.arrays import Floats

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


@dataclass
class Values:
    """`dropped` counts each text that became NaN; `surprising` are those worth a warning."""

    numbers: Floats
    dropped: Counter[str] = field(default_factory=Counter)
    surprising: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_values(column: Column, table: Table, options: ReadOptions) -> Values:
    """Convert a column, refusing any cell that is neither a number nor a word."""
    codes = options.missing_codes()
    values = _plain_values(column, options) or _spelt_values(column, table, options, codes or [])
    numbers = values.numbers
    found, doubtful = find_sentinels(numbers, declared_codes(tuple(table.prose)))
    if codes is not None:
        given = [float(text) for each in codes if _is_float(text := each.replace(",", "."))]
        doubtful = [code for code in found + doubtful if code not in given] if codes else []
        found = given
    for code in found:
        if (rows := np.flatnonzero(numbers == code)).size:
            text = column.cells[rows[0]]
            values.dropped[text] += rows.size
            values.surprising += [text] if codes is None else []
            numbers[rows] = np.nan
    for code in doubtful:
        text = column.cells[np.argmax(numbers == code)]
        values.notes.append(
            f"{text} in {column} was kept as a value; if it means missing, give it as "
            f"{option('missing')}."
        )
    if np.isinf(numbers).any():
        raise _bad_cell(column, table, int(np.isinf(numbers).argmax()), "is infinite")
    return values


def _is_float(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text)) or text.lower().lstrip("+-") in ("inf", "infinity")


def _plain_values(column: Column, options: ReadOptions) -> Values | None:
    """Convert the usual column, of nothing but numbers with decimal points, in one go."""
    could_be_grouped = all(_GROUPED.fullmatch(cell) or "." not in cell for cell in column.sample)
    if options.decimal == "," or could_be_grouped:
        return None
    try:
        numbers = column.cells.astype(np.float64)
    except ValueError:
        return None
    return Values(numbers, Counter(column.cells[np.isnan(numbers)]))


def _spelt_values(column: Column, table: Table, options: ReadOptions, codes: list[str]) -> Values:
    places, texts = pd.factorize(column.cells)
    counts = np.bincount(places)
    listed = {code.lower() for code in codes}
    values = Values(np.full(len(texts), np.nan))
    decimal = options.decimal or _decimal_mark(column, texts, table, values.notes)
    suffixes: dict[str, list[int]] = {}
    for place, text in enumerate(texts):
        if decimal == "." and _is_float(text):
            values.numbers[place] = float(text)
        elif not text:
            continue
        elif text.lower() in listed or is_marker(text):
            values.dropped[text] += int(counts[place])
        elif parsed := parse_number(text, decimal):
            values.numbers[place] = parsed[0]
            suffixes.setdefault(parsed[1], []).append(place)
        elif re.search(r"\d", text) or _is_float(text):
            marked = parse_number(text, "," if decimal == "." else ".")
            fault = f"does not use the decimal mark {decimal!r}" if marked else "is not a number"
            raise _bad_cell(column, table, int(np.argmax(places == place)), fault)
        else:
            values.dropped[text] += int(counts[place])
            values.surprising.append(text)
    units = sorted((s for s in suffixes if s and not is_flag(s)), key=lambda s: -len(suffixes[s]))
    numbered = np.count_nonzero(~np.isnan(values.numbers))
    if units and (len(units) > 1 or len(suffixes[units[0]]) < numbered / 2):
        row = int(np.argmax(places == suffixes[units[-1]][0]))
        raise _bad_cell(column, table, row, "is not in the unit of the other rows")
    if flags := [suffix for suffix in suffixes if is_flag(suffix)]:
        count = sum(counts[suffixes[flag]].sum() for flag in flags)
        values.notes.append(f"{count:,} values of {column} flagged {list_names(flags)} were kept.")
    values.numbers = values.numbers[places]
    return values


def _marks_shown(texts: list[str]) -> Counter[str]:
    """Count the texts that are numbers under one decimal mark only."""
    shown = Counter[str]()
    for text in texts:
        marks = [mark for mark in ".," if parse_number(text, mark)]
        if len(marks) == 1:
            shown[marks[0]] += 1
    return shown


def _decimal_mark(column: Column, texts: np.ndarray, table: Table, notes: list[str]) -> str:
    """Settle the decimal mark, which 1,234 and 1.234 leave open."""
    marked = [text for text in texts if ("," in text or "." in text) and re.search(r"\d", text)]
    if not marked:
        return "."
    shown = _marks_shown(marked[:: len(marked) // 200 + 1]) or _marks_shown(marked)
    example = next((text for text in marked if parse_number(text, ".")), None)
    has_comma = example is not None and "," in example
    if not shown and (example is None or (table.is_sheet and not has_comma)):
        return "."
    if not shown and (has_comma or table.separator != ","):
        others = [other for other in table.columns[:50] if other.kind is Kind.NUMBER]
        shown = _marks_shown([cell for other in others for cell in other.sample])
    if shown:
        return shown.most_common(1)[0][0]
    # Were the mark a decimal one, small whole numbers would not stand among three-digit fractions.
    mixed = any(re.fullmatch(r"[-+]?\d{3}", text) for text in texts)
    if has_comma and mixed and table.separator != ";":
        return "."
    if not has_comma and not (mixed and table.separator != ","):
        if table.separator == ";":
            notes.append(
                f"The point in {example} was read as a decimal mark; if it marks thousands, set "
                f"{option('decimal')} to ','."
            )
        return "."
    row = int(np.argmax(column.cells == example))
    raise ValueError(
        f"{example!r} ({column}, {table.where(row)}) is ambiguous, as its mark could be decimal or "
        f"for thousands; set {option('decimal')} to '.' or ','."
    )


def _bad_cell(column: Column, table: Table, row: int, fault: str) -> ValueError:
    return ValueError(
        f"{column.cells[row][:60]!r} ({column}, {table.where(row)}) {fault}; correct it, or give "
        f"it as {option('missing')}."
    )
