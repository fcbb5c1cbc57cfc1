"""The options that settle what a file leaves open."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from longwave._data.time.source import option
from longwave._data.time.text_dates import MONTH_OF
from longwave._io.tables.indices import Statistic
from longwave._support.advice import shown
from longwave._support.checks import as_list, check_choice

BLANK = " "
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "blank": BLANK, "space": BLANK, "comma": ","}
_SEPARATOR_NAMES |= {"semicolon": ";", "whitespace": BLANK}
_RULES = ("mean", "plain", "first", "last")

ColumnSpec = str | int


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read_table`, as the user gave them."""

    time: Any = None
    missing: Any = None
    every: Any = None
    where: Any = None
    repeats: str | None = None
    date_format: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: ColumnSpec | None = None
    lines: Any = None
    stat: str | None = None
    year_start: Any = None
    censored: ColumnSpec | None = None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "ReadOptions":
        return cls(**{field.name: arguments.get(field.name) for field in fields(cls)})

    def __post_init__(self) -> None:
        check_choice("repeats", "mean" if self.repeats is None else self.repeats, _RULES)
        check_choice("decimal", "." if self.decimal is None else self.decimal, (".", ","))
        for name in ("date_format", "separator", "encoding"):
            if not isinstance(value := getattr(self, name), str | None):
                raise ValueError(f"{name} must be text, not {shown(value)}.")
        for name in ("stat", "year_start") if self.every is None else ():
            if getattr(self, name) is not None:
                raise ValueError(f"{option(name)} needs bins; set {option('every')} to 1y.")

    def statistic(self) -> Statistic | None:
        """Return what is taken of each bin, if not the mean."""
        stat = Statistic.parse("mean" if self.stat is None else self.stat)
        return None if stat.kind == "mean" else stat

    def first_month(self) -> int | None:
        text = str(self.year_start).strip().lower()
        month = int(text) if text.isdecimal() else MONTH_OF.get(text, 0)
        if self.year_start is not None and not 1 <= month <= 12:
            raise ValueError(
                f"{option('year_start')} must be a month, such as 10 or oct, not {text!r}."
            )
        return month or None

    def separator_character(self) -> str | None:
        if self.separator is None:
            return None
        character = _SEPARATOR_NAMES.get(self.separator.lower(), self.separator)
        if len(character) != 1 or not character.isascii() or character in '"\r\n':
            raise ValueError(
                f"{option('separator')} must be one character, 'tab' or 'blank', "
                f"not {self.separator!r}."
            )
        return character

    def missing_codes(self) -> list[str] | None:
        """Return the codes that replace detection, or None to detect them."""
        codes = [str(code).strip() for code in as_list(self.missing)]
        return None if self.missing is None else [c for c in codes if c.lower() != "none"]

    def conditions(self) -> list[tuple[ColumnSpec, str]]:
        if isinstance(self.where, Mapping):
            return [(column, str(value)) for column, value in self.where.items()]
        parts = [str(text).partition("=") for text in as_list(self.where)]
        if not all(equals for _, equals, _ in parts):
            raise ValueError(f"{option('where')} must look like COLUMN=VALUE, not {self.where!r}.")
        return [(column, value) for column, _, value in parts]

    def line_range(self) -> slice:
        text = "-".join("" if end is None else str(end) for end in as_list(self.lines))
        if match := re.fullmatch(r"(\d*)(?:\.0)?(?:[-:](\d*)(?:\.0)?)?", text.replace(" ", "")):
            first, last = int(match[1] or 1), int(match[2]) if match[2] else None
            if first >= 1 and (last is None or last >= first):
                return slice(first - 1, last)
        raise ValueError(f"{option('lines')} must look like 5-120 or 5-, not {self.lines!r}.")
