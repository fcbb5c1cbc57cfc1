"""The Python end of the R package: one function through which R calls everything."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import reduce
from typing import Any

import longwave
from longwave._r import figures as figures
from longwave._r import networks as networks
from longwave._r import predictions as predictions
from longwave._r.from_r import from_r
from longwave._r.to_r import to_r
from longwave._r.wording import in_r_terms


def call(target: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Call the function at `target`, such as "wavelets.dwt" or "Fit.trend".

    Returns its `value` or its `error`, and its `warnings`. Only an interruption is raised, so R
    never sees a traceback.
    """
    reply: dict[str, Any] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            function: Any = reduce(getattr, target.split("."), longwave)
            _check_names(function, arguments)
            reply["value"] = to_r(function(**{k: from_r(v) for k, v in arguments.items()}))
        except MemoryError:
            reply["error"] = "There is not enough memory; use fewer points, covariates or draws."
        except (ValueError, OSError, ImportError) as error:
            reply["error"] = _sentence(error)
        except Exception as error:
            reply["error"] = f"longwave failed unexpectedly ({type(error).__name__}: {error})."
    return reply | {"warnings": [_sentence(warning.message) for warning in caught]}


def _check_names(function: Callable[..., object], arguments: Mapping[str, Any]) -> None:
    known = inspect.signature(function).parameters
    for name in arguments:
        if name not in known:
            close = get_close_matches(name, known, n=1)
            advice = f"did you mean {close[0]}?" if close else "see the help page for the options."
            raise ValueError(f"There is no option {name}; {advice}")


def _sentence(message: object) -> str:
    return in_r_terms(" ".join(str(message).split()))
