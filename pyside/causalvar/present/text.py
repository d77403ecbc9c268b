"""Summaries for a terminal."""

import re
import textwrap
import unicodedata
from collections.abc import Callable
from typing import Any

import pandas as pd

from causalvar.core.result import Result, Table
from causalvar.present.cells import table_cells

WIDTH = 100
MOST_ROWS = 60
_FLAGS = re.compile(r"""(?<!\S)(--[a-z-]+ ('[^']*'|"[^"]*"|\S+)( (?=--))?)+""")


def summary_text(result: Result, respell: Callable[[str], str] = str) -> str:
    """A result's title, sentences, tables and notes. ``respell`` comes before lines are broken."""
    title, *parts = result._summary()
    lines = [str(title)]
    after_table = False
    for part in parts:
        if isinstance(part, Table):
            lines += ["", textwrap.fill(part.caption, WIDTH), table_text(part.frame)]
        else:
            lines += ([""] if after_table else []) + [_filled(respell(part))]
        after_table = isinstance(part, Table)
    if result.notes:
        lines += ["", *(note_text(respell(note)) for note in result.notes)]
    return "\n".join(lines)


def note_text(note: str, lead: str = "Note: ") -> str:
    """A wrapped paragraph with a hanging lead."""
    return _filled(note, initial_indent=lead, subsequent_indent=" " * len(lead))


def _filled(text: str, **indents: Any) -> str:
    """Wrapped, but never between a flag and what follows, so that advice can be pasted."""
    joined = _FLAGS.sub(lambda flags: flags[0].replace(" ", "\0"), text)
    options = {"break_on_hyphens": False, "break_long_words": joined == text, **indents}
    return textwrap.fill(joined, WIDTH, **options).replace("\0", " ")


def table_text(frame: pd.DataFrame, most_rows: int | None = MOST_ROWS) -> str:
    """Aligned columns: text to the left, numbers to the right."""
    header, rows, numeric = table_cells(frame.iloc[:most_rows])
    widths = [max(map(_width, column)) for column in zip(header, *rows, strict=True)]
    lines = ["  ".join(map(_padded, row, widths, numeric)).rstrip() for row in [header, *rows]]
    if len(frame) > len(rows):
        lines.append(f"... and {len(frame) - len(rows):,} more rows")
    return "\n".join(lines)


def _width(text: str) -> int:
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def _padded(text: str, width: int, right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if right else text + padding
