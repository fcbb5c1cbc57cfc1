"""Lists what a program can depend on: names, arguments, members, flags and JSON keys."""

import contextlib
import inspect
import io
import json
import tempfile
from importlib import import_module
from pathlib import Path

import click
import longwave as lw
import numpy as np
import pandas as pd
from longwave._cli import _group, run
from promises.fits import FITS, sample_table

QUICK = "--seed 1 --chains 2 --draws 20"
COMMANDS = (
    "demo --plot {folder}/demo.png",
    f"fit {{file}} --y y --x x --select --cycle 1y --step 2003-01 --noise auto {QUICK}",
    f"fit {{file}} --y y --rate --quickening 2003 --baseline 2001 2002 --crossing 1 {QUICK}",
    f"fit {{file}} --y y --detect-slope 1 --spectrum --noise-level --min-probability 0 {QUICK}",
    f"forecast {{file}} --y y {QUICK}",
    f"forecast {{file}} --y y --paths series {QUICK}",
    f"fit-many {{file}} --robust {QUICK}",
    "memory {file} --y y",
    "denoise {file} --y y",
    "variance-test {file} --y y --groups site",
)


def python_surface():
    """Each public callable's arguments in order, as [kind, default], and each class's members."""
    found = {}
    for module in (lw, lw.datasets, lw.random, lw.wavelets, import_module("longwave.rbridge")):
        for name in module.__all__:
            found |= _described(f"{module.__name__}.{name}", getattr(module, name))
    return found


def _described(name, member):
    if inspect.isfunction(member):
        arguments = inspect.signature(member).parameters.values()
        return {name: {a.name: [a.kind.name, _default(a)] for a in arguments}}
    found = {name: {}}
    for part in _public(member) if inspect.isclass(member) else ():
        found |= _described(f"{name}.{part}", getattr(member, part))
    return found


def _default(argument):
    return "required" if argument.default is argument.empty else repr(argument.default)


def _public(value):
    # ImportError has `name_from` only from Python 3.12 on.
    return [name for name in dir(value) if not name.startswith("_") and name != "name_from"]


def result_surface():
    """The members, columns and row names of what each entry point returns."""
    table = sample_table()
    y, short = table["y"], {"seed": 1, "chains": 2, "draws": 20}
    fits = {kind: lw.fit(**options) for kind, options in FITS.items()}
    selected, plain = fits["selection"], fits["default"]
    terms = {"cycles": "1y", "steps": "2003-01", "noise": "arfima(1,d,1)+white", "robust": True}
    memory = lw.estimate_d(y, table[["x"]], method="exact", trend="linear", cycles="1y")
    variance = lw.variance_test(y, table["site"])
    with _sample_file() as (_, file):
        read = {"read_series": lw.read_series(file, "y"), "read_table": lw.read_table(file)}
    results = read | {
        **{f"{kind} draws": fit.draws for kind, fit in fits.items()},
        **{name: getattr(plain, name)() for name in ("summary", "trend", "fitted")},
        "forecast": plain.forecast(2),
        **{name: getattr(plain, name)() for name in ("rate", "spectrum", "noise_level")},
        "changes": fits["piecewise"].changes(),
        "quickening": plain.quickening(2003).to_frame().T,
        "crossing": plain.crossing(1).to_frame().T,
        "time_to_detect": plain.time_to_detect(1).to_frame().T,
        "noise_amplitudes": fits["noise_sum"].noise_amplitudes(),
        "top_models": selected.top_models(),
        "noise_comparison": fits["auto"].noise_comparison,
        "fit_many": lw.fit_many(table[["y"]], **short),
        "fit_many with terms": lw.fit_many(table[["y"]], table[["x"]], **terms, **short),
        "estimate_d": memory,
        "estimate_d summary": memory.summary().T,
        "estimate_d summary columns": memory.summary(),
        "variance_test": variance,
        "variance_test summary": variance.summary(),
        "fit_penalized": lw.fit_penalized(y, table[["x"]]),
        "dwt": lw.wavelets.dwt(y.to_numpy()),
        "filters": lw.wavelets.filters("db4"),
        "mauna_loa_co2": lw.datasets.mauna_loa_co2(),
    }
    return {name: _members(result) for name, result in results.items()}


def _members(result):
    if isinstance(result, pd.Series | pd.DataFrame):
        return [*getattr(result, "columns", ()), *(f"attrs.{key}" for key in result.attrs)]
    return list(result) if isinstance(result, dict) else _public(result)


def shell_surface():
    """Each command's flags with their choices, and the keys of its JSON."""
    found = {}
    for name in _group.list_commands(None):
        options = [p for p in _group.get_command(None, name).params if isinstance(p, click.Option)]
        found[f"{name} flags"] = [
            f"{flag} {choice}".strip()
            for option in options
            for flag in option.opts + option.secondary_opts
            for choice in getattr(option.type, "choices", [""])
        ]
    with _sample_file() as (folder, file):
        for command in COMMANDS:
            words = [word.format(folder=folder, file=file) for word in command.split()]
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                assert run([*words, "--json"]) == 0
            name, keys = f"{words[0]} keys", _keys(json.loads(printed.getvalue()))
            found[name] = sorted({*found.get(name, ()), *keys})
    return found


def _keys(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}{key}"
            yield from _keys(item, f"{path}{key}.")
    elif isinstance(value, list):
        for item in value:
            yield from _keys(item, path)


@contextlib.contextmanager
def _sample_file():
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "sample.csv"
        table = sample_table()
        # A sure jump, so that the keys of a change appear.
        table.assign(y=table["y"] + 5 * (table.index.year > 2003)).to_csv(file)
        yield folder, file


def questions(fit):
    """What can be asked of a fit, by name. Some kinds of fit refuse some of these."""
    future = {"x": [0.5, -1.0, 2.0], "z": [1.0, 0.0, 1.0], "site": ["a", "b", "a"]}
    uses_X = any(name.startswith("beta[") for name in fit.draws)
    return {
        "summary": fit.summary,
        "trend": lambda: fit.trend().iloc[::9],
        "simultaneous": lambda: fit.trend(simultaneous=True).iloc[::9],
        "fitted": lambda: fit.fitted().iloc[::9],
        "residuals": lambda: fit.residuals().iloc[::9],
        "slope": lambda: fit.slope(2002, 2005)[::9],
        "forecast": lambda: fit.forecast(3, future if uses_X else None).iloc[:, :3],
        "noise_comparison": lambda: fit.noise_comparison,
        "trend_draws": lambda: fit.trend_draws().iloc[::27, ::9],
        "rate": lambda: fit.rate().iloc[::27],
        "changes": lambda: fit.changes()[["probability", "size", "lower", "upper"]],
        "spectrum": lambda: fit.spectrum().iloc[[0, -1]],
        "noise_level": lambda: fit.noise_level().iloc[::27],
        "noise_amplitudes": lambda: fit.noise_amplitudes()[["mean", "sd"]],
        "inclusion": fit.inclusion,
    }


def answers(fit):
    """What a fit says, as plain values."""
    numbers = {}
    for name, ask in questions(fit).items():
        with contextlib.suppress(ValueError):
            if (table := ask()) is not None:
                numbers[name] = " ".join(f"{value:.8g}" for value in np.ravel(table))
    facts = ("seed", "noise", "n_observed", "n_missing", "time_unit", "units", "warnings", "notes")
    return {
        "facts": {name: getattr(fit, name) for name in facts},
        "parameters": list(fit.draws),
        "numbers": numbers,
    }
