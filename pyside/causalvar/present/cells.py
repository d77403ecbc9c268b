"""A table as rows of text, for every output to escape in its own way."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.io.dates.labels import date_label

_DIGITS, _MOST_DIGITS = 4, 8


class Cells(NamedTuple):
    """The header, the body, and whether each column holds numbers."""

    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def significant(value: float, digits: int = _DIGITS) -> str:
    """So many significant digits, but no exponent for a number of ordinary size."""
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e9 else f"{value + 0.0:.{digits}g}"


def cell_text(value: Any, number: Callable[[float], str] = significant) -> str:
    """One cell. A missing value is blank, and a tuple stands in parentheses."""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else number(float(value))
    if isinstance(value, tuple):
        return f"({cell_text(list(value), number)})"
    if isinstance(value, list):
        separator = "; " if any(isinstance(item, list) for item in value) else ", "
        return separator.join(cell_text(item, number) for item in value)
    return date_label(value)


def table_cells(frame: pd.DataFrame, number: Callable[[float], str] = significant) -> Cells:
    """A frame's cells, led by its index unless that only counts the rows."""
    index = frame.index
    counts_rows = index.name is None and pd.api.types.is_integer_dtype(index)
    levels = [] if counts_rows else [index.get_level_values(i) for i in range(index.nlevels)]
    columns = [*levels, *(column for _, column in frame.items())]
    header = [cell_text(level.name) for level in levels] + [
        cell_text(name) for name in frame.columns
    ]
    digits = _digits_for(frame)
    formats = [_format_for(column, number, digits) for column in columns]
    texts = [
        [cell_text(value, form) for value in column]
        for column, form in zip(columns, formats, strict=True)
    ]
    numeric = [False] * len(levels) + [
        all(map(_looks_numeric, text)) for text in texts[len(levels) :]
    ]
    return Cells(header, [list(row) for row in zip(*texts, strict=True)], numeric)


def _digits_for(frame: pd.DataFrame) -> int:
    """Enough to show two digits of a forecast's interval, also around a high level."""
    if list(frame.columns) != ["forecast", "lower", "upper"]:
        return _DIGITS
    widths = frame["upper"] - frame["lower"]
    ratio = (frame["forecast"].abs() / widths.where(widths > 0)).max()
    return min(math.ceil(math.log10(ratio)) + 2, _MOST_DIGITS) if ratio > 100 else _DIGITS


def _format_for(column: Any, number: Callable[[float], str], digits: int) -> Callable[[float], str]:
    # Degrees of freedom are floats only because some are missing.
    if column.name in ("df", "df2"):
        return "{:g}".format
    if number is significant and str(column.name).endswith("pvalue"):
        return lambda p: "<0.0001" if 0 <= p < 1e-4 else f"{p:.4f}"
    return partial(significant, digits=digits) if number is significant else number


def _looks_numeric(text: str) -> bool:
    try:
        for part in text.strip("()*< ").split(", "):
            float(part or 0)
    except ValueError:
        return False
    return True
