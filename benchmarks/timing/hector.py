"""Hector's `estimatetrend` on a station."""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

_CONTROL = """\
DataFile station.mom
DataDirectory .
OutputFile fitted.mom
interpolate no
PhysicalUnit mm
TimeUnit days
ScaleFactor 1.0
periodicsignals 365.25 182.625
estimateoffsets yes
NoiseModels GGM White
GGM_1mphi 6.9e-06
useRMLE yes
"""
_TIMED = """
import sys, time
from hector import estimatetrend, mle
estimate = mle.MLE.estimate_parameters
def timed(self):
    start = time.process_time()
    found = estimate(self)
    open("seconds", "w").write(str(time.process_time() - start))
    return found
mle.MLE.estimate_parameters = timed
estimatetrend.main()
"""


def estimate_trend(y: pd.Series, steps: list[pd.Timestamp]) -> tuple[float, float, float]:
    """Return the seconds of the estimation alone, the velocity and its standard error."""
    origin = pd.Timestamp("1858-11-17")
    lines = ["# sampling period 1.0", *(f"# offset {(step - origin).days}.0" for step in steps)]
    lines += [f"{day}.0 {value:.5f}" for day, value in zip((y.index - origin).days, y, strict=True)]
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "station.mom").write_text("\n".join(lines) + "\n")
        (folder / "estimatetrend.ctl").write_text(_CONTROL)
        subprocess.run(
            [sys.executable, "-c", _TIMED], cwd=folder, check=True, stdout=subprocess.DEVNULL
        )
        found = json.loads((folder / "estimatetrend.json").read_text())
        return float((folder / "seconds").read_text()), found["trend"], found["trend_sigma"]
