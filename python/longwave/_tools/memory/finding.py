"""What each estimator hands back, before it is labelled for the user."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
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


def differenced_as_needed(estimate: Callable[[int], Finding], *, above: float) -> Finding:
    """Call `estimate(differences)` for the series, and its increments while they still wander."""
    finding, differences = estimate(0), 0
    while differences < 2 and finding.d.estimate > differences + above:
        following = estimate(differences + 1)
        if following.d.estimate < min(differences + 0.4, finding.d.estimate - 3 * finding.d.se):
            warning = (
                f"The series gives d = {finding.d.estimate:.2f} but its increments give "
                f"{following.d.estimate:.2f}, a sign of a trend; allow for one."
            )
            finding = replace(finding, warnings=[*finding.warnings, warning])
            break
        finding, differences = following, differences + 1
    return replace(finding, settings={**finding.settings, "differences": differences})


_METHOD_NAMES = {
    "wavelet": "wavelet W({first_level})",
    "whittle": "Whittle, {noise}",
    "local-whittle": "local Whittle, {frequencies:,} frequencies",
    "gph": "GPH, {frequencies:,} frequencies",
    "exact": "exact likelihood, {noise}",
}


def method_name(method: str, settings: Mapping[str, object]) -> str:
    return _METHOD_NAMES[method].format_map(settings)
