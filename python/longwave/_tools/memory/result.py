"""What `estimate_d` returns."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from longwave._present.html import tool_card
from longwave._tools.memory.finding import Parameter, method_name
from longwave._tools.memory.sample import Sample

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class MemoryEstimate:
    """An estimate of the memory parameter d.

    Attributes
    ----------
    d, se : float
        The estimate and its standard error.
    lower, upper, level : float
        An interval for d, and its confidence level.
    method : str
    settings : dict
        What the method used, defaults included.
    n_observed, n_missing : int
        Points used, and gaps between the first and the last of them.
    sigma2 : float or None
        The innovation variance, from "whittle" and "exact".
    log_likelihood : float or None
        From "exact", when d is below 0.5.
    warnings : list of str
    """

    d: float
    se: float
    lower: float
    upper: float
    level: float
    method: str
    settings: dict[str, int | str]
    n_observed: int
    n_missing: int
    sigma2: float | None
    log_likelihood: float | None
    warnings: list[str]
    _parameters: dict[str, Parameter] = field(repr=False)
    _sample: Sample = field(repr=False)

    @property
    def hurst(self) -> float | None:
        """The Hurst exponent: d + 0.5, or from d = 0.5 on that of the increments, d - 0.5."""
        return (self.d + 0.5) % 1 if -0.5 < self.d < 1.5 else None

    @property
    def spectral_index(self) -> float:
        """The power of frequency, -2d, that the spectrum follows at low frequencies."""
        return -2 * self.d

    def summary(self) -> pd.DataFrame:
        """Return `estimate`, `se`, `lower` and `upper` of d and whatever was fitted with it."""
        rows = {name: asdict(parameter) for name, parameter in self._parameters.items()}
        return pd.DataFrame.from_dict(rows, orient="index")

    def plot(self) -> "Figure":
        """Draw the wavelet variance against scale, with the slope that this d implies."""
        from longwave._tools.memory.plots import plot_estimates

        return plot_estimates(self._sample, [self], reference=self)

    def __str__(self) -> str:
        lines = self._lines() + ["", parameter_table(self)] * (len(self._parameters) > 1)
        return "\n".join(lines + [f"Warning: {warning}" for warning in self.warnings])

    def _repr_html_(self) -> str:
        about, estimate, verdict = self._lines()
        return tool_card([f"{estimate}. {verdict}", f"{about}."], _with_units(self), self.warnings)

    def _lines(self) -> list[str]:
        gaps = f" ({self.n_missing:,} missing)" if self.n_missing else ""
        method = method_name(self.method, self.settings)
        return [
            f"Memory of {self.n_observed:,} points{gaps} by {method}",
            f"d = {self.d:.3f}, standard error {self.se:.3f}, {100 * self.level:g}% interval "
            f"{self.lower:.3f} to {self.upper:.3f}",
            meaning(self),
        ]


def parameter_table(estimate: MemoryEstimate) -> str:
    """Return the parameters other than d as text, with the slope's unit."""
    return _with_units(estimate).drop(index="d").to_string(float_format="{:.5g}".format)


def _with_units(estimate: MemoryEstimate) -> pd.DataFrame:
    per = f"slope per {estimate._sample.data.grid.unit}"
    return estimate.summary().rename(index={"slope": per})


def meaning(estimate: MemoryEstimate) -> str:
    """Say in a sentence what kind of series the interval points to."""
    lower, upper = estimate.lower, estimate.upper
    if upper < 0:
        kind = "The series is antipersistent: rises tend to be undone"
    elif lower <= 0:
        kind = "The series shows no clear long memory"
    elif upper < 0.5:
        kind = "The series is stationary with long memory"
    elif lower < 0.5:
        kind = "The series has long memory, and may or may not be stationary"
    elif upper < 1:
        kind = "The series is not stationary, but wanders less than a random walk"
    elif lower <= 1:
        kind = "The series is not stationary, and wanders like a random walk"
    else:
        kind = "The series is not stationary, and wanders more than a random walk"
    figures = f"spectral index {estimate.spectral_index:.2f}"
    if estimate.hurst is not None:
        whose = " of its increments" if estimate.d >= 0.5 else ""
        figures = f"Hurst exponent{whose} {estimate.hurst:.2f}, {figures}"
    return f"{kind} ({figures})."


def sample_of(estimate: MemoryEstimate) -> Sample:
    return estimate._sample
