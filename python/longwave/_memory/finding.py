"""What each estimator hands back, before it is labelled for the user."""

from dataclasses import dataclass, field
from statistics import NormalDist


def normal_width(level: float) -> float:
    """Return how many standard errors an interval reaches on each side."""
    return -NormalDist().inv_cdf((1 - level) / 2)


@dataclass(frozen=True)
class Parameter:
    estimate: float
    se: float
    lower: float
    upper: float

    @classmethod
    def normal(cls, estimate: float, se: float, width: float) -> "Parameter":
        return cls(
            float(estimate), float(se), float(estimate - width * se), float(estimate + width * se)
        )

    def reaching(self, lower: float, upper: float) -> "Parameter":
        """Return this with its interval widened to take in another."""
        return Parameter(self.estimate, self.se, min(self.lower, lower), max(self.upper, upper))


@dataclass(frozen=True)
class Finding:
    """`parameters` starts with d, and is in the user's units."""

    parameters: dict[str, Parameter]
    settings: dict[str, int | str]
    warnings: list[str] = field(default_factory=list)
    sigma2: float | None = None
    log_likelihood: float | None = None

    @property
    def d(self) -> Parameter:
        return self.parameters["d"]
