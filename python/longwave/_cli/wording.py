"""Advice as it would be typed in the shell."""

import shlex

from longwave._model.options import OPTIONS
from longwave._support.advice import Spelling


def flag_named(name: str) -> str:
    return (OPTIONS[name].flag if name in OPTIONS else None) or f"--{name.replace('_', '-')}"


def _setting(name: str, value: object) -> str:
    if value is None or value is True:
        return flag_named(name)
    value = [f"{key}={item}" for key, item in value.items()] if isinstance(value, dict) else value
    items = value if isinstance(value, list) else [value]
    return " ".join(f"{flag_named(name)} {shlex.quote(str(item))}" for item in items)


in_shell_terms = Spelling(
    setting=_setting,
    method=flag_named,
    value=repr,
    words={
        "cycles=[]": "--cycle none",
        "column=": "--y",
        "dim=": "--time",
        "noise_level()": "--plot-spectrum",
        "plot_diagnostics()": "--diagnostics",
        "spectrum()": "--plot-spectrum",
        "summary()": "--json",
    },
)
