"""Writes a benchmark's results into the docs, and its cell-by-cell tables into results/."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
FIGURES = DOCS / "figures"
README = DOCS.parent / "README.md"
RESULTS = DOCS.parent / "benchmarks" / "results"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


def publish(page: str | Path, block: str, markdown: str) -> None:
    """Print `markdown`, and put it between `<!-- block -->` and `<!-- /block -->` in `page`.

    A bare name is a page of the docs.
    """
    print(markdown, end="\n\n")
    path = DOCS / page
    opening, closing = f"<!-- {block} -->", f"<!-- /{block} -->"
    text, found = re.subn(
        f"{re.escape(opening)}.*?{re.escape(closing)}",
        lambda _: f"{opening}\n{markdown}\n{closing}",
        path.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    if found != 1:
        raise ValueError(f"{path} must hold the markers of {block!r} exactly once.")
    path.write_text(text, encoding="utf-8")
