"""A million series, from a NetCDF file to a NetCDF file. Writes docs/performance.md."""

import sys
import time
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from longwave._cli import run

from benchmarks.publish import publish
from benchmarks.timing import page
from benchmarks.timing.cases import table
from benchmarks.timing.harness import Comparison, Skipped, in_fresh_process, peak_megabytes

SIDE, MONTHS = 1000, 500


def write_grid(path: Path) -> None:
    """Each cell is a different sum of two out of 2,000 series, and so has d = 0.3 too."""
    import netCDF4

    first, second = np.split(table(2 * SIDE, MONTHS).astype(np.float32), 2, axis=1)
    with netCDF4.Dataset(path, "w") as file:
        for name, size in {"time": MONTHS, "y": SIDE, "x": SIDE}.items():
            file.createDimension(name, size)
        months = file.createVariable("time", "f8", ["time"])
        months[:], months.units = np.arange(MONTHS), "months since 1980-01-01"
        values = file.createVariable("anomaly", "f4", ["time", "y", "x"])
        for month in range(MONTHS):
            values[month] = first[month, :, None] + second[month]


def measure() -> list[Comparison | Skipped]:
    task = "A million series of 500, NetCDF to NetCDF"
    if find_spec("netCDF4") is None:
        return [Skipped(task, "It needs the extra `grid`.")]
    with TemporaryDirectory() as folder:
        write_grid(Path(folder) / "in.nc")
        seconds, megabytes = in_fresh_process("million", folder)
    memory = page.amount(megabytes, "MB")
    sentence = f"It took {page.amount(seconds)} on one core, and {memory} of memory at most."
    publish(page.PAGE, "million", sentence)
    return [Comparison(f"{task}, memory", "1 GB", megabytes, 1000, 1, "MB")]


if __name__ == "__main__":
    files = [f"{sys.argv[1]}/in.nc", f"--output={sys.argv[1]}/out.nc"]
    if run(["fit-many", *files, "--trend=linear", "--noise=power-law", "--seed=1", "--threads=1"]):
        sys.exit("The command failed.")
    print(time.process_time(), peak_megabytes())
