"""Respells the advice in messages, so that an R user can type it."""

import re

_RESPELLINGS = (
    (r"=True\b", " = TRUE"),
    (r"=False\b", " = FALSE"),
    (r"\bTrue or False\b", "TRUE or FALSE"),
    (r"\bnot True\b", "not TRUE"),
    (r"\bnot False\b", "not FALSE"),
    (r"\bnot None\b", "not NULL"),
    (r"\bnot nan\b", "not NA"),
    (r"\b(it|value) NaN\b", r"\1 NA"),
    (r"\bthe index of y\b", "time"),
    (r'=\[("[^]]*)\]', r" = c(\1)"),
    (r"\barray\(\[([^][]*)\]\)", r"c(\1)"),
    (r"\bsuch as (\(\d+, \d+\))", r"such as c\1"),
    (r"\bcycles=\[\]", 'cycles = "none"'),
    (r"\{'(\w+)': (\(\d+, \d+\))\}", r"list(\1 = c\2)"),
    (r"\b(see\s+)(plot_[a-z]+|spectrum|noise_level)\b", r"\1lw_\2"),
    (r"\s\(--[a-z-]+(\s+[a-z]+)?\)", ""),
    (r"\s\(in\s+the\s+shell,[^)]*\)", ""),
    (r"--[a-z-]+ \((\w+)= in Python\)", r"\1 ="),
)


def in_r_terms(message: str) -> str:
    for pattern, replacement in _RESPELLINGS:
        message = re.sub(pattern, replacement, message)
    return message
