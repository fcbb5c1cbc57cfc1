"""Finds the column names among the lines above the data."""

import re
from collections import Counter

from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.options import BLANK
from longwave._io.tables.shape import Shape
from longwave._io.tables.splitting import is_comment, split
from longwave._io.tables.vocabulary import (
    looks_like_unit,
    month_of_name,
    names_age,
    surely_names_time,
)

_DECIMAL = re.compile(r"^(\w+ )?[-+]?\d*[.,]\d+([eE][-+]?\d+)?$")


def find_header(above: list[str], shape: Shape) -> tuple[list[str], list[str]]:
    """Return the names, and the units written under them; either may be empty.

    Titles, metadata and rows of units or types can all be as wide as the table, so a row that
    names a time is preferred, and otherwise the nearest that is not units.
    """
    separator, kinds = shape.separator, shape.kinds
    lines = [line for line in _last_block(above, shape) if re.search(r"\w", line)][-25:]
    # A word such as HDR that begins nearly every line marks comments.
    ((mark, count),) = Counter([line.split()[0] for line in lines] or [""]).most_common(1)
    if count >= max(3, 0.8 * len(lines)) and mark == mark.upper() and not mark[0].isdigit():
        lines = [re.sub(rf"^\s*{re.escape(mark)}(?!\S)", "#", line) for line in lines]
    rows = [row for line in lines if not is_comment(line) and (row := _fit(line, shape))]
    # Names can be numbers, such as depths, but only beside the name of a time or an empty corner.
    rows = [r for r in rows if _names_time(r) or not r[0] or not any(map(_DECIMAL.search, r))]
    if separator == BLANK and not any(map(_names_time, rows)):
        # Any sentence splits at blanks, so one far above the data is not trusted.
        rows = [row for row in rows if row in [_fit(line, shape) for line in lines[-2:]]]
    if not any(map(_names_time, rows)):
        comments = [_fit(line.lstrip('#%/! \t"'), shape) for line in lines[-3:] if is_comment(line)]
        alone = len(lines) == 1
        commented = [row for row in comments if row and _may_be_header(row, separator, alone=alone)]
        rows = commented if not rows or any(map(_names_time, commented)) else rows
    if not rows:
        return [], []
    places = [at for at, row in enumerate(rows) if not (at and _is_units(row, rows[at - 1]))]
    timed = [at for at in places if _names_time(rows[at])]
    cornered = [at for at in places if not rows[at][0] and _filled(rows[at]) >= len(kinds) - 1]
    # A line that is merely one cell short may be metadata.
    cornered = [at for at in cornered if rows[at][1:] not in [split(x, separator) for x in lines]]
    fullest = max(_filled(rows[at][: len(kinds)]) for at in places)
    full = [at for at in places if _filled(rows[at]) >= fullest]
    chosen = timed[-1] if timed else cornered[0] if cornered else full[-1]
    is_title = len(kinds) > 1 and fullest == 1 and rows[chosen][0]  # Padded by a spreadsheet.
    if not timed and (is_title or 2 * fullest < len(kinds)):
        return [], []
    return rows[chosen], rows[chosen + 1] if chosen + 1 < len(rows) else []


def is_header(line: str, previous: str, separator: str) -> bool:
    """Say whether a line among the data names the columns of another table."""
    row = split(line, separator)
    apart = separator != BLANK and _filled(row) > 1 and not any(split(previous, separator))
    timed = _names_time(row) if separator != BLANK else surely_names_time(row[0])
    return {*map(kind_of, filter(None, row))} == {Kind.WORD} and (apart or timed)


def _last_block(above: list[str], shape: Shape) -> list[str]:
    """Leave out a table of metadata, if a full row of names follows it."""
    for at in range(len(above) - 1, 0, -1):
        before, row = split(above[at - 1], shape.separator), split(above[at], shape.separator)
        row = row if shape.separator == BLANK else row[: shape.width]  # Remarks may follow names.
        row = row[: max(len(shape.kinds), _filled(row))]  # So may empty cells.
        ended = not any(before) or {Kind.NUMBER, Kind.DATE} & set(map(kind_of, before))
        full = 1 < len(shape.kinds) <= len(set(row)) <= shape.width
        names = full and set(map(kind_of, row)) == {Kind.WORD} and not looks_like_unit(row[0])
        if ended and names and not is_comment(above[at]):
            apart = not any(before) and shape.separator != BLANK
            return above[at:] if apart or any(map(shape.holds_values, above[:at])) else above
    return above


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _names_time(row: list[str]) -> bool:
    if sum(month_of_name(cell) is not None for cell in row) >= 12:
        return True
    kinds = set(map(kind_of, row))
    aged = Kind.NUMBER not in kinds and any(map(names_age, row))
    return (
        _filled(row) > 1 and Kind.DATE not in kinds and (aged or any(map(surely_names_time, row)))
    )


def _is_units(row: list[str], previous: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    units = sum(map(looks_like_unit, cells))
    if _filled(previous) < len(cells):
        return False
    if _names_time(previous):
        return 2 * units >= len(cells) or (cells[0].lower() == previous[0].lower() and units > 0)
    return units == len(cells)


def _may_be_header(row: list[str], separator: str, *, alone: bool) -> bool:
    legend = kind_of(row[0]) is Kind.NUMBER  # Such as "1 time (years)".
    if legend or any(kind_of(cell) is Kind.DATE or cell.endswith(":") for cell in row):
        return False
    if _names_time(row):
        return True
    wordy = all(kind_of(cell) is not Kind.NUMBER and len(cell.split()) == 1 for cell in row)
    return wordy and (alone or (separator != BLANK and len(row) > 1))


def _fit(line: str, shape: Shape) -> list[str] | None:
    """Split a line into one name for each column, if it can be done."""
    separator, kinds = shape.separator, shape.kinds
    if separator == BLANK:
        return _fit_between_blanks(line, kinds)
    row, width, quoted = split(line, separator), len(kinds), line.startswith('"')
    if len(row) == width - 1 and (len(row) > 1 or quoted):
        # R writes no name above its row names; otherwise it is the last column that has none.
        names_first = surely_names_time(row[0]) and kinds[1] is not Kind.DATE
        remark = not quoted and (names_first or kinds[-1] is Kind.WORD)
        return [*row, ""] if remark or (names_first and kinds[0] is Kind.DATE) else ["", *row]
    return row + [""] * (width - len(row)) if len(row) >= width or _names_time(row) else None


def _fit_between_blanks(line: str, kinds: list[Kind]) -> list[str] | None:
    width, words = len(kinds), split(line, BLANK)
    with_units = re.findall(r"[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?", line)
    by_gaps, by_commas = re.split(r"\s{2,}|\t", line.strip()), split(line, ",")
    for row in (by_commas, words, with_units, by_gaps):
        if len(row) == width:
            return row
    if len(words) == width - 1 and Kind.CLOCK in kinds:
        words.insert(kinds.index(Kind.CLOCK), "")
        return words
    if len(words) == width - 1 and (line.startswith('"') or month_of_name(words[0]) == 1):
        return ["", *words]
    if len(words) > width and surely_names_time(words[0]) and month_of_name(words[1]) == 1:
        return words
    return None
