"""Finds the daily, weekly and annual cycles that are evident in series, with their harmonics."""

import json
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from longwave._data.series import CheckedSeries
from longwave._model.design import Design
from longwave._model.terms import Cycle
from longwave._support.arrays import Flags, Floats, Integers
from longwave._support.wording import listed

# Shortest first, since a shorter cycle that is left in can pass for a longer one.
CALENDAR = {
    "daily": ("1d", "12h", "8h", "6h", "4.8h", "4h"),
    "weekly": ("7d", "3.5d", "56h"),
    "annual": ("1y", "0.5y", "4mo", "3mo", "2.4mo", "2mo"),
}

_BINS_PER_PERIOD = 24
_MOST_BINS = 8192
_LEAST_PERIODS = 2
_NEIGHBOURS = 24
# The chances of a false alarm: for a cycle as a whole, and then for each of its harmonics.
_EVIDENT, _NEEDED = 1e-4, 0.01


def candidates(design: Design) -> Iterator[tuple[str, list[Cycle]]]:
    """Yield the harmonics of each calendar cycle that the grid can show and the design lacks."""
    grid, known = design.grid, [cycle.period for cycle in design.of_kind(Cycle)]
    for name, labels in CALENDAR.items():
        harmonics: list[Cycle] = []
        with suppress(ValueError):  # The times have no calendar, or the rest are too short.
            harmonics.extend(Cycle.parse(label, grid) for label in labels)
        period = harmonics[0].period if harmonics else np.inf
        is_known = any(abs(other / period - 1) < 0.02 for other in known)
        if not is_known and 2.5 <= period / grid.step <= grid.size / _LEAST_PERIODS:
            yield name, harmonics


def evident_cycles(values: Floats, design: Design) -> dict[Cycle, Flags]:
    """Say which of the series (count, grid points) have each candidate. They share their gaps."""
    found: dict[Cycle, Flags] = {}
    families = list(candidates(design))
    if not families:
        return found
    observed = np.flatnonzero(~np.isnan(values[0]))
    others = design.matrix[:, : None if 4 * len(design.names) < observed.size else 0]
    for _, harmonics in families:
        waves = [np.column_stack(cycle.columns(design.grid)) for cycle in harmonics]
        steps = harmonics[0].period / design.grid.step
        chances = _chances(values, observed, waves, others, steps)
        evident = chances[:3].min(axis=0) < _EVIDENT / 3
        for place, cycle in enumerate(harmonics):
            found[cycle] = evident & ((chances[place] < _NEEDED) | (place == 0))
        if evident.any():
            others = np.column_stack([others, *waves])
    return found


def cycles_in(series: CheckedSeries, design: Design) -> list[Cycle]:
    values = np.full((1, series.grid.size), np.nan)
    values[0, series.span] = series.values
    return [cycle for cycle, found in evident_cycles(values, design).items() if found[0]]


def added_cycles_note(design: Design) -> str | None:
    if not (labels := [cycle.label for cycle in design.of_kind(Cycle)]):
        return None
    return (
        f"{_evident(labels)}, so {listed(labels, 15)} {'were' if labels[1:] else 'was'} fitted; "
        "`cycles=[]` fits none."
    )


def left_out_cycles_warning(series: CheckedSeries, design: Design) -> str | None:
    if not (labels := [cycle.label for cycle in cycles_in(series, design)]):
        return None
    return (
        f"{_evident(labels)} that the model leaves out, which distorts the trend and d; "
        f"add `cycles={json.dumps(labels)}`."
    )


def _evident(labels: list[str]) -> str:
    names = [name for name, harmonics in CALENDAR.items() if harmonics[0] in labels]
    article = "" if names[1:] else "an " if names == ["annual"] else "a "
    return f"The series has {article}{listed(names)} cycle{'s' * bool(names[1:])}"


def _chances(
    values: Floats, observed: Integers, waves: list[Floats], others: Floats, steps: float
) -> Floats:
    """Return (harmonics, series): how often noise would stand so far above nearby periods."""
    chances = np.ones((len(waves), len(values)))
    width = max(1, int(steps / _BINS_PER_PERIOD), int(np.median(np.diff(observed))))
    observed = observed[observed > observed[-1] - _MOST_BINS * width]
    bins = (observed - observed[0]) // width
    filled, starts, counts = np.unique(bins, return_index=True, return_counts=True)
    # Differences between neighbouring bins flatten any trend, and the noise's spectrum with it.
    adjacent = np.flatnonzero(np.diff(filled) <= 2)
    waves = waves[: int(steps / width / 2 + 1e-6)]
    while waves and adjacent.size < 4 * len(waves) + others.shape[1] + 4:
        waves = waves[:-1]
    if not waves or filled[-1] * width < _LEAST_PERIODS * steps - 2 * width:
        return chances

    def changes(rows: Floats) -> Floats:
        means = rows if width == 1 else np.add.reduceat(rows, starts, axis=1) / counts
        return np.diff(means)[:, adjacent] if adjacent.size + 1 < filled.size else np.diff(means)

    columns = changes(np.vstack([np.column_stack([*waves, others])[observed].T, observed]))
    columns /= np.linalg.norm(columns, axis=1, keepdims=True) + 1e-300
    response = changes(values if observed.size == values.shape[1] else values[:, observed])
    inverse = np.linalg.inv(columns @ columns.T + 1e-9 * np.eye(len(columns)))
    coefficients = response @ columns.T @ inverse
    residuals = np.zeros((len(values), filled[-1]))
    residuals[:, filled[adjacent]] = response - coefficients @ columns
    spare = adjacent.size - len(columns)
    transform = np.fft.rfft(residuals)

    places, base = np.arange(1, (filled[-1] + 1) // 2), filled[-1] * width / steps
    places = places[np.abs(places - base * np.round(places / base).clip(1, len(waves))) >= 0.5]
    for harmonic, wave in enumerate(waves):
        near = places[
            np.argsort(np.abs(places - (harmonic + 1) * base), kind="stable")[:_NEIGHBOURS]
        ]
        # Gaps leave fewer independent frequencies. The ratio follows F(2, 2 m).
        if (m := min(near.size, spare / 2)) < 2:
            break
        background = np.mean(np.abs(transform[:, near]) ** 2, axis=1) / spare + 1e-300
        own = slice(2 * harmonic, 2 * harmonic + wave.shape[1])
        power = np.sum(
            coefficients[:, own] @ np.linalg.inv(inverse[own, own]) * coefficients[:, own], axis=1
        )
        chances[harmonic] = (1 + power / (2 * m * background)) ** -m
    return chances
