"""Runs the worked examples in the docs, and refreshes their printed output and figures.

Name pages, such as rates.md, to run only those.
"""

import contextlib
import io
import re
import sys
import tempfile
import textwrap

import matplotlib
from PIL import Image

from benchmarks.publish import DOCS, FIGURES, publish

PAGES = (
    "../README.md",
    "getting-started.md",
    "examples.md",
    "values.md",
    "tails.md",
    "effects.md",
    "selection.md",
    "changes.md",
    "rates.md",
    "thresholds.md",
    "interventions.md",
    "planning.md",
)

_EXAMPLE = re.compile(r"```python\n(.*?)```\s*(?:<!-- ([\w-]+) -->)?", re.DOTALL)


def run_page(page: str) -> tuple[dict[str, object], dict[str, str]]:
    return run_examples(page, (DOCS / page).read_text(encoding="utf-8"), {})


def run_examples(
    page: str, markdown: str, variables: dict[str, object]
) -> tuple[dict[str, object], dict[str, str]]:
    """Run a page's code in order. Return its variables, and what each marked block printed."""
    printed = {}
    for code, marker in _EXAMPLE.findall(markdown):
        with contextlib.redirect_stdout(io.StringIO()) as text:
            exec(compile(code, page, "exec"), variables)
        if marker:
            printed[marker] = text.getvalue()
    return variables, printed


def figures_of(page: str) -> list[str]:
    """Return the figures that a page both draws and shows."""
    text = (DOCS / page).read_text(encoding="utf-8")
    return [name for name in re.findall(r"figures/(.*?)\)", text) if f'("{name}"' in text]


def main() -> None:
    matplotlib.use("Agg")
    matplotlib.rcParams["savefig.dpi"] = 85
    for page in sys.argv[1:] or PAGES:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            _, printed = run_page(page)
            for name in figures_of(page):  # A palette makes the files a third of the size.
                Image.open(name).convert("RGB").quantize(128).save(FIGURES / name)
        for marker, text in printed.items():
            lines = (textwrap.fill(line, 100) for line in text.splitlines())
            publish(page, marker, "\n".join(["```text", *lines, "```"]))


if __name__ == "__main__":
    main()
