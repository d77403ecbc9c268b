"""Tables for a paper."""

import math
import re
from collections.abc import Sequence

from causalvar.core.result import Table
from causalvar.present.cells import table_cells

_ESCAPES = str.maketrans(
    {
        **{special: "\\" + special for special in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        # After a row's \\, these would be read as its options.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "\n": " ",
        "\r": " ",
    }
)


def escape(text: str) -> str:
    """Text that LaTeX prints as it is."""
    # Two hyphens would join into a dash.
    return re.sub("-(?=-)", "-{}", text.translate(_ESCAPES))


def tables_latex(tables: Sequence[Table], notes: Sequence[str], digits: int) -> str:
    """One ``table`` environment for each table, and the notes as comments."""
    comments = [f"% Note: {escape(note)}" for note in notes]
    return "\n".join([*(_table(table, digits) for table in tables), *comments]) + "\n"


def _table(table: Table, digits: int) -> str:
    def number(value: float) -> str:
        if math.isinf(value):
            return f"{value}"
        # Fixed decimals would print a column in tiny or huge units as zeros or as noise.
        extreme = 0 < abs(value) < 10.0 ** -(digits + 3) or abs(value) >= 1e9
        text = f"{value:.{digits}{'e' if extreme else 'f'}}"
        return text.removeprefix("-") if float(text) == 0 else text

    header, rows, numeric = table_cells(table.frame, number)

    def line(cells: list[str], numbers: Sequence[bool]) -> str:
        escaped = map(escape, cells)
        pairs = zip(escaped, numbers, strict=True)
        return " & ".join(re.sub(r"(?<!e)-", "$-$", c) if n else c for c, n in pairs) + r" \\"

    return "\n".join(
        [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"\caption{{{escape(table.caption)}}}",
            rf"\begin{{tabular}}{{{''.join('r' if n else 'l' for n in numeric)}}}",
            r"\toprule",
            line(header, [False] * len(header)),
            r"\midrule",
            *(line(row, numeric) for row in rows),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
        ]
    )
