"""A saved network: a zip archive of a JSON description, arrays, and a saved fit for each part."""

import io
import json
import zipfile
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from longwave._data.faults import Status
from longwave._io import saved
from longwave._posterior.record import Assessment
from longwave._tools.network.record import NetworkRecord
from longwave._tools.network.sites import LeftOut

FORMAT = "longwave-network"
VERSION = 1
_DESCRIPTION = "network.json"
_ARRAYS = ("spread", "departures", "loadings", "shares", "filled")


def is_saved_network(path: Path) -> bool:
    return saved.starts_with_member(path, _DESCRIPTION)


def write(network: NetworkRecord, stream: BinaryIO) -> None:
    places, names = network.coordinates, network.names.tolist()
    description = {
        "format": FORMAT,
        "version": VERSION,
        "by": None if network.names.name is None else str(network.names.name),
        "names": [name if isinstance(name, int | float) else str(name) for name in names],
        "left_out": [network.left_out.get(name) for name in names],
        "factors": network.factors,
        "unsolved": network.unsolved,
        "notes": network.notes,
        "coordinates": None if places is None else places.to_dict("list"),
        "call": network.call,
    }
    fits = {"region": (network.region, Assessment([], None))}
    for place, (name, record) in enumerate(network.sites.items()):
        fits[f"site{place}"] = record, network.assessment(name)
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_DESCRIPTION), json.dumps(description, indent=1))
        for name in _ARRAYS:
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, getattr(network, name), allow_pickle=False)
        for name, (record, assessment) in fits.items():
            saved.write(record, assessment, buffer := io.BytesIO())
            archive.writestr(zipfile.ZipInfo(f"{name}.lw"), buffer.getvalue())


def read(stream: BinaryIO, source: str) -> NetworkRecord:
    """`source` names the stream in an error."""
    try:
        with zipfile.ZipFile(stream) as archive:
            description = json.loads(archive.read(_DESCRIPTION))
            if description["version"] <= VERSION:
                return _rebuild(description, archive, source)
    except saved.DAMAGE as error:
        raise ValueError(
            f"{source} is damaged or is not a saved network; copy it again, or refit and save."
        ) from error
    raise ValueError(f"{source} was saved by a newer longwave; upgrade longwave.")


def _rebuild(description: dict[str, Any], archive: zipfile.ZipFile, source: str) -> NetworkRecord:
    names = pd.Index(description["names"], name=description["by"])
    left_out = {
        name: LeftOut(Status(own[0]), *own[1:])
        for name, own in zip(names, description["left_out"], strict=True)
        if own
    }
    fitted = [name for name in names if name not in left_out]
    members = ["region", *(f"site{place}" for place in range(len(fitted)))]
    (region, _), *fits = (saved.read(io.BytesIO(archive.read(f"{m}.lw")), source) for m in members)
    places = description["coordinates"]
    return NetworkRecord(
        names=names,
        sites={name: record for name, (record, _) in zip(fitted, fits, strict=True)},
        assessments={name: found for name, (_, found) in zip(fitted, fits, strict=True)},
        left_out=left_out,
        region=region,
        **{name: saved.read_array(archive, f"{name}.npy") for name in _ARRAYS},
        factors=description["factors"],
        unsolved=description["unsolved"],
        notes=tuple(description["notes"]),
        coordinates=None if places is None else pd.DataFrame(places, names),
        call=description["call"],
    )
