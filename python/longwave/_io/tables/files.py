"""From a path or stream to its table, whatever the packing and the format."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any

from longwave._data.time.source import option
from longwave._io import formats
from longwave._io.tables.document import decode
from longwave._io.tables.layout import find_table
from longwave._io.tables.options import ReadOptions
from longwave._io.tables.table import Table
from longwave._io.tables.typed_files import read_netcdf, read_parquet
from longwave._io.tables.workbook import read_sheet
from longwave._support.limits import MAX_FILE_BYTES, check_table_size

_PACKINGS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as .xlsx or CSV",
    b"%PDF": "a PDF document; download the data as text or CSV",
}


class MissingFileError(ValueError, FileNotFoundError):
    """Bad input like any other, which callers may also catch as a missing file."""


def open_table(path: Any, options: ReadOptions, wanted: list[Any]) -> tuple[Table, ReadOptions]:
    """Read a path, an open file, or standard input for "-". Return the options yet to apply."""
    if formats.is_netcdf(path):  # It is read in parts, so it may be of any size.
        return read_netcdf(path, Path(path).name, options, wanted)
    name, content = _content(path)
    if isinstance(content, bytes):
        try:
            content = _unpack(content, name)
        except (OSError, EOFError, zipfile.BadZipFile, lzma.LZMAError, zlib.error) as error:
            raise ValueError(f"{name} is a damaged archive; download or save it again.") from error
        if content.startswith(b"PK\x03\x04"):
            return find_table(read_sheet(content, name, options.sheet), options), options
        if content.startswith(formats.NETCDF):
            return read_netcdf(content, name, options, wanted)
        if content.startswith(formats.PARQUET):
            return read_parquet(content, name, options), options
        if advice := _OTHER_FORMATS.get(content[:4]):
            raise ValueError(f"{name} is {advice}.")
    if options.sheet is not None:
        raise ValueError(f"{name} is not a workbook, so leave out {option('sheet')}.")
    document = decode(content, name, options.encoding)
    del content  # The document holds a copy.
    return find_table(document, options), options


def _content(path: Any) -> tuple[str, Any]:
    if isinstance(path, str) and path == "-":
        return _read("standard input", getattr(sys.stdin, "buffer", sys.stdin))
    if hasattr(path, "read"):
        return _read(Path(str(getattr(path, "name", "the input"))).name, path)
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be a file's name or an open file, not {type(path).__name__}.")
    if "://" in str(path):
        raise ValueError(f"{path} is an address; download the file and give its name.")
    try:
        with Path(path).expanduser().open("rb") as stream:
            return _read(Path(path).name, stream)
    except OSError as error:
        failure = MissingFileError if isinstance(error, FileNotFoundError) else ValueError
        raise failure(f"Cannot read {path} ({error.strerror}); check the path.") from error


def _read(name: str, stream: Any) -> tuple[str, Any]:
    content = stream.read(MAX_FILE_BYTES + 1)
    check_table_size(name, size=len(content))
    return name, content


def _unpack(content: bytes, name: str) -> Any:
    for magic, opener in _PACKINGS.items():
        if content.startswith(magic):
            return _read(name, opener(io.BytesIO(content)))[1]
    if not content.startswith(b"PK\x03\x04"):
        return content
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_table_size(name, size=sum(member.file_size for member in archive.infolist()))
    members = [item for item in archive.namelist() if not re.search(r"/$|^__MACOSX", item)]
    if "[Content_Types].xml" in members:
        return content
    if "mimetype" in members:
        raise ValueError(f"{name} is an OpenDocument file; save it as .xlsx or CSV.")
    if len(members) != 1 or archive.getinfo(members[0]).flag_bits & 1:
        raise ValueError(f"{name} holds {len(members)} files or is locked; unpack the one to read.")
    return _read(name, archive.open(members[0]))[1]
