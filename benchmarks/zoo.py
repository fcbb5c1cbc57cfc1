"""The default on random records as people bring them, each with a known slope.

The records are those of `trials/zoo.py` in the folder `shared` beside the checkout.
"""

import sys

import pandas as pd

from benchmarks.publish import RESULTS, markdown_table
from benchmarks.real_data import SHARED
from benchmarks.study import Study

sys.path.append(str(SHARED / "trials"))

import zoo

# Each part's records, its seed, and what it holds fixed.
PARTS = {"whole": (1000, 7301, ()), "plain": (600, 7302, (("values", "plain"),))}
SHARES = ["no verdict", "covered", "far out", "false jump", "found"]


def judged(number: int, seed: int, only: tuple) -> dict:
    return zoo.judged((number, seed, only, zoo.noise_of))


def as_markdown(table: pd.DataFrame, title: str) -> str:
    rows = [
        [name, int(row["records"]), *(f"{row[share]:.1f}".replace("nan", "") for share in SHARES)]
        for name, row in table.iterrows()
    ]
    return markdown_table([title, "Records", *map(str.capitalize, SHARES)], rows)


if __name__ == "__main__":
    study = Study(__doc__)
    for part, (count, seed, only) in PARTS.items():
        if study.wants(part):
            tasks = [(number, seed, only) for number in range(study.count(count))]
            table = zoo.table_of(study.run(judged, tasks))
            study.publish(RESULTS / "zoo.md", part, as_markdown(table, "Kind"))
            shown = table[table.index.str.startswith("sampling" if only else "values")]
            shown = pd.concat([shown, table.loc[["all"]]]).rename(lambda name: name.split("=")[-1])
            study.publish(
                "trust.md", f"zoo-{part}", as_markdown(shown, "Sampling" if only else "Values")
            )
