"""Series grouped by where their gaps lie."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from longwave._support.arrays import Flags, Floats, Integers


@dataclass(frozen=True)
class Patterns:
    """The `chosen` rows of `values` (series, points), none of them empty.

    `seen` has a row for each pattern of gaps, and `kinds` says which each of those series has.
    """

    values: Floats
    chosen: Integers
    seen: Flags
    kinds: Integers

    @classmethod
    def of(cls, values: Floats) -> Self:
        return cls.among(values, np.arange(len(values)), np.isnan(values).any(axis=1))

    @classmethod
    def among(cls, values: Floats, chosen: Integers, has_gaps: Flags) -> Self:
        """`has_gaps` has an entry for each of the chosen."""
        seen, kinds = np.ones((int(not has_gaps.all()), values.shape[1]), bool), 0 * chosen
        if has_gaps.any():
            own = ~np.isnan(values[chosen[has_gaps]])
            keys = np.ascontiguousarray(np.packbits(own, axis=1))
            _, firsts, places = np.unique(
                keys.view(f"V{keys.shape[1]}").ravel(), return_index=True, return_inverse=True
            )
            kinds[has_gaps], seen = len(seen) + places, np.vstack([seen, own[firsts]])
        return cls(values, chosen, seen, kinds)

    @cached_property
    def spans(self) -> Integers:
        """Each pattern's first point, and the one after its last."""
        stops = self.seen.shape[1] - self.seen[:, ::-1].argmax(axis=1)
        return np.column_stack([self.seen.argmax(axis=1), stops])

    def alike(self, wanted: Flags) -> Iterator[tuple[Integers, Integers]]:
        """Yield the places of the wanted series that have each pattern, and its points."""
        for places in grouped(np.flatnonzero(wanted), self.kinds[wanted]):
            kind = self.kinds.item(places[0])
            yield places, np.flatnonzero(self.seen[kind])


def grouped(items: Integers, keys: Integers) -> list[Integers]:
    """Return the items with each key, in their order."""
    order = np.argsort(keys, kind="stable")
    return np.split(items[order], np.flatnonzero(np.diff(keys[order])) + 1) if items.size else []
