"""Finds which of a column's values are limits, from its cells and from the columns beside it."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from longwave._data.censoring import Signs, sign_of
from longwave._data.time.source import option
from longwave._io.tables.cells import Kind, is_marker
from longwave._io.tables.record import Record
from longwave._io.tables.table import Column
from longwave._io.tables.values import Converter
from longwave._io.tables.vocabulary import names_label, simplify, without_unit
from longwave._support.arrays import Flags, Floats
from longwave._support.wording import counted, listed

_REMARK = re.compile(r"remarks?|rmk|flags?|qual(ifiers?)?|censor(ed|ing)?|cen$|cd$|code$|^sign$")
_CENSORED = re.compile(r"censor|cen$|nondetect|bdl|belowlo[dq]|lessthan")
_DETECTED = re.compile(r"(?<!non)(?<!not)(?<!un)detect(ed|flag)?$")
_SURE_LIMIT = re.compile(r"(detect|report|quanti)\w*(limit|level)|limitof(detect|quanti)\w*|mdl")
_LIMIT = re.compile(rf"{_SURE_LIMIT.pattern}|^(limit|l?lo[dq]|m?[dr]l|pql)|(limit|lo[dq]|[dr]l)$")
_YES, _NO = {"true", "t", "yes", "y", "1", "1.0"}, {"false", "f", "no", "n", "0", "0.0"}
_FALSE_ALARM = 0.01


class Limits:
    """The columns of remarks and of limits in one reading, and the values that they qualify."""

    def __init__(self, record: Record, converter: Converter) -> None:
        self._record, self._converter, self._notes = record, converter, record.table.notes
        self._columns = [c for c in record.table.columns if not record.holds_time(c)]
        spec = record.options.censored
        self._is_off = isinstance(spec, str) and spec.lower() == "none"
        self._named = None if spec is None or self._is_off else record.table.column(spec)
        self._remarks = {
            column: signs
            for column in (() if self._is_off else self._columns)
            if (signs := _remarks(column, is_named=column is self._named)) is not None
        }

    @cached_property
    def qualifiers(self) -> set[Column]:
        """The columns that speak of another's values."""
        return {*self._remarks, *self._bounds}

    def read(self, column: Column, *, is_series: bool) -> tuple[Floats, Signs]:
        """Return a column's numbers, with limits as values, and their signs."""
        values, signs = self._converter.numbers(column)
        if column in self.qualifiers:
            return values, 0 * signs
        is_open = (signs != 0) & np.isnan(values)
        is_spelt, marked = (signs != 0) & ~is_open, self._marked(column, is_series=is_series)
        bound = next((c for c in self._bounds if self._owner(c) in (column, None)), None)
        signs = np.where(signs != 0, signs, marked)
        if bound is not None:
            limits = self._converter.numbers(bound)[0]
            if not signs.any() and column is (self._owner(bound) or self._sole):
                at_limit = (values <= limits) & bool(_SURE_LIMIT.search(simplify(bound.heading)))
                only_for_blanks = not np.any(~np.isnan(limits) & ~np.isnan(values))
                signs[~np.isnan(limits) if only_for_blanks else at_limit] = -1
            values = np.where((signs < 0) & ~is_spelt, np.fmax(values, limits), values)
            values = np.where((signs > 0) & np.isnan(values), limits, values)
        elif is_open.any() and not (is_spelt.any() or marked.any()):
            signs[self._mere_gaps(column, values, is_open)] = 0
        if signs.any():
            values = self._assumed(column, values, signs)
            signs[np.isnan(values)] = 0
            kinds = [(signs < 0, "upper limit"), (signs > 0, "lower limit")]
            counts = [counted(int(rows.sum()), noun) for rows, noun in kinds if rows.any()]
            self._notes += [f"The values of {column} include {listed(counts)}."] * bool(counts)
        return values, signs

    @cached_property
    def _bounds(self) -> list[Column]:
        """The columns of limits. "LOD" is also the length of the day, so it needs a sign too."""
        numeric = [c for c in self._columns if c.kind is Kind.NUMBER and c not in self._remarks]
        names = {c: simplify(without_unit(c.heading)) for c in numeric}
        named = [c for c in numeric if _LIMIT.search(names[c])]
        others = [c for c in numeric if c not in named]
        if not (named and others) or self._is_off:
            return []
        worded = (any(map(sign_of, pd.unique(column.cells))) for column in others)
        if self._remarks or any(worded):
            return named
        return [column for column in named if _SURE_LIMIT.search(names[column])]

    @cached_property
    def _candidates(self) -> list[Column]:
        numeric = (c for c in self._columns if c.kind is Kind.NUMBER and c not in self.qualifiers)
        return [c for c in numeric if not (names_label(c.heading) or self._record.echoes_time(c))]

    @property
    def _sole(self) -> Column | None:
        return self._candidates[0] if len(self._candidates) == 1 else None

    @cached_property
    def _remarked(self) -> dict[Column, Column | None]:
        return {c: self._owner(c) or self._sole or self._likeliest(c) for c in self._remarks}

    def _owner(self, qualifier: Column) -> Column | None:
        """Pair "iron_flag" or "iron_mdl" with "iron (mg/l)", and "RIron" with "PIron"."""
        heading = re.sub(r"^R(?=[A-Z])", "", without_unit(qualifier.heading))
        stem = _LIMIT.sub("", _REMARK.sub("", simplify(heading)))
        names = {c: simplify(without_unit(c.heading)) for c in self._candidates if stem}
        same = [c for c, name in names.items() if stem in (name, name.removeprefix("p"))]
        same = same or [c for c, name in names.items() if name.startswith(stem)]
        return same[0] if len(same) == 1 else None

    def _likeliest(self, remarks: Column) -> Column | None:
        """Limits recur, where measurements do not; and remarks come just before their values."""
        flagged = self._remarks[remarks] != 0
        count = max(min(flagged.sum(), (~flagged).sum()), 1)

        def variety(column: Column) -> float:
            inside, outside = (len(set(column.cells[rows][:count])) for rows in (flagged, ~flagged))
            return inside / max(outside, 1)

        if not self._candidates:
            return None
        best, *others = sorted(self._candidates, key=variety)
        if 2 * variety(best) <= variety(others[0]):
            return best
        return self._candidates[0] if self._candidates[0].number > remarks.number else None

    def _marked(self, column: Column, *, is_series: bool) -> Signs:
        if self._named is not None and is_series:
            return self._remarks[self._named]
        signs = np.zeros(column.rows.size, np.int8)
        for remarks, owner in self._remarked.items():
            if owner is column:
                signs = np.where(signs != 0, signs, self._remarks[remarks])
            elif owner is None and self._remarks[remarks].any():
                doubt = f"The limits that {remarks} marks could be those of several columns"
                if is_series:
                    raise ValueError(
                        f"{doubt}; set {option('censored')} to {remarks.number} if they are those "
                        f"of {column}, or to none if they are another's."
                    )
                self._notes.append(f"{doubt}; give it to the fit of the right one as censored.")
        return signs

    def _mere_gaps(self, column: Column, values: Floats, is_open: Flags) -> Flags:
        """Flag words that are no limits. Banks write "ND" for no data, far from the least value."""
        texts, order = column.cells, np.argsort(self._record.row_times, kind="stable")
        ranks = pd.Series(values[order]).rank(pct=True)
        beside = np.fmin(ranks.ffill(), ranks.bfill())[is_open[order]]
        gaps = is_open.copy()
        if np.any(values > 0) and not np.any(values < 0):
            is_far = beside.median() > 2 * ranks.dropna().diff().abs().quantile(0.75)
            gaps[gaps] = [is_far and is_marker(text) for text in texts[gaps]]
        self._converter.dropped.update(texts[gaps])
        self._converter.surprising += set(texts[gaps])
        if doubtful := {text for text in texts[is_open & ~gaps] if is_marker(text)}:
            self._notes.append(
                f"{min(doubtful)!r} in {column} was read as not detected; if it means no data, "
                f"give it as {option('missing')}."
            )
        return gaps

    def _assumed(self, column: Column, values: Floats, signs: Signs) -> Floats:
        """Fill in the limits that the file does not give. No limit of detection is zero."""
        unknown = (signs != 0) & (np.isnan(values) | (values == 0) & ~np.any(values < 0))
        if not unknown.any():
            return values
        order = np.argsort(self._record.row_times, kind="stable")
        values, traces = np.where(unknown, np.nan, values), np.zeros(values.size, bool)
        traces[unknown] = [text[:1] in ("t", "T") for text in column.cells[unknown]]
        measured = np.where((signs == 0) & (values > 0), values, np.nan)[order]
        for sign, rows in ((-1, unknown & traces), (-1, unknown & ~traces), (1, unknown)):
            if not (rows := rows & (signs == sign)).any():
                continue
            stated = pd.Series(np.where((signs == sign) & ~unknown, values, np.nan)[order])
            extreme, limits = "smallest" if sign < 0 else "largest", np.empty(values.size)
            if sign < 0 and traces[rows].all():
                limits[:], how = np.fmin.reduce(measured), "smallest value measured"
            elif stated.notna().any():
                limits[order], how = stated.ffill().bfill(), "last limit given"
            else:
                limits[order] = -sign * _floors(-sign * measured)
                how = f"{extreme} value measured in each period"
            values[rows] = limits[rows]
            self._notes.append(
                f"No limit is given for {counted(int(rows.sum()), 'row')} of {column}, so it was "
                f"taken as the {how} ({listed([f'{v:g}' for v in pd.unique(limits[rows])])}); "
                "if it is known, write it as in <0.5."
            )
        return values


def _remarks(column: Column, *, is_named: bool) -> Signs | None:
    """Return the signs in a column of remarks, or None if it is something else."""
    name = simplify(column.heading)
    yes = _NO if _DETECTED.search(name) else _YES if is_named or _CENSORED.search(name) else set()
    is_logical = bool(yes and column.sample) and {*map(str.lower, column.sample)} <= _YES | _NO
    is_text = column.kind is not Kind.NUMBER
    is_text = is_text and bool(_REMARK.search(name) or any(map(_is_surely_a_remark, column.sample)))
    if not (is_named or is_logical or is_text):
        return None
    places, cells = pd.factorize(column.cells)
    # Alone, "T" and "U" have other meanings among flags.
    special = {"t": 0, "u": -(is_named or bool(re.search("qual(?!ity)", name)))}
    special |= dict.fromkeys(yes if is_logical else (), -1)
    signs = np.array([special.get(cell.lower(), sign_of(cell)) for cell in cells], np.int8)[places]
    if is_named and not signs.any() and column.kind is Kind.NUMBER and len(cells) > 2:
        raise ValueError(f"{option('censored')} must name a column of remarks, not {column}.")
    return signs if is_named or signs.any() else None


def _is_surely_a_remark(cell: str) -> bool:
    return cell in ("<", ">") or bool(sign_of(cell) and re.search("(?i)detect| limit", cell))


def _floors(values: Floats) -> Floats:
    """Return the least value of each period. One ends where chance cannot explain a new floor."""
    known = np.flatnonzero(~np.isnan(values))
    floors = np.full(values.size, np.fmin.reduce(values))
    if (count := known.size) < 2:
        return floors
    lower = np.searchsorted(np.sort(values[known]), values[known]) / count
    # The log of the chance that so many values at one end all lie above that share of the whole.
    early, late = (
        np.arange(1, count + 1) * np.log1p(-np.minimum.accumulate(shares))
        for shares in (lower, lower[::-1])
    )
    if min(early.min(), late.min()) > np.log(_FALSE_ALARM / count):
        return floors
    is_early = early.min() <= late.min()
    cut = known[early.argmin() + 1] if is_early else known[count - late.argmin() - 2] + 1
    return np.concatenate([_floors(values[:cut]), _floors(values[cut:])])
