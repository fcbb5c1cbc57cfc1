"""GHCN-Daily's .dly files: a line of fixed widths for each station, month and element."""

import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from longwave._data.time.calendars import days_from_parts, from_seconds
from longwave._data.time.source import option
from longwave._io.tables.document import Document
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.table import Table
from longwave._io.tables.typed_files import typed_table

_FIRST_LINE = re.compile(rb"[A-Z]{2}[\w-]{9}\d{6}[A-Z][A-Z\d*]{3}(?:[ \d-]{4}\d.{3}){2}")
_KEYS = {"station": (0, 11), "year": (11, 15), "month": (15, 17), "element": (17, 21)}
_VALUES = {f"value {day}": (13 + 8 * day, 18 + 8 * day) for day in range(1, 32)}
_FAILED = {f"failed {day}": (19 + 8 * day, 20 + 8 * day) for day in range(1, 32)}
_UNITS = dict.fromkeys(("TMAX", "TMIN", "TAVG", "TOBS"), "\u00b0C/10")
_UNITS |= {"PRCP": "mm/10", "SNOW": "mm", "SNWD": "mm"}


def read_dly(document: Document, options: ReadOptions) -> Table | None:
    """Return a row for each day and a column for each element, if this is such a file."""
    if not _FIRST_LINE.match(document.content):
        return None
    fields = _KEYS | _VALUES | _FAILED
    content = io.BytesIO(document.joined(np.arange(len(document))[options.line_range()]))
    try:
        lines = pd.read_fwf(content, colspecs=list(fields.values()), names=list(fields))
        values = lines[list(_VALUES)].to_numpy(float)
        year, month = (lines[[part]].astype(int).to_numpy() for part in ("year", "month"))
    except ValueError as error:
        raise ValueError(f"{document.name} is a damaged .dly file; download it again.") from error
    days, exists = days_from_parts(year, month, np.arange(1, 32))
    failed = lines[list(_FAILED)].notna().to_numpy() & (options.missing_codes() != [])
    line = np.nonzero(exists)[0]
    long = (
        lines[["station", "element"]]
        .iloc[line]
        .assign(
            date=from_seconds(days[exists] * 86400),
            value=np.where(failed | (values == -9999), np.nan, values)[exists],
        )
    )
    if long.duplicated(["station", "date", "element"]).any():
        raise ValueError(f"{document.name} has two lines for one element and month; delete one.")
    wide = long.pivot(index=["station", "date"], columns="element", values="value")
    columns = [column for _, column in wide[list(long["element"].unique())].reset_index().items()]
    table = typed_table(document.name, columns, [_UNITS.get(str(c.name), "") for c in columns])
    notes = ["GHCN-Daily gives temperatures in tenths of a degree, and rain in tenths of a mm."]
    for element, count in lines["element"][np.nonzero(failed)[0]].value_counts().items():
        notes.append(
            f"{count:,} values of {element} failed a quality check and were read as missing; "
            f"set {option('missing')} to 'none' to keep them."
        )
    return replace(table, notes=notes, declares_missing=True)
