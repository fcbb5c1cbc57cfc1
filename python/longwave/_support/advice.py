"""Advice that each front end spells for itself.

A message gives what a user would type in Python, between backticks: `robust=True`, `every=`,
`plot_spectrum()` or `(0, 12)`. Python shows it so, and fits save it so. The shell and R respell it
on its way out.
"""

import ast
import re
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass


def shown(value: object) -> str:
    """Return a value for a message, marked if another language would write it otherwise."""
    if isinstance(value, str):
        return repr(str(value))
    text = reprlib.repr(value.tolist() if hasattr(value, "tolist") else value)
    return text if text[-1:].isdigit() else f"`{text}`"


@dataclass(frozen=True)
class Spelling:
    """`setting` spells an option with its value, or with None. `words` are the exceptions."""

    setting: Callable[[str, object], str]
    method: Callable[[str], str]
    value: Callable[[object], str]
    words: Mapping[str, str]

    def __call__(self, message: str) -> str:
        return re.sub(r"`([^`]{1,200})`", lambda span: self._spelled(span[1]) or span[0], message)

    def _spelled(self, code: str) -> str | None:
        if code in self.words:
            return self.words[code]
        if code[0].isdigit():  # R quotes a column called 2020 in the same way.
            return None
        if method := re.fullmatch(r"(\w+)\(\)", code):
            return self.method(method[1])
        setting = re.fullmatch(r"(\w+)=(.*)", code, re.DOTALL)
        try:
            value = ast.literal_eval((setting[2] or "None") if setting else code)
        except (ValueError, SyntaxError, TypeError):  # It is a command, or the user's own text.
            return None
        return self.setting(setting[1], value) if setting else self.value(value)
