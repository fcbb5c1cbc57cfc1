"""Turns the core's draws into the user's names and units."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from longwave._model.design import Layout

Floats = NDArray[np.float64]


def label_draws(
    core: Mapping[str, Floats], layout: Layout, *, scale: float, step: float
) -> dict[str, Floats]:
    """Return the draws that users see, for a series that was divided by `scale`.

    `step` is the length of a grid step in the unit that slopes are given per.
    """
    factors = {"sigma2": scale**2, "sigma2_white": scale**2, "slope": scale / step}
    draws = {
        name: values * factors.get(name, 1.0)
        for name, values in core.items()
        if not name.startswith(("_", "beta["))
    }
    coefficients = (core[f"beta[{k}]"] * scale for k in range(len(layout.names)))
    for name in layout.covariates:
        draws[f"beta[{name}]"] = next(coefficients)
    for cycle in layout.cycles:
        own = np.array([next(coefficients) for _ in range(cycle.width)])
        amplitude, phase = cycle.amplitude_and_phase(own)
        draws[f"amplitude[{cycle.label}]"], draws[f"phase[{cycle.label}]"] = amplitude, phase
    for jump in layout.steps:
        draws[f"step[{jump.label}]"] = next(coefficients)
    return draws
