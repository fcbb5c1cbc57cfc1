"""`longwave compare`."""

from pathlib import Path

import click

from longwave._cli import output
from longwave._cli.describing import rows_of
from longwave._cli.model_options import flag_of


@click.command("compare")
@click.argument("fits", nargs=-1, required=True, metavar="FIT FIT...")
@click.option("--origins", default=8, show_default=True, help="How often each is fitted again.")
@click.option("--pointwise", is_flag=True, help="Print each value's score instead.")
@flag_of("threads")
@output.json_option
@click.option("--output", "path", type=output.CSV_PATH, help="Write the CSV to this file.")
def command(
    fits: tuple[str, ...],
    origins: int,
    pointwise: bool,
    threads: int | None,
    as_json: bool,
    path: Path | None,
) -> None:
    """Rank fits of one series by how well they foretell it, and print the table as CSV.

    Each FIT was saved by `longwave fit --save`. The best comes first, and a difference within twice
    its error settles nothing.
    """
    from longwave._fit.comparison import compare
    from longwave._fit.result import load

    if len(set(fits)) < 2:
        raise ValueError("Give two or more different fits to compare.")
    for source in fits:
        output.check_distinct(source, path)
    loaded = {name: load(name) for name in fits}
    table = compare(loaded, origins=origins, pointwise=pointwise, threads=threads)
    label = "time" if pointwise else "model"
    if path or not as_json:
        output.write_csv(table.rename_axis(label), path)
    if as_json:
        output.print_json({"comparison": rows_of(table, label)})
