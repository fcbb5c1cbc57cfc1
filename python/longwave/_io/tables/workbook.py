"""One sheet of an .xlsx workbook."""

import io
import warnings
from datetime import datetime
from itertools import islice
from typing import Any

import pandas as pd

from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, kind_of
from longwave._io.tables.document import Document
from longwave._io.tables.options import ColumnSpec
from longwave._support.limits import MAX_FILE_CELLS, check_table_size
from longwave._support.wording import quoted


def read_sheet(content: bytes, name: str, sheet: ColumnSpec | None) -> Document:
    """Read the given sheet, or the first that holds a table."""
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions.
            sheets = _sheets(content, formulas=True)
            filled = [title for title, each in sheets.items() if _holds_table(each)]
            known = {str(number): title for number, title in enumerate(sheets, 1)}
            known |= {title.strip().lower(): title for title in sheets}
            wanted = [*filled, *sheets][0] if sheet is None else str(sheet).removesuffix(".0")
            title = known.get(wanted.strip().lower())
            rows = _rows(sheets[title], content) if title else []
    except Exception as error:  # openpyxl lets its parsers' many errors through.
        raise ValueError(f"{name} is not a readable workbook; save it again.") from error
    if title is None:
        raise ValueError(f"{name} has no sheet {sheet!r}; its sheets are {quoted(sheets, 99)}.")
    check_table_size(name, cells=len(rows) * (width := max(map(len, rows), default=0)))
    others = quoted(other for other in filled if other != title and sheet is None)
    return Document(
        f"{name}, sheet {title!r}",
        "".join("\t".join(map(_text, row)) + "\n" for row in rows).encode(),
        pd.DataFrame([row + [None] * (width - len(row)) for row in rows], dtype=object),
        "excel-1904" if sheets[title].parent.epoch.year == 1904 else "excel",
        [f"Sheet {title!r} was read; {option('sheet')} chooses {others}."] * bool(others),
    )


def _sheets(content: bytes, *, formulas: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs write a wrong size.
    return {sheet.title: sheet for sheet in book.worksheets}


def _holds_table(sheet: Any) -> bool:
    cells = (cell for row in islice(sheet.values, 200) for cell in row if cell is not None)
    numbers = sum(kind_of(_text(cell)) is Kind.NUMBER for cell in cells)
    return sheet.sheet_state == "visible" and numbers >= 8


def _rows(sheet: Any, content: bytes) -> list[list[Any]]:
    """Return the cells' values. A formula that was never calculated stays a formula."""
    rows, formulas, width = list[list[Any]](), dict[tuple[int, int], Any](), 0
    for row in sheet.iter_rows():
        formulas |= {(len(rows), at): None for at, cell in enumerate(row) if cell.data_type == "f"}
        rows.append([cell.value for cell in row])
        if len(rows) * (width := max(width, len(row))) > MAX_FILE_CELLS:
            return rows
    if formulas:
        for line, row in enumerate(_sheets(content, formulas=False)[sheet.title].iter_rows()):
            formulas |= {(line, at): cell for at, cell in enumerate(row) if (line, at) in formulas}
    # Programs that cannot calculate leave no result, or a zero for every one.
    all_zero = len(formulas) > 1 and all(cell.value == 0 for cell in formulas.values())
    for (line, at), cell in formulas.items():
        uncalculated = all_zero or (cell.value is None and cell.data_type == "n")
        formula = getattr(rows[line][at], "text", rows[line][at])
        rows[line][at] = formula if uncalculated else cell.value
    return rows


def _text(cell: object) -> str:
    if isinstance(cell, datetime):  # Serial dates are floats, so an hour can come back short.
        return str(pd.Timestamp(cell).round("10ms"))
    return "" if cell is None else " ".join(str(cell).replace('"', "'").split())
