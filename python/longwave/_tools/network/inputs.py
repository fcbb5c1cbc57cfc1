"""A network's wide table as a long one, and the places of its sites."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.frames import as_pandas
from longwave._data.long_table import LongTable, Site, steps_by_site
from longwave._data.time.coercion import as_index
from longwave._data.time.source import Source
from longwave._data.values import as_columns
from longwave._support.wording import quoted
from longwave._tools.many.tables import Table


def from_wide(Y: object, given: Mapping[str, Any]) -> LongTable:
    Y = as_pandas(Y)
    if not isinstance(Y, Mapping) and np.ndim(Y) != 2:
        raise ValueError("Y must have a column for each site; for a long table, give `by=`.")
    if isinstance(Y, pd.DataFrame) and given["time"] is None and Y.index.has_duplicates:
        raise ValueError("The times of Y repeat; if it has a row for each value, give `by=`.")
    table = Table(Y, given["sigma"], given["censored"], given["exposure"])
    if table.names.has_duplicates:
        raise ValueError("Several sites of Y have one name; rename them.")
    times = table.labels if given["time"] is None else given["time"]
    form = table.attached.time_format
    times = as_index(range(table.length) if times is None else times, Source(), [], form)[0]
    if len(times) != table.length:
        raise ValueError(f"time has {len(times):,} entries and Y has {table.length:,} rows.")
    X = given["X"]
    if X is not None and (given["time"] is not None or not given["lags"]):
        columns = as_columns(X, table.length, labels=table.labels, keep_categorical=True)
        own = dict(zip(columns.names, columns.values.T, strict=True)) | columns.categorical
        X = pd.DataFrame(own).set_axis(times)
    steps, sites = steps_by_site(given["steps"], table.names), []
    for place, name in enumerate(table.names):
        values, sigma, signs, exposure = table.series(place)
        y = pd.Series(values, times, name=name)
        y.attrs = {"time_format": form}
        events = table.apart.get(name, table.attached).events if given["steps"] != "none" else {}
        if events.keys() - {"steps"}:
            raise ValueError(f"The file of {name!r} lists bends or decays, which a network lacks.")
        own_steps = [*(steps[place] or ()), *events.get("steps", ())]
        flags = False if signs is None else np.array(["", ">", "<"])[signs]
        sites.append(Site(name, y, X, sigma, flags, exposure, own_steps or None))
    names = table.names.rename(table.names.name or "site")
    return LongTable(sites, names, None, given["coordinates"], table.attached)


def checked_coordinates(table: LongTable) -> pd.DataFrame | None:
    """Return two columns of numbers by site, with the one that runs east first."""
    given: Any = as_pandas(table.coordinates, indexed=False)
    if given is None:
        return None
    if isinstance(given, Mapping) and set(given) & set(table.names):
        given = pd.DataFrame(given).T
    try:
        places = pd.DataFrame(given).astype(float)
    except (TypeError, ValueError):
        places = pd.DataFrame()
    if places.shape[1] != 2:
        raise ValueError("coordinates must be two numbers for each site: longitude and latitude.")
    if isinstance(places.index, pd.RangeIndex) and len(places) == len(table.names):
        places = places.set_axis(table.names)
    places = places.rename(index=str).reindex(table.names.map(str)).set_axis(table.names)
    if (lacking := places.isna().any(axis=1)).any():
        raise ValueError(f"coordinates lacks {quoted(table.names[lacking], 4)}; give every site's.")
    places.columns = ["x", "y"] if places.columns.dtype.kind == "i" else places.columns.map(str)
    is_turned = places.columns[0].lower().startswith(("lat", "north"))
    return places.iloc[:, ::-1] if is_turned else places
