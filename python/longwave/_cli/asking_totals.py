"""The flags that ask what would have been, and for sums and changes, with their answers."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from longwave._cli import output
from longwave._cli.asking import Answers, covariates_in
from longwave._cli.describing import rows_of
from longwave._cli.model_options import stacked
from longwave._cli.reading import FileOptions, read_input

if TYPE_CHECKING:
    import pandas as pd

    from longwave._fit.result import Fit

_OPTIONS = stacked(
    click.option("--total", metavar="LENGTH", help="The series' sum in each period, such as 1y."),
    click.option(
        "--total-start",
        type=click.IntRange(1, 12),
        metavar="MONTH",
        help="Start those years in this month, as 10 for water years.",
    ),
    click.option(
        "--change",
        nargs=2,
        metavar="BEFORE AFTER",
        help="The change between two times, or periods START..END, with the covariates held.",
    ),
    click.option("--weights", metavar="COLUMN", help="Multiply the series by this, for those two."),
    click.option("--weights-file", metavar="FILE", help="The table that holds that column."),
    click.option(
        "--suppose",
        metavar="COLUMN=VALUE",
        help="The mean by time, its paths and its totals at these covariates, as a=1,b=2.",
    ),
    click.option("--fitted-draws", type=output.CSV_PATH, help="Write the mean's paths as CSV."),
)


@dataclass(frozen=True)
class TotalQuestions:
    total: str | None
    total_start: int | None
    change: tuple[str, str] | None
    weights: str | None
    weights_file: str | None
    suppose: str | None
    fitted_draws: Path | None

    def __post_init__(self) -> None:
        for flag, given, needs, has in (
            ("--total-start", self.total_start, "--total", self.total),
            ("--weights", self.weights, "--total or --change", self.total or self.change),
            ("--weights-file", self.weights_file, "--weights", self.weights),
        ):
            if given and not has:
                raise ValueError(f"{flag} needs {needs}.")

    def answer(self, result: "Fit", file: FileOptions, level: float, found: Answers) -> None:
        from longwave._fit.result import record_of
        from longwave._present import totals as say

        record, weights = record_of(result), self._weights(file)
        X = covariates_in(self.suppose) if self.suppose else None
        if record.spec.interventions:  # The report has the table.
            found.add("impact", rows_of(result.impact(level), "intervention"), "")
            found.add_by_time("counterfactual", result.counterfactual(level), "")
        if X is not None:
            table = result.fitted(level, X=X)
            found.add_by_time("supposed", table, say.supposed(record, X, level))
        if self.total:
            table = result.total(self.total, weights, level, year_start=self.total_start, X=X)
            found.add("total", rows_of(table, "time"), say.totals(table, level))
        if self.change:
            table = result.change(self.change, weights, level)
            found.add("change", rows_of(table, "change"), say.change(table, self.change, level))
        if self.fitted_draws:
            output.write_csv(result.fitted_draws(X).rename_axis("time"), self.fitted_draws)
            output.note(f"Wrote the mean's paths to {self.fitted_draws}.")

    def _weights(self, file: FileOptions) -> "pd.Series[float] | None":
        from longwave._io.saved import is_saved_fit
        from longwave._io.tables import read_series

        if self.weights is None:
            return None
        if self.weights_file:
            return read_series(self.weights_file, self.weights)
        if file.path in (None, "-") or is_saved_fit(str(file.path)):
            raise ValueError("After standard input or a saved fit, --weights needs --weights-file.")
        return read_input(replace(file, y=self.weights))[0]


def total_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags, which the command receives as one `totals`."""

    @wraps(command)
    def gathered(**given: Any) -> None:
        totals = TotalQuestions(**{own.name: given.pop(own.name) for own in fields(TotalQuestions)})
        command(totals=totals, **given)

    return _OPTIONS(gathered)
