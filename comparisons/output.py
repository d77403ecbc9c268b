"""Printing a comparison as Markdown, ready for the docs."""

import pandas as pd

from causalvar.present.cells import table_cells


def show(title: str, frame: pd.DataFrame, digits: int | None = 3) -> None:
    """Print a titled table, with this many decimals, or else four significant digits."""
    number = "{:.4g}".format if digits is None else f"{{:.{digits}f}}".format
    header, rows, numeric = table_cells(frame, number)
    rule = ["---:" if right else "---" for right in numeric]
    print(f"\n### {title}\n")
    for cells in (header, rule, *rows):
        print("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
