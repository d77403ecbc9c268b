"""Values as R source code, in which any text stays text."""

import math
import re
from collections.abc import Mapping
from typing import Any

_RESERVED = {"if", "else", "repeat", "while", "function", "for", "next", "break", "in"}


def r_literal(value: Any) -> str:
    """``None``, a flag, a number, a string, or lists and dicts of them."""
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return "NA" if math.isnan(value) else repr(value).replace("inf", "Inf")
    if isinstance(value, str):
        return '"' + "".join(map(_escaped, value)) + '"'
    if isinstance(value, Mapping):
        # R takes no \u escape inside a name, so other names are set from strings.
        if all(re.fullmatch(r"[a-z][a-z0-9_]*", key) and key not in _RESERVED for key in value):
            return f"list({', '.join(f'{key} = {r_literal(item)}' for key, item in value.items())})"
        items = ", ".join(map(r_literal, value.values()))
        return f"setNames(list({items}), {r_literal(list(value))})"
    if not isinstance(value, list | tuple):
        raise TypeError(f"R has no literal for a {type(value).__name__}")
    if not value:
        return "character()"
    flat = all(isinstance(item, str | int | float) for item in value)
    return f"{'c' if flat else 'list'}({', '.join(map(r_literal, value))})"


def _escaped(letter: str) -> str:
    if letter in '"\\':
        return "\\" + letter
    return letter if " " <= letter <= "~" else f"\\U{{{ord(letter):x}}}"
