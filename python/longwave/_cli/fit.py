"""`longwave fit`."""

import shlex
import shutil
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from longwave._cli import output
from longwave._cli.asking import Answers, Questions, question_options
from longwave._cli.asking_tails import TailQuestions, tail_options
from longwave._cli.asking_totals import TotalQuestions, total_options
from longwave._cli.describing import describe_fit, remark_on
from longwave._cli.model_options import fitting_options, level_option
from longwave._cli.obtaining import obtain_fit
from longwave._cli.reading import FileOptions, file_options
from longwave._cli.wording import in_shell_terms

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from longwave._fit.result import Fit


@click.command("fit")
@fitting_options
@question_options
@tail_options
@total_options
@level_option
@output.json_option
@output.plot_option
@click.option("--plot-changes", type=output.FIGURE_PATH, help="Save the figure of changes.")
@click.option("--plot-impact", type=output.FIGURE_PATH, help="Save what would have been.")
@click.option("--plot-rate", type=output.FIGURE_PATH, help="Save the figure of the rate.")
@click.option("--plot-spectrum", type=output.FIGURE_PATH, help="Save the figure of the noise.")
@click.option("--plot-effect", type=output.FIGURE_PATH, help="Save the figure of --effect-of.")
@click.option("--plot-cycle", type=output.FIGURE_PATH, help="Save the figure of the cycle.")
@click.option("--diagnostics", type=output.FIGURE_PATH, help="Save the figure of checks.")
@click.option("--output", "table", type=output.CSV_PATH, help="Write the trend by time as CSV.")
@click.option("--trend-draws", type=output.CSV_PATH, help="Write its whole paths as CSV.")
@click.option(
    "--report",
    "page",
    type=output.OutputPath(("html", "htm")),
    help="Write the finding, tables and figures as one HTML page.",
)
@click.option("--save", type=output.OUTPUT_PATH, help="Save the whole fit, to load or forecast.")
@file_options()
def command(
    file: FileOptions,
    questions: Questions,
    tails: TailQuestions,
    totals: TotalQuestions,
    level: float,
    as_json: bool,
    table: Path | None,
    trend_draws: Path | None,
    page: Path | None,
    save: Path | None,
    **options: Any,
) -> None:
    """Fit a trend, covariates and long-memory noise to the series in FILE, and ask about it.

    FILE is a text table or workbook as its producer publishes it, - for standard input, or a fit
    saved with --save. A COLUMN is a name or a number counted from 1.
    """
    drawers: dict[str, Callable[[Fit], Figure]] = {
        "plot": lambda own: own.plot(level),
        "plot_changes": lambda own: own.plot_changes(questions.min_probability, level),
        "plot_impact": lambda own: own.plot_impact(level),
        "plot_rate": lambda own: own.plot_rate(questions.window, level),
        "plot_spectrum": lambda own: own.plot_spectrum(level),
        "plot_effect": lambda own: own.plot_effect(next(iter(questions.effect_of), None), level),
        "plot_cycle": lambda own: own.plot_cycle(level=level),
        "diagnostics": lambda own: own.plot_diagnostics(),
    }
    figures = {name: path for name in drawers if (path := options.pop(name))}
    output.check_distinct(
        file.path,
        *figures.values(),
        *tails.paths,
        table,
        trend_draws,
        totals.fitted_draws,
        page,
        save,
    )
    result, _ = obtain_fit(file, options)
    if save:  # First, so that a question which is refused does not cost the fit.
        result.save(save)
        output.note(f"Saved the fit to {save}.")
    answers = questions.answer(result, level)
    tails.answer(result, level, answers)
    totals.answer(result, file, level, answers)
    if table:
        output.write_csv(_by_time(result, level, answers), table)
        output.note(f"Wrote the trend to {table}.")
    if trend_draws:
        output.write_csv(result.trend_draws().rename_axis("time"), trend_draws)
        output.note(f"Wrote the trend's paths to {trend_draws}.")
    for name, path in figures.items():
        output.save_figure(drawers[name](result), path)
    for path, draw in tails.figures(result, level).items():
        output.save_figure(draw(), path)
    if page:
        from longwave._fit.result import write_page
        from longwave._present.html_fit import Request

        call = _repeating(result, file, seeded=options["seed"] is not None)
        request = Request(
            call, answers.paragraphs, questions.window, questions.min_probability, in_shell_terms
        )
        write_page(result, page, level, request)
        output.note(f"Wrote the report to {page}.")
    show(result, level, as_json=as_json, answers=answers)


def show(result: "Fit", level: float, *, as_json: bool, answers: Answers | None = None) -> None:
    """Print the report on standard output, and its notes and warnings on standard error."""
    from longwave._fit.result import assessment_of, record_of
    from longwave._present.finding import closing_sentence
    from longwave._present.report import report

    remark_on(result)
    record, answers = record_of(result), answers or Answers()
    if as_json:
        output.print_json(describe_fit(result, level) | answers.as_json())
        return
    finding = closing_sentence(record, assessment_of(result), level)
    if sys.stdout.isatty():  # A terminal would break the line in mid-number.
        finding = textwrap.fill(finding, min(shutil.get_terminal_size().columns, 96))
    parts = [in_shell_terms(report(record, [], [], level)), *answers.paragraphs, finding]
    click.echo("\n\n".join(filter(None, parts)))


def _repeating(result: "Fit", file: FileOptions, *, seeded: bool) -> str:
    """Return the command that gives this fit again."""
    from longwave._io.saved import is_saved_fit

    name, *flags = click.get_current_context().obj
    repeats = seeded or (file.path is not None and is_saved_fit(file.path))
    seed = [] if repeats else ["--seed", str(result.seed)]
    return shlex.join(["longwave", name, *seed, *flags])


def _by_time(result: "Fit", level: float, answers: Answers) -> "pd.DataFrame":
    import pandas as pd

    from longwave._fit.result import record_of

    def labelled(name: str, band: pd.DataFrame) -> pd.DataFrame:
        return band.rename(columns=lambda own: name if own == "mean" else f"{name}_{own}")

    trend = labelled("trend", result.trend(level))
    trend.insert(0, "observed", record_of(result).data.y)
    asked = [labelled(name, band) for name, band in answers.by_time.items()]
    fitted = labelled("fitted", result.fitted(level))
    table = pd.concat([trend, fitted, result.residuals(), *asked], axis=1)
    return table.rename_axis(str(table.index.name or "time"))
