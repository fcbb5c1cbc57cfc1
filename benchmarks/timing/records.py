"""Real records, beside the tools of their own fields. Writes docs/performance.md.

LONGWAVE_RSCRIPT is a command that starts an Rscript which has EGRET, EGRETci and extRemes.
"""

import os
import shlex
import statistics
import subprocess
from collections.abc import Iterator

import longwave as lw
import numpy as np
import pandas as pd

from benchmarks.causal_impact import causal_impacts
from benchmarks.interventions import BEFORE, placebo_records, read
from benchmarks.real_data import SHARED
from benchmarks.timing import page
from benchmarks.timing.harness import Comparison, Skipped, best_time

Rows = Iterator[Comparison | Skipped]
RUN = {"seed": 1, "threads": 1}
REFITS, TIMED_REFITS = 100, 4

_EGRET = f"""
record <- EGRET::Choptank_eList
first <- seconds(pairs <- EGRET::runPairs(record, 1985, 2009, windowSide = 0))
refits <- seconds(EGRETci::runPairsBoot(record, pairs, nBoot = {TIMED_REFITS}))
first + refits * {REFITS / TIMED_REFITS}
"""
_EXTREMES = """
peaks <- read.csv("potomac_annual_peak_flow.csv")
seconds(ci(fevd(Flow, peaks), return.period = 100, method = "boot"))
"""


def _in_r(package: str, code: str) -> tuple[str, float] | None:
    """Return the package's name with its version, and the seconds that the code gives."""
    if not (rscript := shlex.split(os.environ.get("LONGWAVE_RSCRIPT", ""))):
        return None
    script = (
        "seconds <- function(work) system.time(work)[['user.self']]\n"
        f"pdf(NULL); library({package}); taken <- {{{code}}}\n"
        f"cat('\\n', format(packageVersion('{package}')), taken)"
    )
    command = [*rscript, "-"]
    printed = subprocess.check_output(command, input=script, text=True, cwd=SHARED / "records")
    version, seconds = printed.split()[-2:]
    return f"{package} {version}", float(seconds)


def river() -> Rows:
    if (theirs := _in_r("EGRET", _EGRET)) is None:
        yield Skipped("EGRET", "LONGWAVE_RSCRIPT is not set.")
        return
    samples = read("choptank_nitrate_samples.csv")
    flow = np.log(read("choptank_nitrate_daily_flow.csv")["flow_m3s"])
    options = RUN | {"censored": samples["remark"] == "<", "transform": "log"}
    ours = best_time(
        lambda: lw.fit(samples["nitrate_mg_l"], flow, **options).change((1985, 2009)), 1
    )
    task = "The Choptank's flow-normalised change, with its interval"
    yield Comparison(task, f"{theirs[0]}, with {REFITS} bootstrap refits", ours, theirs[1], 1 / 300)


def floods() -> Rows:
    if (theirs := _in_r("extRemes", _EXTREMES)) is None:
        yield Skipped("extRemes", "LONGWAVE_RSCRIPT is not set.")
        return
    peaks = pd.read_csv(SHARED / "records" / "potomac_annual_peak_flow.csv")["Flow"].to_numpy()
    ours = best_time(lambda: lw.fit(peaks, family="maxima", **RUN).return_level(100), 2)
    task = "The Potomac's 100-year flood, with its interval"
    yield Comparison(task, f"{theirs[0]}, with its bootstrap", ours, theirs[1])


def placebos() -> Rows:
    records = [values for _, values in placebo_records()[::14]]
    if (theirs := causal_impacts(records, BEFORE)) is None:
        yield Skipped("pycausalimpact", "LONGWAVE_CAUSALIMPACT is not set.")
        return
    ours = [
        best_time(lambda v=own: lw.fit(v[:, 0], v[:, 1:], interventions=BEFORE, **RUN).impact(), 1)
        for own in records
    ]
    task = "An intervention in 144 months, with three controls"
    yield Comparison(task, "pycausalimpact", statistics.median(ours), theirs["seconds"].median())


def measure() -> list[Comparison | Skipped]:
    return page.published_beside_peers("records", [*river(), *floods(), *placebos()])
