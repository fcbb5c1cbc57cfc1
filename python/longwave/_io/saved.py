"""The saved format: a zip archive of one JSON description and NumPy arrays, with no pickle.

Every version of this format must stay readable. The keys are therefore spelled out here, so that
renaming a field elsewhere cannot change them.
"""

import json
import os
import tokenize
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave import __version__
from longwave._data.series import CheckedSeries, Rows, Stretch
from longwave._data.time import TimeGrid
from longwave._io.saved_version1 import upgrade
from longwave._model.design import Design
from longwave._model.options import parse_model
from longwave._model.terms import KINDS
from longwave._posterior.posterior import Events, Posterior
from longwave._posterior.record import Assessment, Record

FORMAT = "longwave-fit"
VERSION = 2
_DESCRIPTION = "fit.json"
# What the readers of zip, JSON and .npy raise on a file that is cut short or altered.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    ArithmeticError,
    AssertionError,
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


def is_saved_fit(path: str | os.PathLike[str]) -> bool:
    """Tell a saved fit, even a damaged one, from a data file, by the archive's first name."""
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as stream:
        start = stream.read(30 + len(_DESCRIPTION))
    return start.startswith(b"PK") and start.endswith(_DESCRIPTION.encode())


def write(record: Record, assessment: Assessment, stream: BinaryIO) -> None:
    description = json.dumps(_describe(record, assessment), allow_nan=False, indent=1)
    # A bare ZipInfo has a fixed date, so equal fits give equal files.
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_DESCRIPTION), description)
        for name, array in _arrays(record).items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def read(stream: BinaryIO, source: str) -> tuple[Record, Assessment]:
    """`source` names the stream in an error."""
    try:
        with zipfile.ZipFile(stream) as archive:
            description = json.loads(archive.read(_DESCRIPTION))
            if description["format"] != FORMAT:
                raise ValueError("another format")
            if description["version"] <= VERSION:
                names = [name for name in archive.namelist() if name != _DESCRIPTION]
                arrays = {name.removesuffix(".npy"): _read_array(archive, name) for name in names}
                if description["version"] == 1:
                    upgrade(description, arrays)
                return _rebuild(description, arrays)
    except _DAMAGE as error:
        raise ValueError(
            f"{source} is damaged or is not a saved longwave fit; copy it again, or refit and save."
        ) from error
    raise ValueError(
        f"{source} was saved by a newer longwave, in format version {description['version']}, and "
        f"this one reads up to version {VERSION}; upgrade longwave."
    )


def _read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(name) as member:
        try:
            values = np.lib.format.read_array(member, allow_pickle=False)
        except MemoryError:
            if archive.getinfo(name).file_size > 2**30:
                raise
            raise ValueError(f"{name} claims more values than it holds") from None
        if member.read(1):  # The checksum is compared only at the member's end.
            raise ValueError(f"{name} is too long")
    return values


def _describe(record: Record, assessment: Assessment) -> dict[str, Any]:
    data, model = record.data, record.model
    return {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"longwave {__version__}",
        "name": data.title,
        "units": data.units,
        "time": data.grid.to_json(),
        "model": {
            "trend": model.trend,
            "noise": str(record.noise),
            "method": model.method,
            "wavelet": model.wavelet,
            "select": model.select,
            "transform": model.transform,
        },
        "terms": [{"kind": term.kind, **asdict(term)} for term in record.design.terms],
        "selectable": record.design.selectable,
        "centre": data.centre,
        "scale": data.scale,
        "seed": record.seed,
        "call": record.call,
        "arrays": list(_arrays(record)),
        "chains": record.posterior.chains,
        "warmup": record.posterior.warmup,
        "noise_names": record.noise.names,
        "stalled": data.stalled,
        "warnings": assessment.warnings,
        "notes": assessment.notes,
        "misfit": assessment.misfit,
        "noise_comparison": _table_to_json(record.noise_comparison),
        "variance_by_scale": _table_to_json(assessment.scales),
    }


def _arrays(record: Record) -> Arrays:
    data, design, posterior = record.data, record.design, record.posterior
    arrays = {
        "y": data.y,
        "sigma": data.sigma,
        "positions": data.rows.positions,
        "left_out": data.left_out,
        "design": design.matrix,
        "centres": design.centres,
        "tilts": design.tilts,
        "noise": posterior.noise,
        "level": posterior.level,
        "slope": posterior.slope,
        "coefficients": posterior.coefficients,
        "kept": posterior.kept,
        "trend_draws": posterior.trend_draws,
        "trend_mean": posterior.trend_mean,
        "net_slope": posterior.net_slope,
        "loudness": posterior.loudness,
        "outlook": posterior.outlook,
        "season": posterior.season,
    }
    for name, events in {
        "jumps": posterior.jumps,
        "bends": posterior.bends,
        "wild_points": posterior.wild_points,
    }.items():
        if events is not None:
            arrays[name] = np.column_stack([events.rows, events.positions, events.sizes])
    return {name: array for name, array in arrays.items() if array is not None}


def _rebuild(saved: dict[str, Any], arrays: Arrays) -> tuple[Record, Assessment]:
    def array(name: str, *shape: int | None, dtype: type = np.float64) -> NDArray[Any]:
        """None in `shape` stands for any length."""
        lengths = zip(shape, arrays[name].shape, strict=True)
        if any(wanted not in (None, length) for wanted, length in lengths):
            raise ValueError(f"{name} has the wrong shape")
        return arrays[name].astype(dtype, casting="equiv", copy=False)

    def events(name: str) -> Events | None:
        if name not in arrays:
            return None
        rows, positions, sizes = array(name, None, 3).T
        return Events(rows.astype(np.int64), positions.astype(np.int64), sizes.copy())

    if not arrays.keys() >= set(saved["arrays"]):
        raise ValueError("an array is absent")
    grid, model = TimeGrid.from_json(saved["time"]), parse_model(**saved["model"])
    data = CheckedSeries(
        Rows(grid, array("positions", None, dtype=np.int64)),
        y=array("y", grid.size),
        sigma=array("sigma", grid.size) if "sigma" in arrays else None,
        left_out=array("left_out", None, dtype=np.int64),
        name=saved["name"],
        units=saved["units"],
        stalled=tuple(Stretch(*stretch) for stretch in saved["stalled"]),
        transform=model.transform,
    )
    kinds = {kind.kind: kind for kind in KINDS}
    terms = [kinds[fields.pop("kind")](**fields) for fields in saved["terms"]]
    width, count, kept = len(saved["selectable"]), len(arrays["level"]), len(arrays["kept"])
    length = data.values.size if arrays["trend_mean"].size else 0
    lines = array("centres", width), array("tilts", width)
    design = Design(grid, terms, array("design", grid.size, width), *lines, saved["selectable"])
    posterior = Posterior(
        chains=int(saved["chains"]),
        warmup=int(saved["warmup"]),
        noise=array("noise", count, len(saved["noise_names"])),
        level=array("level", count),
        slope=array("slope", count),
        coefficients=array("coefficients", count, len(design.names)),
        kept=array("kept", kept, dtype=np.int64),
        trend_draws=array("trend_draws", kept, length, dtype=np.float32),
        trend_mean=array("trend_mean", length),
        jumps=events("jumps"),
        bends=events("bends"),
        net_slope=array("net_slope", count if arrays["net_slope"].size else 0),
        outlook=array("outlook", kept, None, dtype=np.float32),
        season=array("season", kept, None, dtype=np.float32),
        wild_points=events("wild_points"),
        loudness=array("loudness", kept, None, dtype=np.float32),
    )
    comparison = _table_from_json(saved["noise_comparison"])
    record = Record(data, design, model, posterior, int(saved["seed"]), comparison, saved["call"])
    # Parts that disagree fail here, and not in some later call.
    _ = record.draws, record.effects(), posterior.level[posterior.kept]
    scales = _table_from_json(saved["variance_by_scale"])
    return record, Assessment(saved["warnings"], scales, saved["notes"], saved["misfit"])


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
