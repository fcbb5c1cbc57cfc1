"""What commands share for writing results. Nothing heavy is imported until it is needed."""

import json
import math
import os
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import click

from longwave._cli.wording import in_shell_terms
from longwave._support.files import check_writable, replacing

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_FIGURE_FORMATS = ("png", "pdf", "svg", "jpg", "jpeg", "eps", "tif", "tiff", "webp")
_NOT_CSV = re.compile(
    r"xls[xmb]?|ods|tsv|parquet|feather|arrow|nc4?|cdf|h5|hdf5?|zarr|json|xml|html?|rds|rdata|"
    r"pkl|pickle|np[yz]|mat|dta|sav|lw|gz|bz2|xz|zip|zst|" + "|".join(_FIGURE_FORMATS)
)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class OutputPath(click.ParamType):  # type: ignore[type-arg]  # Generic only in recent Click.
    """A file to be written, checked while the options are read so that no work is lost."""

    name = "file"

    def __init__(self, formats: tuple[str, ...] = (), *, is_csv: bool = False) -> None:
        self._formats, self._is_csv = formats, is_csv

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = check_writable(value)
        if self._formats and path.suffix[1:].lower() not in self._formats:
            endings = ", ".join(f".{ending}" for ending in self._formats)
            raise ValueError(f"The name {str(value)!r} must end in one of {endings}.")
        if self._is_csv:
            check_csv_name(path)
        return path


OUTPUT_PATH = OutputPath()
CSV_PATH = OutputPath(is_csv=True)
FIGURE_PATH = OutputPath(_FIGURE_FORMATS)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
plot_option = click.option("--plot", type=FIGURE_PATH, help="Save a figure (.png, .pdf, .svg).")


def check_csv_name(path: Path) -> None:
    if _NOT_CSV.fullmatch(path.suffix[1:].lower()):
        raise ValueError(f"The results for a table are CSV; name the file {path.stem}.csv.")


def check_distinct(source: str | Path | None, *outputs: Path | None) -> None:
    """Refuse outputs that would overwrite the input, under any name, or one another."""
    taken = set[Path]()
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise ValueError(f"{str(path)!r} is named for two outputs; write to another file.")
        taken.add(path.resolve())
        with suppress(OSError):  # One of them is not a file.
            if (
                source is not None
                and path.is_file()
                and os.path.samestat(_stat(source), path.stat())
            ):
                raise ValueError(f"{str(path)!r} is the input; write to another file.")


def _stat(source: str | Path) -> os.stat_result:
    return os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).expanduser().stat()


def note(message: str) -> None:
    """Tell the user something on standard error, apart from the results."""
    click.echo(in_shell_terms(message), err=True)


def warn(messages: Iterable[str]) -> None:
    """Print each warning on standard error."""
    for message in messages:
        note(f"Warning: {message}")


def print_json(result: Mapping[str, object]) -> None:
    """Print one strict JSON object. NumPy values become plain ones, and NaN becomes null."""
    plain = {key: _plain(value) for key, value in result.items()}
    for key in plain.keys() & {"warnings", "notes"}:
        plain[key] = list(map(in_shell_terms, cast(list[str], plain[key])))
    click.echo(json.dumps(plain, allow_nan=False, indent=2))


def _plain(value: object) -> object:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    return str(value).removesuffix(" 00:00:00")


def write_csv(table: "pd.DataFrame", path: Path | None = None, *, index: bool = True) -> None:
    """Write a table to `path` or standard output; its text stays text in a spreadsheet."""
    safe = table.rename(columns=_spreadsheet_text)
    if safe.index.dtype.kind == "O":
        safe = safe.rename(index=_spreadsheet_text)
    safe = safe.rename_axis(index=[_spreadsheet_text(name) for name in table.index.names])
    for position, dtype in enumerate(safe.dtypes):
        if dtype.kind == "O":
            safe.isetitem(position, safe.iloc[:, position].map(_spreadsheet_text).array)
    if path is None:
        safe.to_csv(sys.stdout, index=index, lineterminator="\n")
    else:
        with replacing(path) as stream:
            safe.to_csv(stream, index=index, lineterminator="\n", encoding="utf-8")


def _spreadsheet_text(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def save_figure(figure: "Figure", path: Path) -> None:
    """Save and close a figure, and say where it went."""
    from matplotlib import pyplot

    with replacing(path) as stream:
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)
    pyplot.close(figure)
    note(f"Saved the figure to {path}.")
