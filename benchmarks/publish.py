"""Writes a benchmark's results into the docs."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
FIGURES = DOCS / "figures"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


def publish(page: str, block: str, markdown: str) -> None:
    """Print `markdown`, and put it between `<!-- block -->` and `<!-- /block -->` in docs/page."""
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
        raise ValueError(f"docs/{page} must hold the markers of {block!r} exactly once.")
    path.write_text(text, encoding="utf-8")
