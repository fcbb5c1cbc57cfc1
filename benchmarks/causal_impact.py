"""Runs pycausalimpact, which needs NumPy 1, in the Python that LONGWAVE_CAUSALIMPACT starts."""

import json
import os
import shlex
import subprocess

import numpy as np
import pandas as pd

_SCRIPT = """
import json, sys, time, warnings
import pandas as pd
from causalimpact import CausalImpact

warnings.simplefilter("ignore")
before, records = json.load(sys.stdin)
for values in records:
    start = time.process_time()
    found = CausalImpact(pd.DataFrame(values), [0, before - 1], [before, len(values) - 1])
    ends = found.summary_data.loc[["abs_effect_lower", "abs_effect_upper"], "average"]
    print(*ends, time.process_time() - start)
"""


def causal_impacts(records: list[np.ndarray], before: int) -> pd.DataFrame | None:
    """Return the interval for each average effect on the first column, and the seconds taken."""
    if not (python := shlex.split(os.environ.get("LONGWAVE_CAUSALIMPACT", ""))):
        return None
    given = json.dumps([before, [values.tolist() for values in records]])
    printed = subprocess.check_output([*python, "-c", _SCRIPT], input=given, text=True)
    rows = np.loadtxt(printed.splitlines(), ndmin=2)
    return pd.DataFrame(rows, columns=["lower", "upper", "seconds"])
