"""From a path or stream to lines of text, whatever the packing and the encoding."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import unicodedata
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from longwave._data.time.source import option
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.workbook import read_sheet

MAX_BYTES = 2**31

_PACKINGS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as .xlsx or CSV",
    b"CDF\x01": "a NetCDF file; open it with xarray, or give it to longwave fit-many",
    b"CDF\x02": "a NetCDF file; open it with xarray, or give it to longwave fit-many",
    b"\x89HDF": "a NetCDF or HDF5 file; open it with xarray, or give it to longwave fit-many",
    b"PAR1": "a Parquet file; open it with pandas, or save it as CSV",
    b"%PDF": "a PDF document; download the data as text or CSV",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x00\x1a\x0c]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_FULL_WIDTH = {0xFEE0 + code: code for code in range(0x21, 0x7F)}


@dataclass(frozen=True)
class Document:
    """A file's lines. A workbook's sheet arrives as lines of cells between tabs."""

    name: str
    lines: list[str]
    is_sheet: bool = False
    notes: tuple[str, ...] = ()


def read_document(path: Any, options: ReadOptions) -> Document:
    """Read a path, an open file, or standard input for "-"."""
    name, content = _content(path)
    if isinstance(content, bytes):
        try:
            content = _unpack(content, name)
        except (OSError, EOFError, zipfile.BadZipFile, lzma.LZMAError, zlib.error) as error:
            raise ValueError(f"{name} is a damaged archive; download or save it again.") from error
        if content.startswith(b"PK\x03\x04"):
            title, lines, notes = read_sheet(content, name, options.sheet)
            return Document(f"{name}, sheet {title!r}", lines, is_sheet=True, notes=notes)
        content = _decode(content, name, options.encoding)
    if options.sheet is not None:
        raise ValueError(f"{name} is not a workbook, so leave out {option('sheet')}.")
    start = content[:200].lstrip("\ufeff \r\n\t").lower()
    if start.startswith(("<!doctype", "<html", "<?xml")) or re.match(r'[\[\s]*\{\s*"', start):
        raise ValueError(f"{name} is a web page, XML or JSON, not a table; download it as CSV.")
    text = content.rstrip("\x00")
    if len(_CONTROL.findall(text[:10_000])) > 0.03 * len(text[:10_000]) + 1:
        raise ValueError(f"{name} is not a text file or an .xlsx workbook; save it as CSV.")
    text = _INVISIBLE.sub("", text)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_FULL_WIDTH)
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    return Document(name, text.split("\n"))


def _content(path: Any) -> tuple[str, bytes | str]:
    if isinstance(path, str) and path == "-":
        return "standard input", getattr(sys.stdin, "buffer", sys.stdin).read()
    if hasattr(path, "read"):
        return Path(str(getattr(path, "name", "the input"))).name, path.read()
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be a file's name or an open file, not {type(path).__name__}.")
    if "://" in str(path):
        raise ValueError(f"{path} is an address; download the file and give its name.")
    try:
        with Path(path).expanduser().open("rb") as stream:
            return Path(path).name, _read_within_limit(stream, str(path))
    except OSError as error:
        failure = MissingFileError if isinstance(error, FileNotFoundError) else ValueError
        raise failure(f"Cannot read {path} ({error.strerror}); check the path.") from error


class MissingFileError(ValueError, FileNotFoundError):
    """Bad input like any other, which callers may also catch as a missing file."""


def _read_within_limit(stream: Any, name: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**24):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise ValueError(
                f"{name} holds more than {MAX_BYTES / 2**30:g} GiB; load the columns that you "
                "need with pandas and pass them to lw.fit."
            )
    return b"".join(chunks)


def _unpack(content: bytes, name: str) -> bytes:
    for magic, opener in _PACKINGS.items():
        if content.startswith(magic):
            return _read_within_limit(opener(io.BytesIO(content)), name)
    if not content.startswith(b"PK\x03\x04"):
        return content
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = [item for item in archive.namelist() if not re.search(r"/$|^__MACOSX", item)]
    if "[Content_Types].xml" in members:
        return content
    if "mimetype" in members:
        raise ValueError(f"{name} is an OpenDocument file; save it as .xlsx or CSV.")
    if len(members) != 1 or archive.getinfo(members[0]).flag_bits & 1:
        raise ValueError(f"{name} holds {len(members)} files or is locked; unpack the one to read.")
    return _read_within_limit(archive.open(members[0]), name)


def _decode(content: bytes, name: str, encoding: str | None) -> str:
    for magic, advice in _OTHER_FORMATS.items():
        if content.startswith(magic):
            raise ValueError(f"{name} is {advice}.")
    encoding = encoding or _wide_encoding(content)
    if encoding is not None:
        try:
            return content.decode(encoding)
        except (LookupError, UnicodeError) as error:
            raise ValueError(
                f"{name} cannot be read as {encoding!r} text; name its encoding with "
                f"{option('encoding')}."
            ) from error
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Digits are the same in every single-byte encoding, so a wrong guess only mars names.
        return content.decode("cp1252", errors="replace")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
