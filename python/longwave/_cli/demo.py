"""`longwave demo`."""

from pathlib import Path

import click

from longwave._cli import output
from longwave._cli.asking import Answers
from longwave._cli.fit import show

_WINDOW = "10y"  # Long enough to average out the swings that El Nino causes.


@click.command("demo")
@click.option(
    "--plot",
    type=output.FIGURE_PATH,
    default="longwave-demo.png",
    show_default=True,
    help="Where to save the figure.",
)
@click.option("--seed", default=1, show_default=True)
@output.json_option
def command(plot: Path, seed: int, as_json: bool) -> None:
    """Fit the Mauna Loa carbon dioxide record, ask it questions and save a figure."""
    from longwave._fit.api import fit
    from longwave._fit.result import record_of
    from longwave._present.answers import Wording
    from longwave.datasets import mauna_loa_co2

    weekly = mauna_loa_co2()
    output.note(f"Carbon dioxide at Mauna Loa, from {weekly.attrs['source']}.\n")
    monthly = weekly.truncate("1959").resample("MS").mean()  # The first year is patchy.
    result = fit(monthly.rename("carbon dioxide"), seed=seed)
    say = Wording(record_of(result), 0.95)
    paragraphs = [
        say.rate(result.rate(_WINDOW), _WINDOW),
        say.quickening({"at": 1980, **result.quickening(1980)}),
    ]
    show(result, 0.95, as_json=as_json, answers=Answers(paragraphs=paragraphs))
    output.note("")
    output.save_figure(result.plot_rate(_WINDOW), plot)
    output.note("Next, try `longwave fit FILE` on a record of your own.")
