"""The embedded R process. Nothing starts R until a result is asked for."""

import os
import shutil
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from longwave._support.arrays import Floats

# The packages' start-up banners and remarks would end up among a command's results.
_QUIETLY = """
function(code, arguments) tryCatch({
  utils::capture.output(value <- suppressWarnings(suppressMessages(
    eval(str2lang(code), arguments, baseenv())
  )))
  lapply(value, as.double)
}, error = conditionMessage)
"""


class RUnavailableError(ImportError):
    """rpy2, R or an R package is missing. The message says which, and how to get it."""


class RFailedError(ValueError):
    """An R function stopped with an error."""


def package_version(package: str) -> str:
    """Return the version of an R package, or raise `RUnavailableError` if it cannot be used."""
    ask = _start().r(
        "function(name) if (suppressMessages(requireNamespace(name, quietly = TRUE)))"
        " utils::packageDescription(name)$Version else ''"
    )
    version = str(ask(package)[0])
    if not version:
        raise RUnavailableError(
            f"The R package {package} is not installed; "
            f"""get it with Rscript -e 'install.packages("{package}")'."""
        )
    return version


def evaluate(package: str, code: str, **variables: ArrayLike) -> dict[str, Floats]:
    """Run `code`, which uses `package` and `variables` and gives a named list of numbers.

    Matrices go to R as matrices, and come back flat, column by column.
    """
    package_version(package)
    robjects = _start()
    # Whatever conversion rules the caller has switched on must not apply here.
    with robjects.default_converter.context():
        arguments = robjects.ListVector({name: _to_r(value) for name, value in variables.items()})
        result = robjects.r(_QUIETLY)(f"{{{code}}}", arguments)
        if isinstance(result, robjects.StrVector):
            raise RFailedError(f"{package} stopped with: {' '.join(str(result[0]).split())}")
        named = zip(result.names, result, strict=True)
        return {str(name): np.array(values, dtype=np.float64) for name, values in named}


def _to_r(value: ArrayLike) -> Any:
    robjects = _start()
    if isinstance(value, str):
        return robjects.StrVector([value])
    array = np.asarray(value, dtype=np.float64)
    vector = robjects.FloatVector(array.ravel(order="F").tolist())
    return robjects.r["matrix"](vector, nrow=len(array)) if array.ndim == 2 else vector


@cache
def _start() -> Any:
    if find_spec("rpy2") is None:
        raise RUnavailableError(
            "The Python package rpy2 is not installed; install R, "
            "then run pip install '.[r]' in longwave's folder."
        )
    _find_r()
    try:
        from rpy2 import robjects
    except (ImportError, OSError, RuntimeError, ValueError) as error:
        raise RUnavailableError(
            f"rpy2 could not start R ({' '.join(str(error).split())}); "
            "`python -m rpy2.situation` shows why."
        ) from None
    return robjects


def _find_r() -> None:
    if home := os.environ.get("R_HOME"):
        # Given a wrong home, R ends the whole process.
        if not Path(home, "library", "base").is_dir():
            raise RUnavailableError(f"There is no R in R_HOME ({home}); correct it or unset it.")
    elif (beside := Path(sys.prefix, "lib", "R")).is_dir():
        # A conda environment's rpy2 is built for its own R, whether or not that is on the PATH.
        os.environ["R_HOME"] = str(beside)
    elif shutil.which("R") is None:
        raise RUnavailableError("R was not found; install it, and put it on the PATH.")
