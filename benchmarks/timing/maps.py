"""Maps of 40 to 47 years of months, beside `xarray.polyfit`. Writes docs/performance.md.

`python -m benchmarks.timing.maps` is a quick form, with small maps of one length, and only prints.
"""

import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import longwave as lw
import numpy as np
import pandas as pd

from benchmarks.publish import markdown_table, publish
from benchmarks.timing import page
from benchmarks.timing.cases import table
from benchmarks.timing.harness import Comparison, Skipped, best_time

YEARS, CELLS, WIDTH = range(40, 48), 10_000, 10


@dataclass(frozen=True, eq=False)
class Task:
    """A slow task is timed on the first `cells` of the map, and scaled."""

    name: str
    options: dict[str, str]
    cells: int
    at_most: float | None
    gaps: float = 0
    season: float = 0


LINE = {"trend": "linear"}
POWER_LAW = LINE | {"noise": "power-law"}
TASKS = (
    Task("Line, power-law noise", POWER_LAW, CELLS, 2),
    Task("Line, power-law noise, a season to find", POWER_LAW, CELLS, None, season=3),
    Task("Line, power-law noise, each cell with its own 10% of gaps", POWER_LAW, 1000, 100, 0.1),
    Task("Line, default noise", LINE, 400, 1500),
    Task("Line, default noise, each cell with its own 10% of gaps", LINE, 400, 1500, 0.1),
    Task("The default", {}, 20, 4000),
)


def as_map(values: np.ndarray) -> Any:
    import xarray as xr

    months = pd.date_range("1979-01", periods=len(values), freq="MS")
    cells = np.ascontiguousarray(values).reshape(len(values), -1, WIDTH)
    return xr.DataArray(cells, {"time": months}, ["time", "lat", "lon"])


def seconds_a_cell(task: Task, values: np.ndarray, share: float) -> float:
    cells = WIDTH * max(1, round(share * task.cells / WIDTH))
    is_gap = np.random.default_rng(len(values)).random((len(values), cells)) < task.gaps
    season = task.season * np.sin(np.arange(len(values)) * np.pi / 6)
    grid = as_map(np.where(is_gap, np.nan, values[:, :cells] + season[:, None]))
    settings = {"seed": 1, "threads": 1, "progress": False} | task.options
    repeats = 5 if task.cells == CELLS else 1
    return best_time(lambda: lw.fit_many(grid, **settings), repeats) / cells


def by_length(years: Iterable[int], share: float = 1) -> dict[Task, list[Comparison]]:
    """Times are for one cell. `polyfit` always gets the whole map, with no gaps."""
    longest = table(round(share * CELLS), 12 * max(YEARS))
    lw.fit_many(as_map(longest[:, :WIDTH]), draws=10, seed=1)  # So that imports are not charged.
    found: dict[Task, list[Comparison]] = {task: [] for task in TASKS}
    for length in years:
        grid = as_map(values := longest[: 12 * length])
        theirs = best_time(lambda g=grid: g.polyfit("time", 1, cov=True)) / values.shape[1]
        for task, rows in found.items():
            ours, name = seconds_a_cell(task, values, share), f"{task.name}, {length} years"
            rows.append(Comparison(name, "polyfit", ours, theirs, task.at_most))
    return found


def _cells(task: Task, rows: list[Comparison]) -> list[str]:
    ratios = [row.ratio for row in rows]
    return [
        task.name,
        page.amount(statistics.median(row.ours for row in rows)),
        page.ratio(statistics.median(ratios)),
        f"{page.ratio(min(ratios))} to {page.ratio(max(ratios))}",
    ]


def measure() -> list[Comparison | Skipped]:
    if find_spec("xarray") is None:
        return [Skipped("Maps", "They need the extra `grid`.")]
    found = by_length(YEARS)
    header = ["Model", "Time for a cell", "Over `polyfit`'s", "Range over the lengths"]
    text = markdown_table(header, [_cells(*own) for own in found.items()])
    publish(page.PAGE, "maps", f"{text}\n\nMeasured on {page.machine()}.")
    return [row for rows in found.values() for row in rows]


if __name__ == "__main__":
    print(page.with_targets(rows[0] for rows in by_length([43], 0.2).values()))
