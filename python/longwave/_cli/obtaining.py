"""A fit from the FILE of a command, which is a table or a saved fit."""

from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from longwave._cli.fitting import fit_file
from longwave._cli.reading import FileOptions

if TYPE_CHECKING:
    import pandas as pd

    from longwave._fit.result import Fit


def obtain_fit(file: FileOptions, options: dict[str, Any]) -> "tuple[Fit, pd.DataFrame | None]":
    """Return what `fit_file` does or, for a saved fit, that fit and no covariates."""
    from longwave._fit.result import load
    from longwave._io.saved import is_saved_fit

    if file.path is None or not is_saved_fit(file.path):
        return fit_file(file, **options)
    context = click.get_current_context()
    for parameter in context.command.params:
        name = parameter.name or ""
        refits = name in options or name in file.options or name == "y"
        if refits and context.get_parameter_source(name) is not ParameterSource.DEFAULT:
            raise ValueError(
                f"{file.path!r} is a saved fit, which {parameter.opts[0]} cannot change; "
                "leave that out, or give the data file."
            )
    return load(file.path), None
