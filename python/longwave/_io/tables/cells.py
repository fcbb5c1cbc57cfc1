"""What one cell of text is: a number, a date, a mark for a missing value, or a word."""

import re
from enum import Enum
from functools import lru_cache

from longwave._data.censoring import split_bound
from longwave._data.time.text_dates import looks_like_date

Kind = Enum("Kind", "BLANK NUMBER DATE CLOCK MARKER WORD")

_PLAIN = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf(inity)?)", re.IGNORECASE)
_MARKER = re.compile(
    r"[-*.?_/:\u2013\u2014\u2026]+|xx+|#?n[./]?[ad]\.?|[-+]?nan|<na>|nat|null|none|nil|missing|m|"
    r"no ?data|\\n|#[a-z/0]+[!?]|#nv|#+",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|utc|[-+]\d\d:?\d\d)?", re.IGNORECASE)
_CURRENCY = "$\u20ac\u00a3\u00a5"
_GROUPING = " '\u2019\u00a0\u202f\u2009"
_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2013\u2012\u2010\u2011", "-"))
_DECORATED = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+])? ?(?P<currency>[{_CURRENCY}]|[A-Z]{{3}}\s)?\s?(?P<late>-)?"
    rf"(?P<digits>[.,]?\d(?:[\d.,]|[{_GROUPING}](?=\d{{3}}(?!\d)))*)(?P<power>[eEdD][-+]?\d+)?"
    rf"(?P<minus>-)?(?P<space>\s*)(?P<suffix>[^\d\s.,;:|()+-][^\s,;()]{{0,7}}|\(\w\))?(?(open)\))"
)
_FLAG = re.compile(r"[*#\u2020?]+|[(\[]\w[)\]]|[eEpPrRA]")
_SYMBOL = re.compile(rf"[%{_CURRENCY}]|\u00b0\w?|mm|cm|ppm")
_DIGITS = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}([{other}{_GROUPING}]\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}})"
        rf"([{mark}]\d*)?"
    )
    for mark, other in (".,", ",.")
}


def is_marker(text: str) -> bool:
    """Say whether `text` is a customary way to write "no value"."""
    return bool(_MARKER.fullmatch(text))


def is_flag(suffix: str) -> bool:
    """Say whether what follows a number marks it as estimated, provisional or revised."""
    return bool(_FLAG.fullmatch(suffix))


def parse_number(text: str, decimal: str) -> tuple[float, str] | None:
    """Return the number in `text`, with the flag, unit or currency written beside it."""
    if _PLAIN.fullmatch(text) and (decimal == "." or "." not in text):
        return float(text), ""
    match = _DECORATED.fullmatch(text.translate(_MINUS_SIGNS).removeprefix("'"))
    if not match or not _DIGITS[decimal].fullmatch(match["digits"]):
        return None
    suffix = match["suffix"] or ""
    if suffix and not (match["space"] or is_flag(suffix) or _SYMBOL.fullmatch(suffix)):
        return None
    whole, _, fraction = match["digits"].partition(decimal)
    if not (fraction or "0").isdecimal():
        return None
    power = (match["power"] or "e0")[1:]
    value = float(f"{re.sub(r'[^0-9]', '', whole) or 0}.{fraction}e{power}")
    negative = match["open"] or match["sign"] == "-" or match["late"] or match["minus"]
    return -value if negative else value, suffix or (match["currency"] or "").strip()


@lru_cache(maxsize=2**16)
def kind_of(text: str) -> Kind:
    """Classify a stripped cell, under either decimal mark."""
    if not text:
        return Kind.BLANK
    if is_marker(text):
        return Kind.MARKER
    if _PLAIN.fullmatch(text) or re.match(r"=[\w(-]", text):  # A formula stands for a number.
        return Kind.NUMBER
    if looks_like_date(text):
        return Kind.DATE
    if _CLOCK.fullmatch(text):
        return Kind.CLOCK
    text = split_bound(text)[1]
    return Kind.NUMBER if parse_number(text, ".") or parse_number(text, ",") else Kind.WORD
