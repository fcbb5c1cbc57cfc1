"""Finds a variable among a NetCDF file's groups, and writes results to such a file."""

import mmap
import posixpath
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from longwave._data import cf
from longwave._data.masking import LIMITS, Mask
from longwave._support.files import partial_file

Variables = Mapping[str, "xr.Variable[Any, Any]"]
_SMALL = 2**22


@contextmanager
def open_variables(path: str | Path, name: str, missing: Sequence[str] = ()) -> Iterator[Variables]:
    """Yield every variable by its path, unread. `missing` are more codes, as they are stored.

    The code "none" lifts the valid ranges.
    """
    try:
        codes = [float(code) for code in missing if code.lower() != "none"]
    except ValueError:
        raise ValueError("--missing must be a number for a NetCDF file.") from None
    path = Path(path).expanduser().resolve()
    damaged = ValueError(f"{name} is damaged or is not a NetCDF file; download it again.")
    with ExitStack() as stack:
        try:
            if _is_cut_short(path):
                raise damaged
            with warnings.catch_warnings(action="ignore", category=xr.SerializationWarning):
                undecoded: dict[str, Any] = dict.fromkeys(
                    ("decode_times", "decode_timedelta", "decode_coords"), False
                )
                groups = xr.open_groups(path, engine="netcdf4", cache=False, **undecoded)
        except (OSError, RuntimeError) as error:
            raise damaged from error
        variables = {
            posixpath.join(home, str(key)): variable
            for home, group in groups.items()
            for key, variable in stack.enter_context(group).variables.items()
        }
        for key in _measurements(variables) if missing else ():
            own = np.ravel(variables[key].encoding.get("missing_value", []))
            variables[key].encoding["missing_value"] = [*own, *codes]
            for limit in LIMITS * (len(codes) < len(missing)):
                variables[key].attrs.pop(limit, None)
        try:
            yield variables
        except RuntimeError as error:
            if not str(error).startswith("NetCDF"):
                raise
            raise damaged from error


def choose(variables: Variables, name: str | None, others: Collection[str] = ()) -> str:
    """Return the path of the variable called `name`, or of the only likely one but for `others`."""
    taken = {path for other in others for path in _paths(variables, other)}
    likely = cf.measured({path: v for path, v in variables.items() if path not in taken})
    found = likely if name is None else _paths(variables, name)
    if len(found) == 1:
        return str(found[0])
    if not likely:
        raise ValueError("The file has no numeric variable besides its coordinates; check it.")
    fault = "several variables" if found else f"no variable called {name!r}"
    names = ", ".join(path[1:] for path in found or likely)
    raise ValueError(f"The file has {fault}; give --y as one of {names}.")


def gather(variables: Variables, path: str, others: Collection[str] = ()) -> xr.Dataset:
    """Return the variable at `path` with all that it can see by the conventions' scoping.

    `others` are named by the user, and keep those names.
    """
    home, key = posixpath.split(path)
    sizes = dict(variables[path].sizes)
    # A coordinate may lie in any group, but the nearest of a name hides the rest.
    visible = [at for at in variables if variables[at].dims == (posixpath.basename(at),)]
    above = [
        at for at in variables if f"{home}/".startswith(posixpath.dirname(at).rstrip("/") + "/")
    ]
    visible += sorted(above, key=lambda at: at.count("/"))
    for at in visible:  # It grows, since what is referred to may refer to more.
        paths = (_resolved(at, name) for name in cf.referred(variables[at]) if "/" in name)
        visible += [each for each in paths if each in variables and each not in visible]
    named = {
        other: found[-1] for other in others if other != key and (found := _paths(variables, other))
    }
    scope = {}
    for name, at in [
        *((posixpath.basename(at), at) for at in visible),
        *named.items(),
        (key, path),
    ]:
        if all(sizes.setdefault(dim, size) == size for dim, size in variables[at].sizes.items()):
            scope[name] = variable = variables[at].copy(deep=False)
            for kind in variable.attrs.keys() & set(cf.REFERENCES):
                variable.attrs[kind] = " ".join(
                    map(posixpath.basename, str(variable.attrs[kind]).split())
                )
    coordinates = [name for name in cf.referred(scope[key], ["coordinates"]) if name in scope]
    return xr.Dataset(scope).set_coords([name for name in coordinates if name != key])


def over_time(dataset: xr.Dataset, name: str, field: cf.Field, notes: list[str]) -> Any:
    """Return the values of a variable that depends on the field's time alone."""
    if name not in dataset.variables or dataset[name].squeeze().dims != (field.dim,):
        raise ValueError(f"{name} must name a variable that depends on {field.dim!r} alone.")
    mask, stored = Mask.of(dataset[name]), dataset[name].to_numpy().ravel()[field.rows]
    notes += mask.notes(mask.count(stored, values := mask(stored)))
    return np.char.decode(values, errors="replace") if values.dtype.kind == "S" else values


def write(result: xr.Dataset, path: Path) -> None:
    """Write so that `path` is never left half finished."""
    mappings = cf.referred(result["status"], ["grid_mapping"])
    result = result.reset_coords(
        [n for n in mappings if n in result.coords and not result[n].ndim]
    ).copy()
    for name in ("status", "family", "engine"):
        result[name].encoding["dtype"] = "S1"
    for coordinate in result.coords.values():  # xarray writes one code at most.
        if coordinate.encoding.get("_FillValue") is not None:
            coordinate.encoding.pop("missing_value", None)
    try:
        with partial_file(path) as partial:
            result.to_netcdf(partial, engine="netcdf4")
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ValueError(
            f"{path} could not be written ({cause}); check that the disk has room."
        ) from error


def _is_cut_short(path: Path) -> bool:
    """A classic file gives zeros past its end, but the same bytes in memory give an error."""

    def last_values(memory: Any) -> list[bytes]:
        with netCDF4.Dataset("in memory", memory=memory) as file:
            file.set_auto_maskandscale(False)
            file.set_auto_chartostring(False)
            return [v[(-1,) * v.ndim].tobytes() for v in file.variables.values() if v.size]

    with path.open("rb") as stream:
        content = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    if content[:3] != b"CDF":
        return False
    if len(content) > _SMALL:
        return not last_values(content)
    # Headers are read in blocks, so a small file needs padding, which must not reach its values.
    return last_values(content[:] + b"\0" * _SMALL) != last_values(content[:] + b"\1" * _SMALL)


def _paths(variables: Variables, name: str) -> list[str]:
    """Return the variable at this path, or else those of this name in any group and letter case."""
    path = "/" + name.lstrip("/")
    return (
        [path]
        if path in variables
        else [at for at in variables if at.lower().endswith(path.lower())]
    )


def _resolved(owner: str, reference: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(owner), reference))


def _measurements(variables: Variables) -> list[str]:
    """Codes must not touch coordinates, where the same number is an id or a position."""
    serving = {
        posixpath.basename(n)
        for v in variables.values()
        for n in cf.referred(v, cf.REFERENCES[:-1])
    }
    return [
        path
        for path, variable in variables.items()
        if posixpath.basename(path) not in (*serving, *variable.dims, "time")
        if variable.dtype.kind in "iuf" and "cf_role" not in variable.attrs
    ]
