"""The flags that ask about the tails, with their answers and figures."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from longwave._cli.asking import Answers, covariates_in
from longwave._cli.model_options import stacked
from longwave._cli.output import FIGURE_PATH

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from longwave._fit.result import Fit


def _each(flag: str, kind: type, metavar: str, meaning: str) -> Any:
    return click.option(
        flag, type=kind, multiple=True, metavar=metavar, help=f"{meaning} Repeatable."
    )


_OPTIONS = stacked(
    _each("--quantile", float, "Q", "A quantile by time, such as 0.9, and its slope."),
    _each("--exceedance", float, "VALUE", "The chance of passing a value, by time."),
    _each("--return-level", str, "YEARS", "The value that is passed once in so many years."),
    _each("--at", str, "COLUMN=VALUE", "Answer those three at these covariates, as a=1,b=2."),
    _each("--risk-ratio", float, "VALUE", "How much likelier it has become to pass a value."),
    click.option(
        "--between",
        nargs=2,
        metavar="BEFORE AFTER",
        help="For that ratio: two times, or two sets of covariates written as for --at.",
    ),
    click.option(
        "--below/--above", default=None, help="Which way values are passed; below for minima."
    ),
    *(
        click.option(f"--plot-{name}", type=FIGURE_PATH, help=f"Save the figure of {what}.")
        for name, what in (
            ("quantiles", "quantiles"),
            ("exceedance", "the first --exceedance"),
            ("return-level", "return levels"),
            ("risk-ratio", "the first --risk-ratio"),
        )
    ),
    click.option("--plot-by", metavar="COLUMN", help="Draw the first three by a covariate."),
)


@dataclass(frozen=True)
class TailQuestions:
    quantile: tuple[float, ...]
    exceedance: tuple[float, ...]
    return_level: tuple[str, ...]
    at: tuple[str, ...]
    risk_ratio: tuple[float, ...]
    between: tuple[str, str] | None
    below: bool | None
    plot_quantiles: Path | None
    plot_exceedance: Path | None
    plot_return_level: Path | None
    plot_risk_ratio: Path | None
    plot_by: str | None

    def __post_init__(self) -> None:
        by_time = self.quantile or self.exceedance or self.return_level
        passed = self.exceedance or self.return_level or self.risk_ratio or self.plot_return_level
        drawn = self.plot_quantiles or self.plot_exceedance or self.plot_return_level
        for flag, given, needs, has in (
            ("--at", self.at, "--quantile, --exceedance or --return-level", by_time),
            ("--risk-ratio", self.risk_ratio, "--between", self.between),
            ("--between", self.between, "--risk-ratio", self.risk_ratio),
            ("--below or --above", self.below is not None, "a value or level to pass", passed),
            ("--plot-exceedance", self.plot_exceedance, "--exceedance", self.exceedance),
            ("--plot-risk-ratio", self.plot_risk_ratio, "--risk-ratio", self.risk_ratio),
            ("--plot-by", self.plot_by, "a figure of quantiles, exceedance or return level", drawn),
        ):
            if given and not has:
                raise ValueError(f"{flag} needs {needs}.")
        if len({frozenset(covariates_in(text)) for text in self.at}) > 1:
            raise ValueError("Each --at must name the same covariates.")

    @property
    def paths(self) -> list[Path | None]:
        return [
            self.plot_quantiles,
            self.plot_exceedance,
            self.plot_return_level,
            self.plot_risk_ratio,
        ]

    def figures(self, result: "Fit", level: float) -> "dict[Path, Callable[[], Figure]]":
        by, below = self.plot_by, self.below
        drawers: list[Callable[[], Figure]] = [
            lambda: result.plot_quantiles(self.quantile or (0.1, 0.5, 0.9), by, level),
            lambda: result.plot_exceedance(self.exceedance[0], by, level, below=below),
            lambda: result.plot_return_level((*self.return_level, 100)[0], by, level, below=below),
            lambda: result.plot_risk_ratio(self.risk_ratio[0], self._states, level, below=below),
        ]
        return {path: draw for path, draw in zip(self.paths, drawers, strict=True) if path}

    def answer(self, result: "Fit", level: float, found: Answers) -> None:
        import pandas as pd

        from longwave._fit.result import record_of
        from longwave._posterior.summary import describe
        from longwave._posterior.tails import side_of
        from longwave._present.answers import Wording

        record = record_of(result)
        say, side = Wording(record, level), side_of(record, self.below)
        X = pd.DataFrame([*map(covariates_in, self.at)]) if self.at else None

        def add(key: str, table: "pd.DataFrame", words: Callable[["pd.DataFrame"], str]) -> None:
            if X is None:
                found.add_by_time(key, table, words(table))
            else:
                found.add(key, table.reset_index().to_dict("records"), words(table))

        for q in self.quantile:
            add(f"quantile_{q:g}", result.quantile(q, X, level), partial(say.quantile, q, X))
        if self.quantile and record.spec.trend != "constant":
            rows = []
            for q in self.quantile:
                figures = describe(result.slope(quantile=q)[None], level)
                rows.append({"quantile": q} | {name: own[0] for name, own in figures.items()})
            found.add("quantile_slopes", rows, "\n".join(map(say.quantile_slope, rows)))
        for value in self.exceedance:
            table = result.exceedance(value, X, level, below=self.below)
            add(f"exceedance_{value:g}", table, partial(say.exceedance, side, value, X))
        for period in self.return_level:
            table = result.return_level(period, X, level, below=self.below)
            add(f"return_level_{period}", table, partial(say.return_level, period, X))
        if rows := [
            {"value": value, **result.risk_ratio(value, self._states, level, below=self.below)}
            for value in self.risk_ratio
        ]:
            sentences = (say.risk_ratio(side, self._states, row) for row in rows)
            found.add("risk_ratio", rows, "\n".join(sentences))

    @property
    def _states(self) -> list[object]:
        return [covariates_in(text) if "=" in text else text for text in self.between or ()]


def tail_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags, which the command receives as one `tails`."""

    @wraps(command)
    def gathered(**given: Any) -> None:
        tails = TailQuestions(**{own.name: given.pop(own.name) for own in fields(TailQuestions)})
        command(tails=tails, **given)

    decorated: Callable[..., None] = _OPTIONS(gathered)
    return decorated
