"""A file's text as numbered lines, kept as bytes so that millions of them cost little."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from charset_normalizer import from_bytes

from longwave._data.time.source import option
from longwave._support.arrays import Integers

# With ASCII among the candidates, charset-normalizer prefers UTF-8 that reads well to any other.
_ENCODINGS = ["ascii", "utf8", "utf16", "utf_16_le", "utf_16_be", "utf32", "cp1252", "latin1"]
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_FULL_WIDTH = {0xFEE0 + code: code for code in range(0x21, 0x7F)}


@dataclass(frozen=True)
class Document:
    """`content` is UTF-8, with a line feed after every line.

    A workbook's sheet arrives as cells between tabs, and as `typed` cells with a row for each line.
    """

    name: str
    content: bytes
    typed: pd.DataFrame | None = None
    serial_dates: str = "excel"
    notes: list[str] = field(default_factory=list)

    @cached_property
    def starts(self) -> Integers:
        """Where each line starts, and then where the last one ends."""
        return np.append(0, np.flatnonzero(np.frombuffer(self.content, np.uint8) == 10) + 1)

    def __len__(self) -> int:
        return self.starts.size - 1

    def __getitem__(self, at: int) -> str:
        return self.content[self.starts[at] : self.starts[at + 1] - 1].decode()

    def joined(self, lines: Integers) -> bytes:
        breaks = np.flatnonzero(np.diff(lines) != 1)
        firsts, lasts = lines[np.append(0, breaks + 1)], lines[np.append(breaks, -1)]
        runs = map(slice, self.starts[firsts], self.starts[lasts + 1])
        return b"".join(map(self.content.__getitem__, runs))


def decode(content: bytes | str, name: str, encoding: str | None) -> Document:
    """Return a text file's lines, whatever its encoding and line ends."""
    try:
        text = content if isinstance(content, str) else _text(content, encoding)
    except (LookupError, ValueError) as error:
        raise ValueError(
            f"{name} cannot be read as {encoding!r} text; name its {option('encoding')}."
        ) from error
    # In parts, since each copy of a long file counts.
    content = b"".join(_tidy(text[at : at + 2**20]) for at in range(0, len(text), 2**20))
    del text
    for old in (b"\x00", b"\x0c", b"\x1a", b"\r\r\n", b"\r\n", b"\r"):
        if old[:1] in content:
            content = content.replace(old, b"\n" * old.startswith(b"\r"))
    if re.match(rb'(?i)\s*(<!doctype|<html|<\?xml|[\[\s]*\{\s*")', content[:200]):
        raise ValueError(f"{name} is a web page, XML or JSON, not a table; download it as CSV.")
    if len(re.findall(rb"[\x01-\x08\x0e-\x1f]", start := content[:10_000])) > 0.03 * len(start) + 1:
        raise ValueError(f"{name} is not a text file or an .xlsx workbook; save it as CSV.")
    return Document(name, content if content.endswith(b"\n") else content + b"\n")


def _tidy(text: str) -> bytes:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE | _FULL_WIDTH)
    return text.encode(errors="replace")


def _text(content: bytes, encoding: str | None) -> str:
    if encoding is not None:
        return content.decode(encoding)
    # No table is to be turned away for looking unlike prose.
    return str(from_bytes(content, cp_isolation=_ENCODINGS, threshold=math.inf).best())
