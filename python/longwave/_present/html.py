"""The parts of a result as HTML.

Markup is only ever built as a tree of elements, and `markup` escapes all text in it.
"""

from collections.abc import Callable, Iterable, Sequence
from xml.etree.ElementTree import Element, tostring

import pandas as pd

_MOST_ROWS = 60
# Greys and tints are translucent, so that they suit a notebook's dark theme as well.
_STYLE = """
.longwave { max-width: 60rem; line-height: 1.45; overflow-wrap: anywhere; }
.longwave p { margin: 0.5em 0; }
.longwave .finding, .longwave .unreliable, .longwave .warning {
  padding: 0.5em 0.9em; border-left: 4px solid #0072b2; background: #0072b214; }
.longwave .finding, .longwave .unreliable { font-size: 1.1em; }
.longwave .unreliable { border-color: #c1272d; background: #c1272d22; font-weight: 600; }
.longwave .warning { border-color: #e69f00; background: #e69f001c; }
.longwave .remark, .longwave .note { opacity: 0.8; }
.longwave dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.1em 1em; }
.longwave dt, .longwave dd { float: none; width: auto; margin: 0; padding: 0; }
.longwave dt { font-weight: 600; }
.longwave .table { overflow-x: auto; margin: 0.8em 0; }
.longwave table { border-collapse: collapse; margin: 0; color: inherit;
  font-variant-numeric: tabular-nums; }
.longwave th, .longwave td { padding: 0.2em 0.8em; text-align: right; white-space: nowrap; }
.longwave tr > :first-child { text-align: left; padding-left: 0; }
.longwave thead th { border-bottom: 1px solid #8a8f98; }
.longwave tbody th { font-weight: normal; }
.longwave tbody tr + tr { border-top: 1px solid #8a8f9833; }
"""


def element(tag: str, content: str | Iterable[Element] = (), /, **attributes: str) -> Element:
    """Return an element that holds text or other elements. Write `class_` for `class`."""
    made = Element(tag, {name.removesuffix("_"): value for name, value in attributes.items()})
    if isinstance(content, str):
        made.text = content
    else:
        made.extend(content)
    return made


def markup(root: Element) -> str:
    return tostring(root, encoding="unicode", method="html")


def styled(parts: Iterable[Element]) -> Element:
    """Return `parts` in the shared look. A notebook would read dollar signs in them as formulas."""
    classes = "longwave tex2jax_ignore mathjax_ignore"
    return element("div", [element("style", _STYLE), *parts], class_=classes)


def paragraphs(sentences: Iterable[str], kind: str, lead: str = "") -> list[Element]:
    return [element("p", lead + sentence, class_=kind) for sentence in sentences]


def table(rows: Sequence[Sequence[str]]) -> Element:
    """The first row names the columns, and the first column the rows."""
    head = element("tr", [element("th", cell, scope="col") for cell in rows[0]])
    body = [
        element("tr", [element("th", name, scope="row"), *(element("td", cell) for cell in cells)])
        for name, *cells in rows[1:]
    ]
    whole = element("table", [element("thead", [head]), element("tbody", body)])
    return element("div", [whole], class_="table")


def tool_card(
    lines: Sequence[str],
    numbers: pd.DataFrame,
    warnings: Sequence[str],
    show: Callable[[float], str] = "{:.4g}".format,
) -> str:
    """Return what a notebook shows of a quick tool's result. The first line is its finding."""
    rows = [[str(name), *map(show, row)] for name, *row in numbers.head(_MOST_ROWS).itertuples()]
    more = [f"... and {len(numbers) - len(rows):,} more."] * (len(numbers) > len(rows))
    parts = [
        *paragraphs(lines[:1], "finding"),
        *paragraphs(warnings, "warning", "Warning: "),
        table([["", *map(str, numbers.columns)], *rows]),
        *paragraphs([*more, *lines[1:]], "remark"),
    ]
    return markup(styled(parts))
