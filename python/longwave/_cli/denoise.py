"""`longwave denoise`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from longwave._cli import output
from longwave._cli.reading import FileOptions, file_options, read_input

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@click.command("denoise")
@file_options()
@click.option(
    "--rule",
    default="logistic",
    metavar="RULE",
    help="logistic (the default), log-diff, universal, hard or soft.",
)
@click.option("--d", metavar="NUMBER|estimate", help="The noise's memory, if it has any.")
@click.option("--scale", metavar="finest|model|own", help="Where each level's noise comes from.")
@click.option("--spread", default="mad", metavar="mad|sd", help="How a level's noise is measured.")
@click.option("--sigma", type=float, help="The finest level's noise, if known.")
@click.option("--wavelet", metavar="NAME", help="haar, db2 to db10, or sym4 to sym10.")
@click.option("--boundary", default="interval", metavar="interval|periodic", help="End treatment.")
@click.option("--coarsest", default=3, help="Leave about 2^this coefficients unshrunk.")
@click.option("--alpha", type=float, help="The logistic prior's mass at zero.")
@click.option("--tau", type=float, help="The logistic prior's scale.")
@click.option(
    "--threshold",
    type=float,
    multiple=True,
    help="A fixed threshold; repeat it to give one for each level, finest first.",
)
@click.option(
    "--output", "path", type=output.CSV_PATH, help="Write the table here, not to the screen."
)
@output.plot_option
@output.json_option
def command(
    file: FileOptions,
    rule: str,
    d: str | None,
    threshold: tuple[float, ...],
    path: Path | None,
    plot: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Remove noise by wavelet shrinkage, and write time, observed and denoised values as CSV."""
    import pandas as pd

    from longwave._tools.denoise.api import run

    output.check_distinct(file.path, path, plot)
    series, _ = read_input(file)
    result = run(series, rule, time=None, d=_number(d), threshold=threshold or None, **options)
    table = pd.DataFrame({"observed": series, "denoised": result.curve})
    table = table.rename_axis("time")
    removed = float((table["observed"] - table["denoised"]).std())
    memory = "" if result.d is None else f" with d = {result.d:.2f}"
    output.note(f"Applied the {rule} rule{memory}; what it removed has sd {removed:.4g}.")
    output.warn(result.warnings)
    if path is not None or not as_json:
        output.write_csv(table, path)
    if plot is not None:
        output.save_figure(_draw(table, series.name, f"Denoised by the {rule} rule{memory}"), plot)
    if as_json:
        output.print_json(
            {
                "n_observed": series.count(),
                "n_missing": series.isna().sum(),
                "rule": rule,
                "scale": result.scale,
                "d": result.d,
                "sigma_by_level": result.sigmas,
                "warnings": result.warnings,
                "time": table.index,
                "observed": table["observed"],
                "denoised": table["denoised"],
            }
        )


def _number(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return text


def _draw(table: "pd.DataFrame", name: object, title: str) -> "Figure":
    from longwave._present import style as look

    figure, (top, bottom) = look.new_figure(2, size=(9, 5.5), share_x=True, heights=(3, 1))
    x = look.time_axis(bottom, table.index)
    curve = table["denoised"].to_numpy()
    shown = look.visible_points(curve)
    look.draw_series(top, x, table["observed"], label="observed")
    top.plot(x[shown], curve[shown], color=look.ESTIMATE, linewidth=1.2, label="denoised")
    look.draw_series(bottom, x, table["observed"] - curve, label=None)
    top.margins(x=0.01)
    top.set_ylabel(look.literal(name or ""))
    bottom.set_ylabel("removed")
    top.legend(frameon=False, fontsize=9)
    look.set_title(top, title)
    return figure
