"""Several estimates of d side by side, and how to read them."""

from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

from longwave._tools.memory import diagnosis
from longwave._tools.memory.api import METHODS_TAKING, Estimation
from longwave._tools.memory.arma import FRACTIONAL
from longwave._tools.memory.finding import Parameter, method_name
from longwave._tools.memory.result import MemoryEstimate, meaning, parameter_table
from longwave._tools.memory.sample import standardise

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BROAD = ("exact", "whittle")
_NARROW = ("local-whittle", "gph")
_NOTABLE_DROP = 0.03


@dataclass(frozen=True)
class Comparison:
    """`refusals` holds the reason for each method that could not be run."""

    estimation: Estimation
    estimates: dict[str, MemoryEstimate]
    refusals: dict[str, str]
    reading: list[str]

    @property
    def warnings(self) -> list[str]:
        """Each different warning once, after the methods that gave it."""
        givers: dict[str, list[str]] = {}
        for method, estimate in self.estimates.items():
            for warning in estimate.warnings:
                givers.setdefault(warning, []).append(method)
        for method, reason in self.refusals.items():
            givers.setdefault(f"Not run. {reason}", []).append(method)
        return [f"{', '.join(methods)}: {warning}" for warning, methods in givers.items()]

    def plot(self) -> "Figure":
        from longwave._tools.memory.plots import plot_estimates

        estimates, sample = list(self.estimates.values()), self.estimation.sample
        fills = self.estimation.fills if sample.gaps.size else None
        reference = self.estimates.get("local-whittle", estimates[0])
        return plot_estimates(sample, estimates, reference=reference, fills=fills)

    def record(self) -> dict[str, object]:
        first = next(iter(self.estimates.values()))
        keys = (
            "d",
            "se",
            "lower",
            "upper",
            "hurst",
            "spectral_index",
            "sigma2",
            "log_likelihood",
            "settings",
        )
        return {
            "n_observed": first.n_observed,
            "n_missing": first.n_missing,
            "time_unit": self.estimation.sample.data.grid.unit,
            "level": first.level,
            "estimates": {
                method: {key: getattr(estimate, key) for key in keys}
                | {"parameters": estimate.summary().to_dict("index")}
                for method, estimate in self.estimates.items()
            },
            "reading": self.reading,
            "warnings": self.warnings,
        }

    def table(self) -> str:
        estimates = list(self.estimates.values())
        first, width = (
            estimates[0],
            max(len(method_name(each.method, each.settings)) for each in estimates),
        )
        name = self.estimation.sample.data.title or "the series"
        lines = [
            f"Memory of {name}: {first.n_observed:,} points, {first.n_missing:,} missing",
            "",
            f"{'':{width}}       d      se  {f'{100 * first.level:g}% interval':>16}",
            *(
                f"{method_name(each.method, each.settings):{width}} {each.d:7.3f} {each.se:7.3f} "
                f"{each.lower:7.3f} to {each.upper:6.3f}"
                for each in estimates
            ),
        ]
        fullest = next((self.estimates[m] for m in _BROAD if m in self.estimates), None)
        if fullest and not fullest.summary().index.isin(["d", "intercept"]).all():
            lines += [
                "",
                f"Fitted with d by {method_name(fullest.method, fullest.settings)}:",
                parameter_table(fullest),
            ]
        return "\n".join(lines)


def compare(estimation: Estimation, methods: list[str], options: dict[str, Any]) -> Comparison:
    """Run each method that can be run. An option that the user set must take effect or fail."""
    estimates, refusals = {}, {}
    given = {
        m for name, value in options.items() if value is not None for m in METHODS_TAKING[name]
    }
    for method in methods:
        try:
            estimates[method] = estimation.run(method, options, check_fit=len(methods) == 1)
        except ValueError as error:
            refusals[method] = str(error)
    for wanted in (given & set(methods), set(methods)):
        if wanted and wanted <= set(refusals):
            raise ValueError(next(refusals[method] for method in methods if method in wanted))
    return Comparison(estimation, estimates, refusals, _read(estimation, estimates, options))


def _read(
    estimation: Estimation, estimates: dict[str, MemoryEstimate], options: dict[str, Any]
) -> list[str]:
    found = {method: Parameter(e.d, e.se, e.lower, e.upper) for method, e in estimates.items()}
    broad = next((method for method in _BROAD if method in found), None)
    causes = [
        _trend(estimation, estimates["exact"], options) if "exact" in estimates else None,
        _cycle(estimation),
    ]
    if any(causes):
        return [cause for cause in causes if cause]
    # AR and MA terms are meant to bend the spectrum within local Whittle's reach.
    if broad and estimates[broad].settings["noise"] == str(FRACTIONAL.model):
        for narrow in _NARROW:
            if narrow in found and (sentence := diagnosis.misfit(found[broad], found[narrow])):
                return [sentence]

    best = estimates[broad] if broad else min(estimates.values(), key=lambda each: each.se)
    if len(found) == 1:
        return [meaning(best)]
    pairs = combinations(sorted(found.values(), key=lambda each: each.se), 2)
    if not any(diagnosis.disagreement(*pair) for pair in pairs):
        return ["The estimates agree, as far as their errors allow.", meaning(best)]
    if broad and best.settings["noise"] != str(FRACTIONAL.model):
        return [
            "The estimates differ, as they should where there is short memory: only Whittle and "
            "the exact likelihood allow for the AR and MA terms.",
            meaning(best),
        ]
    return [
        "The estimates differ by more than their errors, so the variance does not follow one "
        "power of scale; see the figure for where it bends, and trust the widest interval."
    ]


def _trend(estimation: Estimation, kept: MemoryEstimate, options: dict[str, Any]) -> str | None:
    """Fit a straight line too, and report it if it is clear and takes memory away."""
    sample = estimation.sample
    if sample.trend != "constant":
        return None
    try:
        with_line = Estimation(standardise(sample.data, sample.design, "linear"), 0.999).find(
            "exact", options
        )
    except ValueError:  # The covariates hold a line already, or leave no room for one.
        return None
    slope = with_line.parameters["slope"]
    if slope.lower < 0 < slope.upper or with_line.d.estimate > kept.d - max(kept.se, _NOTABLE_DROP):
        return None
    return (
        f"Fitting a straight line lowers the exact likelihood's d from {kept.d:.2f} to "
        f"{with_line.d.estimate:.2f}, so a trend is passing for memory; add --trend linear, or "
        "use `longwave fit` for a curved one."
    )


def _cycle(estimation: Estimation) -> str | None:
    period = diagnosis.cycle_period(estimation.sample)
    if period is None:
        return None
    return (
        f"There is a cycle with a period of about {period:.3g} "
        f"{estimation.sample.data.grid.unit}s, which distorts the estimates; give its exact "
        "period to --cycle."
    )
