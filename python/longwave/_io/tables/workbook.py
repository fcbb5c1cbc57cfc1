"""One sheet of an .xlsx workbook, as lines of cells between tabs."""

import io
import warnings
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.options import ColumnSpec


def read_sheet(
    content: bytes, name: str, sheet: ColumnSpec | None
) -> tuple[str, list[str], tuple[str, ...]]:
    """Return the sheet's title, its lines, and a note if others could have been meant."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which do not matter here.
        try:
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {each.title: each for each in book.worksheets}
            for each in sheets.values():
                each.reset_dimensions()  # Some programs write a wrong size.
            filled = [title for title, each in sheets.items() if _holds_table(each)]
            title = _choose(list(sheets), filled, sheet)
            lines = _lines(sheets[title]) if title is not None else []
        except Exception as error:  # openpyxl lets its parsers' many errors through.
            raise ValueError(f"{name} is not a readable workbook; save it again.") from error
    if title is None:
        listed = ", ".join(map(repr, sheets))
        raise ValueError(f"{name} has no sheet {sheet!r}; its sheets are {listed}.")
    others = ", ".join(repr(other) for other in filled if other != title)
    if sheet is None and others:
        return title, lines, (f"Sheet {title!r} was read; {option('sheet')} chooses {others}.",)
    return title, lines, ()


def _choose(titles: list[str], filled: list[str], sheet: ColumnSpec | None) -> str | None:
    if sheet is None:
        return (filled or titles)[0]
    wanted = str(sheet).strip().lower()
    by_name = {title.strip().lower(): title for title in titles}
    by_number = {str(number): title for number, title in enumerate(titles, 1)}
    return by_name.get(wanted) or by_number.get(wanted.removesuffix(".0"))


def _holds_table(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True), 200)
    counts = [sum(kind_of(_text(cell)) is Kind.NUMBER for cell in row) for row in rows]
    return sheet.sheet_state == "visible" and sum(counts) >= 8


def _lines(sheet: Any) -> list[str]:
    return ["\t".join(map(_text, row)) for row in sheet.iter_rows(values_only=True)]


def _text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime):
        # Serial dates are floats, so a whole hour can come back a hair short.
        rounded = cell + timedelta(milliseconds=5)
        return rounded.replace(microsecond=rounded.microsecond // 10_000 * 10_000).isoformat(" ")
    return " ".join(str(cell).replace('"', "'").split())
