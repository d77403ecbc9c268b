"""Summaries for a notebook, and tables for the report."""

from html import escape

import pandas as pd

from causalvar.core.result import Result, Table
from causalvar.present.cells import table_cells
from causalvar.present.text import MOST_ROWS


def summary_html(result: Result) -> str:
    """A result's title, sentences, tables and notes."""
    title, *parts = result._summary()
    body = [
        table_html(part.frame, part.caption)
        if isinstance(part, Table)
        else f"<p>{escape(part)}</p>"
        for part in parts
    ]
    notes = [f"<p><small>Note: {escape(note)}</small></p>" for note in result.notes]
    # The classes keep MathJax from reading a name such as $x_1$ as mathematics.
    opening = '<div class="causalvar tex2jax_ignore mathjax_ignore">'
    return "\n".join(
        [opening, f"<p><strong>{escape(str(title))}</strong></p>", *body, *notes, "</div>"]
    )


def table_html(frame: pd.DataFrame, caption: str, most_rows: int = MOST_ROWS) -> str:
    """A table in which every cell stays text."""
    header, rows, numeric = table_cells(frame.iloc[:most_rows])
    sides = ["right" if number else "left" for number in numeric]

    def line(tag: str, cells: list[str]) -> str:
        pairs = zip(cells, sides, strict=True)
        tags = (f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>' for cell, side in pairs)
        return f"<tr>{''.join(tags)}</tr>"

    if len(frame) > len(rows):
        caption += f" (the first {len(rows)} of {len(frame):,} rows)"
    body = "\n".join(line("td", row) for row in rows)
    head = f"<caption>{escape(caption)}</caption><thead>{line('th', header)}</thead>"
    return f"<table>{head}<tbody>{body}</tbody></table>"
