"""Takes columns out of a record as pandas objects, and says what was understood."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from longwave._data.time import regularize
from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, is_marker
from longwave._io.tables.options import ColumnSpec
from longwave._io.tables.record import Record
from longwave._io.tables.table import Column, list_names
from longwave._io.tables.values import read_values
from longwave._io.tables.vocabulary import names_label, surely_names_time

_NOTES_KEPT = 12


class _Extraction:
    """Converts columns, keeping count of what was dropped or assumed on the way."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.dropped = Counter[str]()
        self.surprising: dict[str, None] = {}
        self.notes = list(record.table.notes)

    def numbers(self, column: Column) -> np.ndarray:
        values = read_values(column, self.record.table, self.record.options)
        self.dropped += values.dropped
        self.surprising |= dict.fromkeys(values.surprising)
        self.notes += values.notes
        return self.record.on_grid(values.numbers)

    def text(self, column: Column) -> np.ndarray:
        codes = self.record.options.missing_codes() or []
        # Letters such as "M" and "ND" mark gaps among numbers, but among words they are categories.
        absent = [
            cell
            for cell in set(column.cells)
            if cell in ("", "NA", *codes)
            or (is_marker(cell) and not re.fullmatch(r"(?i)\w\w?|none|nil", cell))
        ]
        return self.record.on_grid(
            np.where(pd.Index(column.cells).isin(absent), np.nan, column.cells)
        )

    def either(self, column: Column) -> np.ndarray:
        is_code = any(re.fullmatch(r"0\d{4,}", cell) for cell in column.sample[:3])
        numeric = column.kind in (Kind.NUMBER, Kind.BLANK) and not is_code
        return self.numbers(column) if numeric else self.text(column)

    def frame(self, columns: Sequence[Column], arrays: Sequence[np.ndarray]) -> pd.DataFrame:
        frame = pd.DataFrame(dict(enumerate(arrays)), index=self.record.index)
        return frame.set_axis([column.name for column in columns], axis="columns")

    def report(
        self, what: str, index: pd.Index, counts: str, others: str = ""
    ) -> dict[str, object]:
        """Return the attributes that carry the one-line account and the warnings."""
        record = self.record
        span = regularize(index)[0].describe()
        if record.time is None and record.options.every is None:
            span = f"{len(index):,} rows"
        if record.options.every is not None:
            rule = record.options.repeats or "mean"
            span += f", the {rule} in each bin of {record.positions.size:,} rows in all"
        clauses = [record.spread or f"{what}, {record.origin}", span, counts]
        if self.dropped:
            clauses.append(f"read as missing: {self._tally(list(self.dropped))}")
        notes = list(dict.fromkeys(self.notes))
        if len(notes) > _NOTES_KEPT:
            notes[_NOTES_KEPT:] = [f"{len(notes) - _NOTES_KEPT:,} more such notes are left out."]
        line = f"Read {record.table.name}: {'; '.join(clauses + [others] * bool(others))}."
        description = " ".join([line, *notes])
        if self.surprising:
            notes.append(
                f"These entries were read as missing: {self._tally(list(self.surprising))}; "
                f"{option('missing')} replaces the numeric codes."
            )
        return {"description": description, "notes": notes}

    def _tally(self, texts: list[str]) -> str:
        texts = sorted(texts, key=lambda text: -self.dropped[text])
        return list_names([f"{text!r} ({self.dropped[text]:,})" for text in texts], 10)


def select_series(
    record: Record,
    column: ColumnSpec | None,
    further: Sequence[ColumnSpec] = (),
    *,
    rest: bool = False,
    trim: bool = True,
    warn_of_others: bool = False,
) -> tuple[pd.Series, pd.DataFrame]:
    """Return one column as a Series, and `further` columns, or also the `rest`, on its index."""
    table, extraction = record.table, _Extraction(record)
    extra = [table.column(spec) for spec in further]
    chosen, *unused = _value_columns(record, extra) if column is None else [table.column(column)]
    _check_holds_values(chosen, record)
    if rest:
        extra += [each for each in _value_columns(record, extra) if each is not chosen]
        unused = []
    values = extraction.numbers(chosen)
    (observed,) = np.nonzero(~np.isnan(values))
    if observed.size == 0:
        raise ValueError(
            f"Every value in {chosen} of {table.name} is missing; choose another column, or set "
            f"{option('missing')} if these are true values."
        )
    span = slice(observed[0], observed[-1] + 1)
    kept = span if trim else slice(None)
    others = extraction.frame(extra, [extraction.either(each) for each in extra]).iloc[kept]
    series = pd.Series(values[kept], index=record.index[kept], name=chosen.name)
    gaps = observed[-1] + 1 - observed[0] - observed.size
    names = _names(unused)
    remarks = [f"other value columns, for --y: {names}"] if unused else []
    earlier = table.columns[: chosen.number - 1] if column is None else []
    if passed := [each for each in earlier if each not in extra and _is_numeric(each, record)]:
        remarks.append(f"passed over as constant, empty or a label: {_names(passed)}")
    series.attrs.update(
        extraction.report(
            str(chosen),
            record.index[span],
            f"{observed.size} observed, {gaps} missing",
            "; ".join(remarks),
        )
    )
    if chosen.measured_in:
        series.attrs["units"] = chosen.measured_in
    if unused and warn_of_others:
        series.attrs["notes"].append(
            f"The values are those of {chosen}, the first of several; column= chooses {names}."
        )
    return series, others


def select_wide(
    record: Record, listed: str | None, further: Sequence[ColumnSpec] = ()
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the `listed` or else all numeric columns, and `further` columns on the same index."""
    table, extraction = record.table, _Extraction(record)
    extra = [table.column(spec) for spec in further]
    if listed is None:
        columns = _numeric_columns(record, extra)
    else:
        specs = [listed] if table.find(listed) else listed.split(",")
        columns = [table.column(spec) for spec in specs]
    for column in columns:
        _check_holds_values(column, record)
    values = extraction.frame(columns, [extraction.numbers(column) for column in columns])
    others = extraction.frame(extra, [extraction.either(column) for column in extra])
    return _reported(values, extraction), others


def select_table(record: Record) -> pd.DataFrame:
    """Return every column but those that the time was read from."""
    used = record.time.numbers if record.time else []
    columns = [c for c in record.table.columns if c.number not in used and c.is_present]
    extraction = _Extraction(record)
    arrays = [extraction.either(column) for column in columns]
    return _reported(extraction.frame(columns, arrays), extraction)


def _reported(frame: pd.DataFrame, extraction: _Extraction) -> pd.DataFrame:
    missing = int(frame.isna().to_numpy().sum())
    what = f"{frame.shape[1]} column(s) ({list_names([repr(name) for name in frame.columns])})"
    counts = f"{frame.size - missing} observed, {missing} missing"
    frame.attrs.update(extraction.report(what, frame.index, counts))
    return frame


def _names(columns: Sequence[Column]) -> str:
    return list_names([repr(each.name) if each.heading else str(each.number) for each in columns])


def _is_numeric(column: Column, record: Record) -> bool:
    empty = _is_empty_series(column) and not surely_names_time(column.heading)
    return (column.kind is Kind.NUMBER or empty) and not record.is_time(column)


def _numeric_columns(record: Record, extra: list[Column]) -> list[Column]:
    columns = [c for c in record.table.columns if c not in extra and _is_numeric(c, record)]
    if not columns:
        raise ValueError(
            f"{record.table.name} has no column of numbers besides the time"
            f"{' and those named' if extra else ''}; check the file, or set {option('time')} to "
            "'none' or name the separator."
        )
    return columns


def _value_columns(record: Record, extra: list[Column]) -> list[Column]:
    """Return the columns that could be the series. Constants, codes and flags are a last resort."""
    columns = _numeric_columns(record, extra)
    measured = [
        column
        for column in columns
        if not (names_label(column.heading) or surely_names_time(column.heading))
        if (_varies(column) or _is_empty_series(column))
    ]
    unlabelled = [c for c in columns if c.kind is Kind.NUMBER and not names_label(c.heading)]
    measured = [column for column in measured if not _is_empty_series(column)] or measured
    return measured or unlabelled or sorted(columns, key=lambda column: not _varies(column))


def _varies(column: Column) -> bool:
    return len(set(column.sample)) > 1 or len(set(column.cells) - {""}) > 2


def _is_empty_series(column: Column) -> bool:
    return column.kind is Kind.BLANK and column.is_present


def _check_holds_values(column: Column, record: Record) -> None:
    if record.time is not None and column.number in record.time.numbers:
        raise ValueError(
            f"The time is read from {column}, so it cannot be the values too; choose another "
            f"column, or set {option('time')} to 'none'."
        )
    if column.kind not in (Kind.NUMBER, Kind.BLANK):
        raise ValueError(
            f"There is text such as {column.sample[0][:40]!r} in {column}; choose a numeric one."
        )
