"""The table, the figure and the setting in docs/performance.md."""

import os
import platform
import sys
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from benchmarks.publish import FIGURES, markdown_table, publish
from benchmarks.timing.harness import Comparison, Skipped

PAGE = "performance.md"
LIBRARIES = ("numpy", "scipy", "pandas", "PyWavelets", "jax", "numpyro")


def setting() -> dict[str, object]:
    """The machine and the versions that this process used."""
    from longwave import _core, rbridge

    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = Path("/proc/cpuinfo").read_text().split("model name")[1].splitlines()[0]
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    path = "AVX2" if _core.avx2_enabled() else "portable path"
    versions = [f"Python {platform.python_version()}"]
    for library in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{library} {metadata.version(library)}")
    if "rpy2" in sys.modules:
        for name, package in (("R", "base"), ("arfima", "arfima"), ("smoots", "smoots")):
            with suppress(rbridge.RUnavailableError):
                versions.append(f"{name} {rbridge.package_version(package)}")
    machine = ", ".join([processor.strip("\t :"), f"{cores} cores", path, platform.system()])
    return {"machine": machine, "versions": versions}


def _number(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def _amount(value: float, unit: str) -> str:
    if unit == "s":
        for prefix, size in (("", 1), ("m", 1e-3), ("µ", 1e-6), ("n", 1e-9)):
            if value >= size or prefix == "n":
                return f"{_number(value / size)} {prefix}s"
    return f"{_number(value)} {unit}"


def _ratio(value: float) -> str:
    return f"1/{_number(1 / value)}" if 0 < value < 1 else _number(value)


def _cells(row: Comparison) -> list[str]:
    amounts = [_amount(value, row.unit) for value in (row.ours, row.reference)]
    goal = (
        ["", ""] if row.at_most is None else [_ratio(row.at_most), "yes" if row.met else "**no**"]
    )
    return [row.task, row.against, *amounts, _ratio(row.ratio), *goal]


def _draw(rows: list[Comparison]) -> None:
    from longwave._present import style as look

    figure, (axes,) = look.new_figure(size=(10, 1.2 + 0.2 * len(rows)))
    for place, row in enumerate(rows):
        color = look.ESTIMATE if row.met else look.ACCENT
        axes.plot([row.ratio, row.at_most], [place, place], color=color, linewidth=1)
        axes.plot(row.at_most, place, "|", color=look.INK)
        axes.plot(row.ratio, place, "o", color=color, markersize=5)
    labels = [f"{row.task} / {row.against}".replace("`", "") for row in rows]
    axes.set_yticks(range(len(rows)), labels, fontsize=8)
    axes.axvline(1, color=look.DATA, linewidth=0.8, zorder=0)
    axes.set(xscale="log", ylim=(len(rows), -1), xlabel="Our cost over the other's; left is better")
    axes.xaxis.set_major_formatter(lambda value, _: _ratio(value))
    look.set_title(axes, "Measured (dot) and target (tick)")
    figure.savefig(FIGURES / "performance.png", dpi=90)


def write(rows: list[Comparison | Skipped], settings: list[dict]) -> None:
    timed = [row for row in rows if isinstance(row, Comparison)]
    header = ["Task", "Against", "Ours", "Theirs", "Ratio", "Target, at most", "Met"]
    parts = [markdown_table(header, map(_cells, timed))]
    parts += [f"Not timed: {row.task}. {row.reason}" for row in rows if isinstance(row, Skipped)]
    if targeted := [row for row in timed if row.at_most is not None]:
        _draw(targeted)
        parts.append("![Each measured ratio beside its target](figures/performance.png)")
    publish(PAGE, "timings", "\n\n".join(parts))
    machines = dict.fromkeys(entry["machine"] for entry in settings)
    versions = dict.fromkeys(version for entry in settings for version in entry["versions"])
    where = f"Measured on {'; '.join(machines)}, with {', '.join(versions)}." if settings else ""
    publish(PAGE, "setting", where)
