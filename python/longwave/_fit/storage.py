"""The saved format: a zip archive of one JSON description and NumPy arrays, with no pickle.

Every version of this format must stay readable. The keys are therefore spelled out here, so that
renaming a field elsewhere cannot change them.
"""

import io
import json
import os
import tokenize
import zipfile
import zlib
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave import __version__
from longwave._data.time import TimeGrid
from longwave._fit.result import Fit
from longwave._fit.terms import Cycle, Step
from longwave._model.design import Design, Layout
from longwave._model.options import parse_model
from longwave._posterior.record import Assessment, Data, Record, Scaling, TrendDraws
from longwave._support.files import replacing

FORMAT = "longwave-fit"
VERSION = 1

_DESCRIPTION = "fit.json"
# What the readers of zip, JSON and .npy raise on a file that is cut short or altered.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)

Arrays = dict[str, NDArray[Any]]


def save(fit: Fit, path: str | os.PathLike[str]) -> None:
    with replacing(_checked(path)) as stream:
        _write(fit, stream)


def load(path: str | os.PathLike[str]) -> Fit:
    """Read a fit that `Fit.save` or `longwave fit --save` wrote. No code in the file is run."""
    try:
        stream = _checked(path).open("rb")
    except OSError as error:
        raise ValueError(f"{str(path)!r} cannot be read: {error.strerror}.") from error
    with stream:
        return _read(stream, repr(str(path)))


def to_bytes(fit: Fit) -> bytes:
    buffer = io.BytesIO()
    _write(fit, buffer)
    return buffer.getvalue()


def from_bytes(saved: bytes | bytearray | memoryview) -> Fit:
    return _read(io.BytesIO(saved), "The stored fit")


def is_saved_fit(path: str | os.PathLike[str]) -> bool:
    """Tell a saved fit, even a damaged one, from a data file, by the archive's first name."""
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as stream:
        start = stream.read(30 + len(_DESCRIPTION))
    return start.startswith(b"PK") and start.endswith(_DESCRIPTION.encode())


def _checked(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not {type(path).__name__}.")
    return Path(path).expanduser()


def _write(fit: Fit, stream: BinaryIO) -> None:
    description = json.dumps(_describe(fit._record, fit._assessment), allow_nan=False, indent=1)
    # A bare ZipInfo has a fixed date, so equal fits give equal files.
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_DESCRIPTION), description)
        for name, array in _arrays(fit._record).items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def _read(stream: BinaryIO, source: str) -> Fit:
    try:
        with zipfile.ZipFile(stream) as archive:
            description = json.loads(archive.read(_DESCRIPTION))
            if description["format"] != FORMAT:
                raise ValueError("another format")
            if description["version"] <= VERSION:
                return _rebuild(description, archive)
    except _DAMAGE as error:
        raise ValueError(
            f"{source} is damaged or is not a saved longwave fit; copy it again, or refit and save."
        ) from error
    raise ValueError(
        f"{source} was saved by a newer longwave, in format version {description['version']}, and "
        f"this one reads up to version {VERSION}; upgrade longwave."
    )


def _kept_names(record: Record) -> list[str]:
    return [name for name in record.draws if name == "_level" or not name.startswith("_")]


def _describe(record: Record, assessment: Assessment) -> dict[str, Any]:
    data, model, layout = record.data, record.model, record.design.layout
    return {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"longwave {__version__}",
        "name": data.name,
        "units": data.units,
        "time": data.grid.to_json(),
        "model": {
            "trend": model.trend,
            "noise": str(record.noise),
            "method": model.method,
            "wavelet": model.wavelet,
            "select": model.select,
        },
        "covariates": layout.numeric,
        "categories": layout.categories,
        "cycles": [[c.label, c.period, c.start, c.alternates] for c in layout.cycles],
        "steps": [[step.label, step.position] for step in layout.steps],
        "selectable": record.design.selectable,
        "has_sigma": data.sigma is not None,
        "has_trend_draws": record.trend is not None,
        "centre": record.scaling.centre,
        "scale": record.scaling.scale,
        "seed": record.seed,
        "warmup": record.warmup,
        "parameters": _kept_names(record),
        "warnings": assessment.warnings,
        "noise_comparison": _table_to_json(record.noise_comparison),
        "variance_by_scale": _table_to_json(assessment.scales),
    }


def _arrays(record: Record) -> Arrays:
    data = record.data
    arrays: Arrays = {
        "y": data.y,
        "positions": data.positions,
        "left_out": data.left_out,
        "design": record.design.matrix,
        "centres": record.design.centres,
        "draws": np.array([record.draws[name] for name in _kept_names(record)]),
    }
    if data.sigma is not None:
        arrays["sigma"] = data.sigma
    if (trend := record.trend) is not None:
        arrays |= {"trend_draws": trend.draws, "trend_index": trend.index, "trend_mean": trend.mean}
    return arrays


def _rebuild(saved: dict[str, Any], archive: zipfile.ZipFile) -> Fit:
    def array(name: str, dtype: type, *shape: int | None) -> NDArray[Any]:
        """None in `shape` stands for any length."""
        with archive.open(f"{name}.npy") as member:
            values = np.lib.format.read_array(member, allow_pickle=False)
            unread = member.read(1)  # The checksum is compared only at the member's end.
        lengths = zip(shape, values.shape, strict=True)
        if unread or any(wanted not in (None, length) for wanted, length in lengths):
            raise ValueError(f"{name} has the wrong shape")
        return values.astype(dtype, casting="equiv", copy=False)

    grid, model = TimeGrid.from_json(saved["time"]), parse_model(**saved["model"])
    data = Data(
        grid=grid,
        positions=array("positions", np.int64, None),
        y=array("y", np.float64, grid.size),
        sigma=array("sigma", np.float64, grid.size) if saved["has_sigma"] else None,
        left_out=array("left_out", np.int64, None),
        name=saved["name"],
        units=saved["units"],
    )
    layout = Layout(
        numeric=saved["covariates"],
        categories=saved["categories"],
        cycles=[Cycle(*fields) for fields in saved["cycles"]],
        steps=[Step(*fields) for fields in saved["steps"]],
    )
    width, length = len(layout.names), data.span.stop - data.span.start
    matrix, centres = (
        array("design", np.float64, grid.size, width),
        array("centres", np.float64, width),
    )
    trend = None
    if saved["has_trend_draws"]:
        index = array("trend_index", np.int64, None)
        curves = array("trend_draws", np.float32, len(index), length)
        trend = TrendDraws(curves, index, array("trend_mean", np.float64, length))
    if model.noise is None or len(saved["selectable"]) != width:
        raise ValueError("the model is incomplete")
    record = Record(
        data=data,
        design=Design(layout, matrix, centres, saved["selectable"]),
        model=model,
        noise=model.noise,
        noise_comparison=_table_from_json(saved["noise_comparison"]),
        scaling=Scaling(float(saved["centre"]), float(saved["scale"])),
        seed=int(saved["seed"]),
        warmup=int(saved["warmup"]),
        draws=dict(
            zip(saved["parameters"], array("draws", np.float64, None, None, None), strict=True)
        ),
        trend=trend,
    )
    # Parts that disagree fail here, and not in some later call.
    _ = data.used, record.coefficients[[] if trend is None else trend.index]
    return Fit(record, Assessment(saved["warnings"], _table_from_json(saved["variance_by_scale"])))


def _table_to_json(table: pd.DataFrame | None) -> dict[str, Any] | None:
    if table is None:
        return None
    columns = {
        str(name): [value if np.isfinite(value) else None for value in column.tolist()]
        for name, column in table.items()
    }
    return {"index_name": table.index.name, "index": table.index.tolist(), "columns": columns}


def _table_from_json(saved: dict[str, Any] | None) -> pd.DataFrame | None:
    if saved is None:
        return None
    columns = {
        name: [np.nan if value is None else value for value in column]
        for name, column in saved["columns"].items()
    }
    return pd.DataFrame(columns, index=pd.Index(saved["index"], name=saved["index_name"]))
