"""Advice as an R user would type it."""

import json

from longwave._support.advice import Spelling


def _name(key: object) -> str:
    return str(key) if str(key).isidentifier() else _value(key)


def _value(value: object) -> str:
    if isinstance(value, dict):
        return f"list({', '.join(f'{_name(key)} = {_value(item)}' for key, item in value.items())})"
    if isinstance(value, list | tuple):
        return f"c({', '.join(map(_value, value))})"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return "NULL" if value is None else str(value).upper()


in_r_terms = Spelling(
    setting=lambda name, value: f"{name} =" if value is None else f"{name} = {_value(value)}",
    method=lambda name: f"{'lw_' * (name not in ('summary', 'quantile'))}{name}()",
    value=_value,
    words={"cycles=[]": 'cycles = "none"', "nan": "NA", "NaN": "NA", "y.index": "time"},
)
