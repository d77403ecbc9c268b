"""A large, plain text file at the speed of pandas' own parser."""

import io

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.errors import DataError, library_warnings
from causalvar.io import numbers
from causalvar.io.files.delimited import BLANKS, NOTHING, find_separator, split, text_grid
from causalvar.io.files.grid import DATE, NUMBER, as_grid, kind_of
from causalvar.io.files.layouts.find_tables import tables_in
from causalvar.io.files.layouts.wide_tables import table_across
from causalvar.io.files.options import Options, within_file_limit
from causalvar.io.files.raw_table import RawTable

LARGE = 2**20
_HEAD_LINES = 200
_CORNER_LINES, _CORNER_SIGNS = 20, 1000
_MARKS = sorted({form(mark) for mark in numbers.MISSING for form in (str, str.upper)} | {"NaN"})


def refuse_wide(text: str, options: Options) -> None:
    """Refuse, from its first cells, a table with far more columns than a model can take."""
    lines = text.split("\n", _CORNER_LINES)[:_CORNER_LINES]
    if max(map(len, lines)) < 2 * limits.REGRESSORS:
        return
    corner = "\n".join(line[:_CORNER_SIGNS].replace('"', "") for line in lines)
    separator = options.separator or find_separator(corner)
    grid = as_grid([(line, row[:-1]) for line, row in split(corner, separator)], separator)
    width = len(split(max(lines, key=len).replace('"', ""), separator)[0][1])
    if width > limits.REGRESSORS and NUMBER in grid.kinds and table_across(grid) is None:
        labels = int((grid.kinds == NUMBER).any(axis=0).argmax())
        limits.within_limit(
            width - labels, limits.VARIABLES, "variables", "Choose some columns.", DataError
        )


def plain_table(text: str, options: Options) -> RawTable | None:
    """The table, if every line is like the first ones; else None, and nothing is assumed."""
    if options.missing_words:
        return None
    count = text.count("\n") + 1
    within_file_limit(count - 1, limits.ROWS, "the file's lines")
    head = text[:LARGE].split("\n")[:-1][:_HEAD_LINES]
    try:
        grid = text_grid("\n".join(head), options.separator)
        table, *others = tables_in(grid, options)
    except DataError:
        return None
    width, first = len(table.names), int(table.lines[0])
    if others or table.unit != "line" or grid.separator == NOTHING or width != grid.cells.shape[1]:
        return None
    if table.columns[0].tolist() != grid.cells[np.isin(grid.lines, table.lines), 0].tolist():
        return None  # the dates were in words
    kinds = [set(map(kind_of, column)) for column in table.columns]
    numeric = [NUMBER in each and DATE not in each for each in kinds]
    cells = [cell for place in np.flatnonzero(numeric) for cell in table.columns[place]]
    marks = set(numbers.decimal_marks(cells)) - {"?"}
    decimal = options.decimal or (marks.pop() if len(marks) == 1 else None)
    if decimal is None and grid.separator == ";":
        return None
    try:
        with library_warnings("error", pd.errors.ParserWarning):
            frame = pd.read_csv(
                io.BytesIO(text.split("\n", first - 1)[-1].rstrip("\n").encode()),
                sep=r"\s+" if grid.separator == BLANKS else grid.separator,
                header=None,
                dtype={place: float if flag else object for place, flag in enumerate(numeric)},
                na_values=_MARKS,
                keep_default_na=False,
                decimal=decimal or ".",
                float_precision="round_trip",
                skip_blank_lines=False,
            )
    except (ValueError, pd.errors.ParserWarning):
        return None
    gaps = frame.isna()
    # Notes, empty rows and short lines all show as gaps, and need the careful reader.
    if frame.shape[1] != width or gaps.all(axis=1).any() or gaps.iloc[-1].any():
        return None
    if grid.separator == BLANKS and gaps.any(axis=None):
        return None
    for place in range(width):
        if DATE in kinds[place] and (gaps[place].any() or kind_of(frame[place].iloc[-1]) != DATE):
            return None
    table.columns = [frame[place] for place in range(width)]
    table.lines = first + np.arange(len(frame))
    return table
