"""The saved format: a zip archive of one JSON description and NumPy arrays, with no pickle.

Every version of this format must stay readable. The keys are therefore spelled out here, so that
renaming a field elsewhere cannot change them.
"""

import json
import os
import tokenize
import zipfile
import zlib
from collections import defaultdict
from dataclasses import asdict, replace
from operator import attrgetter
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave import __version__
from longwave._data.family import Family
from longwave._data.series import CheckedSeries, Rows, Stretch
from longwave._data.time import TimeGrid
from longwave._io.saved_upgrades import UPGRADES
from longwave._model.design import Design
from longwave._model.spec import Spec
from longwave._model.terms import KINDS
from longwave._posterior.mean import Mean
from longwave._posterior.posterior import Events, Latent, Posterior
from longwave._posterior.record import Assessment, Record
from longwave._support.calls import plain

FORMAT = "longwave-fit"
VERSION = 3
_DESCRIPTION = "fit.json"
# What the readers of zip, JSON and .npy raise on a file that is cut short or altered.
DAMAGE = (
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

# To save something more, add a line below. A file that lacks it leaves the field at its default.
# Values that JSON holds as they are, each with its place in a Record.
_FIELDS = {
    "units": "data.units",
    "stat": "data.stat",
    "listed_events": "data.events",
    "selectable": "design.selectable",
    "seed": "seed",
    "call": "call",
    "made_by": "made_by",
    "chains": "posterior.chains",
    "warmup": "posterior.warmup",
    "engine": "posterior.engine",
    "has_tree": "posterior.has_tree",
    "stride": "posterior.stride",
    "has_lost_jumps": "posterior.has_lost_jumps",
    "shares_noise": "posterior.shares_noise",
}
# Each array's place, type and axes. Axes of one name have one length, or with "?" may be empty.
_ARRAYS: dict[str, tuple[str, type, str]] = {
    "y": ("data.y", np.float64, "grid"),
    "sigma": ("data.sigma", np.float64, "grid"),
    "positions": ("data.rows.positions", np.int64, "rows"),
    "weights": ("data.rows.weights", np.float64, "rows"),
    "shared_values": ("data.shared_values", np.float64, "rows"),
    "censored": ("data.censored", np.int8, "rows"),
    "exposure": ("data.exposure", np.float64, "rows"),
    "design_by_row": ("design.by_row", np.float64, "rows columns"),
    "left_out": ("data.left_out", np.int64, "outliers"),
    "design": ("design.matrix", np.float64, "grid columns"),
    "centres": ("design.centres", np.float64, "columns"),
    "tilts": ("design.tilts", np.float64, "columns"),
    "noise": ("posterior.noise", np.float64, "draws noise"),
    "level": ("posterior.level", np.float64, "draws"),
    "slope": ("posterior.slope", np.float64, "draws"),
    "net_slope": ("posterior.net_slope", np.float64, "draws?"),
    "coefficients": ("posterior.coefficients", np.float64, "draws columns"),
    "kept": ("posterior.kept", np.int64, "kept"),
    "trend_draws": ("posterior.trend_draws", np.float32, "kept curve"),
    "trend_mean": ("posterior.trend_mean", np.float64, "curve"),
    "loudness": ("posterior.loudness", np.float32, "kept stretches"),
    "outlook": ("posterior.outlook", np.float32, "kept outlook"),
    "season": ("posterior.season", np.float32, "kept harmonics"),
    "widening": ("posterior.widening", np.float32, "kept? widening"),
    "latent_noise": ("posterior.latent_noise", np.float32, "kept? span?"),
    "skew": ("posterior.latent.skew", np.float64, "kept skew"),
    "latent_coefficients": ("posterior.latent.coefficients", np.float64, "kept columns"),
    "latent_spread": ("posterior.latent.spread", np.float64, "kept"),
    "latent_trend": ("posterior.latent.trend", np.float32, "kept span"),
}
_EVENTS = {
    "jumps": "posterior.jumps",
    "bends": "posterior.bends",
    "wild_points": "posterior.wild_points",
    "latent_jumps": "posterior.latent.jumps",
    "latent_bends": "posterior.latent.bends",
}


def is_saved_fit(path: str | os.PathLike[str]) -> bool:
    """Tell a saved fit, even a damaged one, from a data file, by the archive's first name."""
    return starts_with_member(path, _DESCRIPTION)


def starts_with_member(path: str | os.PathLike[str], name: str) -> bool:
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as stream:
        start = stream.read(30 + len(name))
    return start.startswith(b"PK") and start.endswith(name.encode())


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
                arrays = {name.removesuffix(".npy"): read_array(archive, name) for name in names}
                for version in range(description["version"], VERSION):
                    UPGRADES[version](description, arrays)
                return _rebuild(description, arrays)
    except DAMAGE as error:
        raise ValueError(
            f"{source} is damaged or is not a saved longwave fit; copy it again, or refit and save."
        ) from error
    raise ValueError(
        f"{source} was saved by a newer longwave, in format version {description['version']}, and "
        f"this one reads up to version {VERSION}; upgrade longwave."
    )


def read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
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
    data = record.data
    return {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"longwave {__version__}",
        "arrays": list(_arrays(record)),
        "name": data.title,
        "time": data.grid.to_json(),
        "grid_is_chosen": data.grid.is_chosen,
        "centre": data.centre,
        "scale": data.scale,
        "family": asdict(data.family),
        "spec": plain(vars(record.spec)),
        "terms": [{"kind": term.kind, **asdict(term)} for term in record.design.terms],
        **{name: plain(attrgetter(place)(record)) for name, place in _FIELDS.items()},
        "noise_names": record.noise.names,
        "stalled": data.stalled,
        "warnings": assessment.warnings,
        "notes": assessment.notes,
        "misfit": assessment.misfit,
        "noise_comparison": _table_to_json(record.noise_comparison),
        "variance_by_scale": _table_to_json(assessment.scales),
    }


def _arrays(record: Record) -> Arrays:
    def held(place: str) -> Any:
        is_absent = "latent." in place and record.posterior.latent is None
        return None if is_absent else attrgetter(place)(record)

    arrays = {name: held(place) for name, (place, _, _) in _ARRAYS.items()}
    for name, place in _EVENTS.items():
        if (events := held(place)) is not None:
            arrays[name] = np.column_stack([events.rows, events.positions, events.sizes])
    return {name: array for name, array in arrays.items() if array is not None}


def _rebuild(saved: dict[str, Any], arrays: Arrays) -> tuple[Record, Assessment]:
    if not arrays.keys() >= set(saved["arrays"]):
        raise ValueError("an array is absent")
    grid = replace(TimeGrid.from_json(saved["time"]), is_chosen=saved["grid_is_chosen"])
    spec, parts = Spec.of(saved["spec"]), _parts(saved, arrays)
    data = CheckedSeries(
        Rows(grid, **parts["data.rows"]),
        name=saved["name"],
        stalled=tuple(Stretch(*stretch) for stretch in saved["stalled"]),
        transform=spec.transform,
        family=Family(**saved["family"]),
        **parts["data"],
    )
    kinds = {kind.kind: kind for kind in KINDS}
    terms = [kinds[fields.pop("kind")](**fields) for fields in saved["terms"]]
    design = Design(grid, terms, **parts["design"])
    latent = Latent(**parts["posterior.latent"]) if "posterior.latent" in parts else None
    posterior = Posterior(**parts["posterior"], latent=latent)
    comparison = _table_from_json(saved["noise_comparison"])
    record = Record(data, design, spec, posterior, noise_comparison=comparison, **parts[""])
    # Parts that disagree fail here, and not in some later call.
    _check_axes(
        arrays,
        {"grid": grid.size, "span": data.values.size, "skew": 7, "columns": len(design.names)},
    )
    if posterior.trend_mean.size not in (0, data.values.size):
        raise ValueError("the trend has the wrong length")
    _ = record.draws, Mean.whole(record).average(), posterior.level[posterior.kept]
    scales = _table_from_json(saved["variance_by_scale"])
    return record, Assessment(saved["warnings"], scales, saved["notes"], saved["misfit"])


def _parts(saved: dict[str, Any], arrays: Arrays) -> dict[str, dict[str, Any]]:
    """Return the fields and arrays by the part of a Record that holds them."""
    found = {place: saved[name] for name, place in _FIELDS.items() if name in saved}
    for name in _ARRAYS.keys() & arrays.keys():
        place, dtype, _ = _ARRAYS[name]
        found[place] = arrays[name].astype(dtype, casting="equiv", copy=False)
    for name in _EVENTS.keys() & arrays.keys():
        rows, places, sizes = arrays[name].T
        found[_EVENTS[name]] = Events(rows.astype(np.int64), places.astype(np.int64), sizes.copy())
    parts: dict[str, dict[str, Any]] = defaultdict(dict)
    for place, value in found.items():
        part, _, field = place.rpartition(".")
        parts[part][field] = value
    return parts


def _check_axes(arrays: Arrays, lengths: dict[str, int]) -> None:
    for name in _ARRAYS.keys() & arrays.keys():
        for axis, length in zip(_ARRAYS[name][2].split(), arrays[name].shape, strict=True):
            is_counted = length or not axis.endswith("?")
            if is_counted and lengths.setdefault(axis.rstrip("?"), length) != length:
                raise ValueError(f"{name} has the wrong shape")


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
