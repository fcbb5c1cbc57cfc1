"""What `variance_test` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from longwave._present.html import tool_card
from longwave._support.checks import check_level

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLES = {
    "pairs": "Pairs test",
    "two-level": "Two-level test",
    "shares": "Shares test",
    "permutation": "Permutation test",
    "score": "Mahalingam's score test",
}
_MOST_TICKS = 24


def _plain_number(value: float) -> str:
    return f"{value:.0f}" if 1e3 <= value < 1e7 else f"{value:.4g}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class VarianceTest:
    """The result of a test of equal variance.

    Attributes
    ----------
    statistic, df, pvalue
        `pvalue` is from chi-square on `df` degrees of freedom, or from shuffling.
    method
        The test that was run.
    variances
        Each group's variance: of the noise for one series, of the innovations for a panel.
    counts
        Each group's number of observed points, or of series.
    noise
        A panel's fitted ARMA coefficients by name.
    seed
        The seed of the shuffles, if there were any.
    warnings
        Sentences on what makes the result unreliable.
    """

    statistic: float
    df: int
    pvalue: float
    method: str
    variances: "pd.Series[float]"
    counts: "pd.Series[int]"
    noise: dict[str, float]
    seed: int | None
    warnings: list[str]
    _freedom: "pd.Series[float]"

    def summary(self, level: float = 0.95) -> pd.DataFrame:
        """Return each group's count and variance, with an interval that assumes normal noise."""
        from scipy.special import chdtri

        tail = (1 - check_level(level)) / 2
        total = self.variances * self._freedom
        return pd.DataFrame(
            {
                "count": self.counts,
                "variance": self.variances,
                "lower": total / chdtri(self._freedom, tail),
                "upper": total / chdtri(self._freedom, 1 - tail),
            }
        )

    def plot(self, level: float = 0.95) -> "Figure":
        """Draw each group's variance with its interval."""
        from longwave._present import style as look

        table = self.summary(level)
        figure, (axes,) = look.new_figure(size=(7.0, 4.0))
        places = np.arange(len(table))
        pooled = float(np.average(self.variances, weights=self._freedom))
        axes.axhline(pooled, color=look.DATA, linestyle="--", linewidth=1, label="pooled")
        axes.vlines(places, table["lower"], table["upper"], label=f"{100 * level:g}% interval")
        axes.plot(places, table["variance"], "o", color=look.ESTIMATE)
        ticks = places[:: -(-len(places) // _MOST_TICKS)]
        names = [look.literal(name) for name in table.index[ticks]]
        crowded = len(names) * max(map(len, names)) > 85
        axes.set_xticks(ticks, names, rotation=45 * crowded, ha="right" if crowded else "center")
        axes.set(xlim=(-0.6, len(places) - 0.4), ylim=(0, None), ylabel="variance")
        axes.legend(frameon=False, fontsize=9)
        look.set_title(axes, self._headline())
        return figure

    def _headline(self) -> str:
        pvalue = f"p = {self.pvalue:.3g}" if self.pvalue > 1e-300 else "p < 1e-300"
        return f"{_TITLES[self.method]} of equal variance: {pvalue}"

    def __repr__(self) -> str:
        notes = "".join(f"\n\nWarning: {sentence}" for sentence in self.warnings)
        return report(self) + notes

    def _repr_html_(self) -> str:
        return tool_card(_lines(self), self.summary(), self.warnings, _plain_number)


def report(test: VarianceTest) -> str:
    table = test.summary().to_string(float_format=_plain_number, max_rows=60)
    return "\n".join([*_lines(test), "", table])


def _lines(test: VarianceTest) -> list[str]:
    reference = f"{test.df} df" if test.seed is None else f"seed {test.seed}"
    lines = [f"{test._headline()} (statistic {test.statistic:.4g}, {reference})"]
    if test.noise:
        terms = ", ".join(f"{name} = {value:.3f}" for name, value in test.noise.items())
        lines.append(f"Errors: {terms}; the variances are those of the innovations")
    return lines


def freedom_of(test: VarianceTest) -> "pd.Series[float]":
    return test._freedom
