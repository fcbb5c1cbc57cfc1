"""The groups that a test compares, and what a test finds out about them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._data.labelled import describe_row, labels_of, match_labels
from longwave._support.arrays import Floats

_ONE_EACH = "groups must hold one label for each point, or for each series of a panel."


@dataclass(frozen=True)
class Groups:
    """`codes` numbers the group of each point or series, from 0; `names` has their labels."""

    codes: NDArray[np.int64]
    names: "pd.Index[Any]"

    def __len__(self) -> int:
        return len(self.names)

    def sums(self, values: Floats | None = None) -> Floats:
        """Return each group's sum of `values`, or its number of members."""
        return np.bincount(self.codes, values, len(self)).astype(np.float64)

    def take(self, positions: NDArray[Any]) -> "Groups":
        return Groups(self.codes[positions], self.names)

    def name(self, code: int | np.integer[Any]) -> str:
        return repr(self.names.tolist()[code])


@dataclass(frozen=True)
class Outcome:
    """A statistic, and each group's variance with its degrees of freedom."""

    statistic: float
    variances: Floats
    freedom: Floats
    pvalue: float | None = None  # None where the statistic is chi-square.
    noise: dict[str, float] = field(default_factory=dict)


def as_groups(groups: Any, needed: NDArray[np.bool_], labels: "pd.Index[Any] | None") -> Groups:
    """Number the groups in order of appearance. Rows that are not `needed` get the code -1."""
    if isinstance(groups, pd.DataFrame) and groups.shape[1] == 1:
        groups = groups.iloc[:, 0]
    if np.asarray(groups, dtype=object).ndim != 1:
        raise ValueError(_ONE_EACH)
    column = groups if labels_of(groups) is not None else pd.Series(groups)
    if isinstance(groups, pd.Series):
        column = match_labels(groups, labels, "groups")
    if len(column) != len(needed):
        raise ValueError(
            f"groups has {len(column):,} labels for {len(needed):,} rows of y; give one for each "
            "point, or for a panel one for each series, with the series as rows."
        )
    try:
        found, names = pd.factorize(pd.Series(column)[needed])
    except TypeError:  # Labels that are lists.
        raise ValueError(_ONE_EACH) from None
    codes = np.full(len(needed), -1, dtype=np.int64)
    codes[needed] = found
    unlabelled = needed & (codes < 0)
    if unlabelled.any():
        row = describe_row(int(unlabelled.argmax()), labels)
        raise ValueError(f"groups has no label in {row}; give it one.")
    if len(names) < 2:
        raise ValueError("groups must name at least two groups that hold observed values.")
    return Groups(codes, pd.Index(names.tolist(), name="group", tupleize_cols=False))


def check_varies(sums_of_squares: Floats, counts: Floats, groups: Groups) -> None:
    """Refuse a group that has no noise. The data were scaled to a range of about 1."""
    silent = sums_of_squares <= 1e-26 * counts
    if silent.any():
        raise ValueError(
            f"y has no noise in group {groups.name(silent.argmax())}, so there is no variance to "
            "compare; leave that group out."
        )


def score_statistic(sums_of_squares: Floats, counts: Floats, variance: float) -> float:
    """Return Neyman's partial score statistic, given an estimate of the common variance."""
    expected = counts * sums_of_squares.sum() / counts.sum()
    return float(np.sum(((sums_of_squares - expected) / variance) ** 2 / (2 * counts)))
