"""What a reader learned beyond values and times. It travels in `attrs`, and is unpacked here."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.readings import keys_of, traced
from longwave._data.time import TimeGrid, regularize
from longwave._support.arrays import Integers
from longwave._support.checks import as_list

EVENTS = ("steps", "bends", "decays")
STATS = ("mean", "sum", "max", "min", "percentile", "count")
_AS_READ = "stat_as_read"
_OPPOSITE = {"max": "min", "min": "max"}

# The times that a file lists, under the name of the option that they add to.
Events = Mapping[str, tuple[float, ...]]


@dataclass(frozen=True)
class Attached:
    """The `events` are numbers in the `time_format` that the file wrote its times in."""

    notes: tuple[str, ...] = ()
    units: str | None = None
    time_format: str | None = None
    events: Events = field(default_factory=dict)
    stat: str | None = None

    @classmethod
    def of(cls, data: object) -> "Attached":
        """Other libraries fill `attrs` too, so what has not the reader's form is passed over."""
        attrs = getattr(data, "attrs", {})
        texts = {key: value for key, value in attrs.items() if isinstance(value, str)}
        notes = attrs["notes"] if isinstance(attrs.get("notes"), list) else []
        listed = [name for name in EVENTS if name in attrs and "time_format" in texts]
        return cls(
            tuple(note for note in notes if isinstance(note, str)),
            texts.get("units"),
            texts.get("time_format"),
            {name: tuple(map(float, as_list(attrs[name]))) for name in listed},
            _present_stat(data, texts),
        )

    @classmethod
    def shared(cls, each: "Mapping[Any, Attached]") -> "Attached":
        """Return the notes of several named series, and what else they all have."""
        first, *others = each.values()
        return cls(
            tuple(f"{name}: {note}" for name, own in each.items() for note in own.notes),
            None,
            next((own.time_format for own in each.values() if own.time_format), None),
            {k: v for k, v in first.events.items() if all(o.events.get(k) == v for o in others)},
            first.stat if all(other.stat == first.stat for other in others) else None,
        )

    def events_on(
        self, grid: TimeGrid, positions: Integers, labels: "pd.Index[Any] | None"
    ) -> Events:
        """Return the events in the grid's terms, where other times replace the rows' dates."""
        if not self.events or grid.unit == "year" or not isinstance(labels, pd.DatetimeIndex):
            return self.events
        own, places = regularize(labels, form=self.time_format, uneven=True)
        order = np.argsort(places)
        pairs = places[order], grid.coordinates()[positions[order]]
        moved = {
            name: np.interp([*map(own.locate, times)], *pairs, left=np.nan, right=np.nan)
            for name, times in self.events.items()
        }
        return {name: tuple(times[~np.isnan(times)].tolist()) for name, times in moved.items()}


def stat_attrs(stat: str, data: "pd.Series[Any] | pd.DataFrame") -> dict[str, str]:
    """Return the `attrs` that say what was taken of each bin."""
    if stat not in _OPPOSITE:
        return {"stat": stat}
    read = {str(name): own.tolist() for name, own in _numbers(data).items()}
    return {"stat": stat, _AS_READ: json.dumps([keys_of(data.index).tolist(), read])}


def _present_stat(data: Any, texts: Mapping[str, str]) -> str | None:
    """pandas keeps `attrs` through arithmetic, after which maxima may be minima, or neither."""
    if (stat := texts.get("stat")) not in STATS or not isinstance(data, pd.Series | pd.DataFrame):
        return None
    if stat == "count":
        values = _numbers(data).to_numpy(np.float64, na_value=np.nan)
        return None if np.any((values < 0) | (values % 1 > 0)) else stat
    if stat not in _OPPOSITE or _AS_READ not in texts:
        return stat
    keys, read = json.loads(texts[_AS_READ])
    keys, directions = pd.Index(keys), set()
    for name, column in _numbers(data).items():
        sources = [read[str(name)]] if str(name) in read else read.values()
        found = (traced(column, keys, np.array(own, float)) for own in sources)
        directions.add(next((own[0] for own in found if own), 0))
    return stat if directions == {1} else _OPPOSITE[stat] if directions == {-1} else None


def _numbers(data: Any) -> pd.DataFrame:
    return pd.DataFrame(data).select_dtypes("number")
