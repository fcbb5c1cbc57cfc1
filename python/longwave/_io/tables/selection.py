"""Takes columns out of a record as pandas objects, and says what was understood."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.attached import stat_attrs
from longwave._data.censoring import Signs, attach
from longwave._data.time.source import option
from longwave._io.tables.cells import Kind
from longwave._io.tables.indices import Statistic
from longwave._io.tables.limits import Limits
from longwave._io.tables.options import ColumnSpec
from longwave._io.tables.record import Record
from longwave._io.tables.table import Column
from longwave._io.tables.values import Converter
from longwave._io.tables.vocabulary import names_label, surely_names_time
from longwave._support.wording import listed, quoted

_NOTES_KEPT = 12


class Selection:
    """One reading of a record. The columns in `labels` name categories."""

    def __init__(self, record: Record, labels: Collection[ColumnSpec] = ()) -> None:
        self._record, self._table = record, record.table
        self._converter = Converter(record.table, record.options)
        self._limits, self._signs = Limits(record, self._converter), dict[Column, Signs]()
        self._stat = record.options.statistic()
        self._labels = [record.table.column(spec) for spec in labels]

    def series(
        self,
        column: ColumnSpec | None,
        further: Sequence[ColumnSpec] = (),
        *,
        rest: bool = False,
        trim: bool = True,
        warn_of_others: bool = False,
    ) -> tuple[pd.Series, pd.DataFrame]:
        """Return one column as a Series, and `further` columns, or also the `rest`, beside it."""
        table, extra = self._table, [self._table.column(spec) for spec in further]
        chosen, *unused = self._value_columns(extra) if column is None else [table.column(column)]
        if rest:
            extra, unused = extra + [c for c in self._value_columns(extra) if c is not chosen], []
        values = self._values(chosen)
        if (observed := np.flatnonzero(~np.isnan(values))).size == 0:
            if self._record.calendar is not None and chosen.kind is Kind.NUMBER:
                raise ValueError(
                    f"No bin of {chosen} is complete enough for its {self._stat}; if the rows list "
                    f"every event, set {option('repeats')} to plain."
                )
            raise ValueError(
                f"Every value in {chosen} of {table.name} is missing; choose another column, or "
                f"set {option('missing')} if these are true values."
            )
        span = slice(int(observed[0]), int(observed[-1]) + 1)
        kept = span if trim else slice(None)
        others = self._covariates(extra).iloc[kept]
        series = pd.Series(values[kept], index=self._record.index[kept], name=chosen.name)
        earlier = table.columns[: chosen.number - 1] if column is None else []
        passed = [c for c in filter(self._is_numeric, earlier) if c not in extra]
        passed = [c for c in passed if not self._record.echoes_time(c)]
        remarks = [f"other value columns, for `column=`: {_names(unused)}"] * bool(unused)
        remarks += [f"passed over as constant, empty or a label: {_names(passed)}"] * bool(passed)
        series.attrs = self._report(
            str(chosen), series.iloc[slice(None) if trim else span], span, remarks
        )
        if chosen.measured_in and not (self._stat and self._stat.kind == "count"):
            series.attrs["units"] = chosen.measured_in
        if unused and warn_of_others:
            note = f"The values are those of {chosen}, the first of several; `column=` chooses"
            series.attrs["notes"].append(f"{note} {_names(unused)}.")
        return attach(
            series, [self._signs[chosen][kept]]
        ) if chosen in self._signs else series, others

    def wide(
        self, names: str | None, further: Sequence[ColumnSpec]
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the columns in `names`, or else all numeric ones, and `further` columns."""
        table, extra = self._table, [self._table.column(spec) for spec in further]
        specs = [] if names is None else [names] if table.find(names) else names.split(",")
        columns = [table.column(spec) for spec in specs] or self._numeric_columns(extra)
        values = self._frame(columns, map(self._values, columns))
        others = self._covariates(extra)
        return self._reported(values, columns), others

    def site(
        self, by: ColumnSpec, column: ColumnSpec | None, further: Sequence[ColumnSpec]
    ) -> tuple[pd.Series, Signs, pd.DataFrame]:
        """Return one site's rows of a long table: values, their signs, and `further` columns."""
        table, extra = self._table, [self._table.column(spec) for spec in further]
        if column is None:
            if len(found := self._value_columns([*extra, table.column(by)])) > 1:
                raise ValueError(f"The values could be {_names(found)}; choose with `y=`.")
            column = found[0].number
        values = self._values(chosen := table.column(column))
        series = pd.Series(values, self._record.index, name=chosen.name)
        series.attrs = self._report(str(chosen), values, slice(0, values.size), [])
        signs = self._signs.get(chosen, np.zeros(values.size, np.int8))
        return series, signs, self._covariates(extra)

    def table(self) -> pd.DataFrame:
        """Return every column but those that the time was read from."""
        present = (column for column in self._table.columns if column.is_present)
        columns = [column for column in present if not self._record.holds_time(column)]
        return self._reported(
            self._frame(columns, (self._either(c, self._stat) for c in columns)), columns
        )

    def _values(self, column: Column) -> np.ndarray:
        if self._record.holds_time(column):
            raise ValueError(
                f"The time is read from {column}, so it cannot be the values too; choose another "
                f"column, or set {option('time')} to 'none'."
            )
        if column.kind not in (Kind.NUMBER, Kind.BLANK):
            example = repr(column.sample[0][:40])
            raise ValueError(f"There is text such as {example} in {column}; choose a numeric one.")
        return self._numbers(column, self._stat, is_series=True)

    def _numbers(self, column: Column, stat: Statistic | None, *, is_series: bool) -> np.ndarray:
        values, signs = self._limits.read(column, is_series=is_series)
        if signs.any():
            self._signs[column] = self._record.signs_on_grid(values, signs, column)
        if stat is not None:
            return self._record.index_of(stat, values, column)
        return self._record.on_grid(values, column)

    def _covariates(self, columns: list[Column]) -> pd.DataFrame:
        frame = self._frame(columns, map(self._either, columns))
        if limited := next((column for column in columns if column in self._signs), None):
            raise ValueError(
                f"Some values of {limited} are detection limits, which only the series may hold; "
                "leave it out of the covariates."
            )
        return frame

    def _either(self, column: Column, stat: Statistic | None = None) -> Any:
        is_code = any(re.fullmatch(r"0\d{4,}", cell) for cell in column.sample[:3])
        numeric = column.kind in (Kind.NUMBER, Kind.BLANK) and not is_code
        if column in self._labels:  # Whole numbers that are each spelt one way stay numbers.
            labels = {label for label in self._converter.labels(column) if isinstance(label, str)}
            whole = {float(label) for label in labels if re.fullmatch(r"-?\d{1,15}(\.0+)?", label)}
            numeric = numeric and len(whole) == len(labels)
        if column.order:
            cells = np.where(column.cells == "", None, column.cells)  # type: ignore[call-overload]
            return pd.Categorical(self._record.on_grid(cells, column), column.order)
        if numeric and column not in self._labels:
            return self._numbers(column, stat, is_series=False)
        values = self._converter.numbers(column)[0] if numeric else self._converter.labels(column)
        return self._record.on_grid(values, column, averaged=False)

    def _frame(self, columns: list[Column], arrays: Iterable[np.ndarray]) -> pd.DataFrame:
        frame = pd.DataFrame(dict(enumerate(arrays)), index=self._record.index)
        return frame.set_axis([column.name for column in columns], axis="columns")

    def _reported(self, frame: pd.DataFrame, columns: list[Column]) -> pd.DataFrame:
        what = f"{frame.shape[1]} column(s) ({quoted(frame.columns, 6)})"
        frame.attrs.update(self._report(what, frame, slice(0, len(frame)), []))
        return attach(frame, [self._signs.get(column) for column in columns])

    def _report(self, what: str, values: Any, span: slice, remarks: list[str]) -> dict[Any, Any]:
        """Return the attributes that carry the one-line account and the warnings."""
        record, dropped = self._record, self._converter.dropped
        times = record.grid.window(span.start, span.stop).describe()
        if record.options.every is not None:
            rule = (record.options.repeats or "mean").replace("plain", "plain mean")
            times += (
                f", the {self._stat or rule} in each bin of {record.positions.size:,} rows in all"
            )
        elif record.grid.is_chosen:
            ends = record.index[[span.start, span.stop - 1]]
            times = "uneven times, {} to {}".format(*ends).replace(" 00:00:00", "")
        elif record.time is None:
            times = f"{len(values):,} rows"
        origin = f"time from {record.time.describe()}" if record.time else "no time column"
        missing = np.count_nonzero(pd.isna(values))
        clauses = [record.spread or f"{what}, {origin}", times]
        clauses += [f"{values.size - missing} observed, {missing} missing"]
        tally = {text: f"{text!r} ({count:,})" for text, count in dropped.most_common()}
        clauses += [f"read as missing: {listed([*tally.values()], 10)}"] * bool(dropped) + remarks
        notes = list(dict.fromkeys(self._table.notes))
        if len(notes) > _NOTES_KEPT:
            notes[_NOTES_KEPT:] = [f"{len(notes) - _NOTES_KEPT:,} more such notes are left out."]
        description = " ".join([f"Read {self._table.name}: {'; '.join(clauses)}.", *notes])
        if odd := [said for text, said in tally.items() if text in self._converter.surprising]:
            advice = f"{option('missing')} replaces the numeric codes"
            notes.append(f"These entries were read as missing: {listed(odd, 10)}; {advice}.")
        attrs = {"description": description, "notes": notes, **record.attrs}
        if record.options.every and (self._stat or record.options.repeats not in ("first", "last")):
            attrs |= stat_attrs(self._stat.kind if self._stat else "mean", values)
        return attrs

    def _is_numeric(self, column: Column) -> bool:
        empty = column.kind is Kind.BLANK and column.is_present
        empty = empty and not surely_names_time(column.heading)
        is_free = not (self._record.holds_time(column) or column in self._limits.qualifiers)
        return (column.kind is Kind.NUMBER or empty) and is_free

    def _numeric_columns(self, extra: list[Column]) -> list[Column]:
        """A column that counts up is values only if nothing else is, and its name allows it."""
        numeric = [c for c in self._table.columns if c not in extra and self._is_numeric(c)]
        columns = [column for column in numeric if not self._record.echoes_time(column)]
        counts = [c for c in numeric if c.role in (None, "counter") and c.number > 1]
        if columns := columns or counts:
            return columns
        raise ValueError(
            f"{self._table.name} has no column of numbers besides the time"
            f"{' and those named' * bool(extra)}; check the file, or set {option('time')} to "
            "'none' or name the separator."
        )

    def _value_columns(self, extra: list[Column]) -> list[Column]:
        """Return what could be the series. Constants, codes and flags are a last resort."""
        columns = self._numeric_columns(extra)
        unlabelled = [column for column in columns if not names_label(column.heading)]
        measured = [column for column in unlabelled if not surely_names_time(column.heading)]
        return (
            [column for column in measured if column.kind is Kind.NUMBER and _varies(column)]
            or [column for column in measured if column.kind is Kind.BLANK]
            or [column for column in unlabelled if column.kind is Kind.NUMBER]
            or sorted(columns, key=lambda column: not _varies(column))
        )


def _names(columns: list[Column]) -> str:
    return listed([str(column).removeprefix("column ") for column in columns])


def _varies(column: Column) -> bool:
    return len(set(column.sample)) > 1 or len(set(column.keys.unique()) - {""}) > 2
