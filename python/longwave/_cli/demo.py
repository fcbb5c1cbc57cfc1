"""`longwave demo`."""

from pathlib import Path

import click

from longwave._cli import output
from longwave._cli.fit import show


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
    """Fit the Mauna Loa carbon dioxide record, print the report and save a figure."""
    from longwave._fit.api import fit
    from longwave._present.estimates import Estimate
    from longwave.datasets import mauna_loa_co2

    weekly = mauna_loa_co2()
    output.note(f"Carbon dioxide at Mauna Loa, from {weekly.attrs['source']}.\n")
    monthly = weekly.resample("MS").mean().rename("carbon dioxide")
    result = fit(monthly, cycles=["1y", "0.5y"], units=weekly.attrs["units"], seed=seed)
    show(result, 0.95, as_json=as_json)
    if not as_json:
        click.echo("\nHas the rise quickened? The slope by decade, in ppm per year:")
        for decade in range(1960, 2000, 10):
            slope = Estimate.of(result.slope(decade, decade + 10))
            click.echo(f"  {decade}s  {slope.show(slope.mean)} ({slope.interval})")
    output.note("")
    output.save_figure(result.plot(), plot)
    output.note("Next, try `longwave fit FILE` on a record of your own.")
