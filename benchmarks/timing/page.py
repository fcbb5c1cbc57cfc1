"""Tables of timings, and the setting that they were measured in."""

import platform
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from longwave import _core

from benchmarks.publish import markdown_table, publish
from benchmarks.timing.harness import Comparison, Skipped

PAGE = "performance.md"


def machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = Path("/proc/cpuinfo").read_text().split("model name")[1].splitlines()[0]
    path = "AVX2" if _core.avx2_enabled() else "the portable path"
    system = f"{platform.system()} and Python {platform.python_version()}"
    return ", ".join([processor.strip("\t :"), f"with {path}", system])


def _number(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def amount(value: float, unit: str = "s") -> str:
    if unit == "s":
        for prefix, size in (("", 1), ("m", 1e-3), ("µ", 1e-6), ("n", 1e-9)):
            if value >= size or prefix == "n":
                return f"{_number(value / size)} {prefix}s"
    return f"{_number(value)} {unit}"


def ratio(value: float) -> str:
    return f"1/{_number(1 / value)}" if 0 < value < 1 else _number(value)


def _cells(row: Comparison) -> list[str]:
    amounts = [amount(value, row.unit) for value in (row.ours, row.reference)]
    goal = ["", ""] if row.at_most is None else [ratio(row.at_most), "yes" if row.met else "**no**"]
    return [row.task, row.against, *amounts, ratio(row.ratio), *goal]


def with_targets(rows: Iterable[Comparison | Skipped]) -> str:
    rows = list(rows)
    header = ["Task", "Against", "Ours", "Theirs", "Ratio", "Target, at most", "Met"]
    table = markdown_table(header, [_cells(row) for row in rows if isinstance(row, Comparison)])
    return "\n\n".join([table, *(str(row) for row in rows if isinstance(row, Skipped))])


def published_beside_peers(
    block: str, rows: list[Comparison | Skipped]
) -> list[Comparison | Skipped]:
    cells = [
        [
            row.task,
            amount(row.ours),
            row.against,
            amount(row.reference),
            ratio(row.ratio),
        ]
        for row in rows
        if isinstance(row, Comparison)
    ]
    parts = [
        markdown_table(["Task", "longwave", "Other tool", "Its time", "Ours over theirs"], cells)
    ]
    parts += [
        *(str(row) for row in rows if isinstance(row, Skipped)),
        f"Measured on {machine()}.",
    ]
    publish(PAGE, block, "\n\n".join(parts))
    return rows
