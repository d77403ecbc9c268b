"""Tables whose time runs across the page."""

import re

import numpy as np

from causalvar.core.errors import DataError
from causalvar.core.types import Array
from causalvar.data.dates.cell import MONTHS, ROMAN, fold, spelling
from causalvar.data.dates.column import parse_dates
from causalvar.data.dates.frequency import coverage
from causalvar.data.files.grid import DATE, EMPTY, NUMBER, TEXT, Grid
from causalvar.data.files.raw_table import RawTable, text_column

_QUARTER = re.compile(r"(?:q|qtr|quarter) ?([1-4])")


def table_across(grid: Grid) -> RawTable | None:
    """The table, turned upright, if its dates are in a row and its names in a column."""
    for row in range(min(len(grid.cells) - 1, 60)):
        texts, below = list(grid.cells[row]), row + 1
        if sum(map(_is_part, grid.cells[below])) >= 3:
            texts, below = _joined(texts, grid.cells[below]), row + 2
        dated = np.array([spelling(text) is not None for text in texts])
        if dated.sum() >= 3 and _are_dates(grid, row, texts, dated):
            return _upright(grid, texts, dated, below)
        if (grid.kinds[row] == NUMBER).sum() >= 3:
            return None
    return None


def _is_part(text: str) -> bool:
    word = fold(text)
    return word in MONTHS or word in ROMAN or bool(_QUARTER.fullmatch(word))


def _joined(years: list[str], parts: Array) -> list[str]:
    """Years, each written once or for every column, above their quarters or months."""
    texts, year = [], ""
    for cell, part in zip(years, parts, strict=True):
        year = cell or year
        texts.append(f"{year} {part}" if _is_part(part) else cell)
    return texts


def _are_dates(grid: Grid, row: int, texts: list[str], dated: Array) -> bool:
    first = int(dated.argmax())
    later = [text for text in texts[first:] if text]
    below = grid.kinds[row + 1 :]
    if dated.sum() < 0.7 * len(later) or not (below[:, dated] == NUMBER).any():
        return False
    if (below == DATE).sum(axis=0).max() > max(len(below) / 2, 1):
        return False
    spelled = [text for text, flag in zip(texts, dated, strict=True) if flag]
    if any(found.kind not in ("year", "number") for found in map(spelling, spelled) if found):
        return True
    dates = parse_dates(spelled)
    is_calendar = dates is not None and dates.is_unique and coverage(dates) > 0.8
    return is_calendar and bool((below[:, ~dated] == TEXT).any())


def _upright(grid: Grid, texts: list[str], dated: Array, below: int) -> RawTable:
    first = int(dated.argmax())
    kinds = grid.kinds[below:]
    holds_numbers = (kinds[:, dated] == NUMBER).any(axis=1)
    inside = np.arange(len(kinds)) <= np.flatnonzero(holds_numbers).max(initial=-1)
    last = len(dated) - int(dated[::-1].argmax())
    labelled = (kinds[:, :first] == TEXT).any() or not (kinds[:, last:] == TEXT).any()
    labels = slice(first) if labelled else slice(last, None)
    labels_of = (kinds[:, labels] != EMPTY).sum(axis=1)
    # An empty series has all the labels of a full one; a heading or a note has fewer.
    is_series = (kinds[:, dated] != EMPTY).any(axis=1) & (inside | (kinds[:, dated] < DATE).all(1))
    is_series |= (labels_of == labels_of[holds_numbers].max(initial=0)) & (labels_of > 1)
    rows = below + np.flatnonzero(is_series)
    for column in range(first, last):
        if not dated[column] and (grid.kinds[rows, column] == NUMBER).any():
            raise DataError(f"'{texts[column]}', among the dates across the top, is not a date.")
    notes = ["The dates run across the top, so each row was read as a series."]
    if labelled and (spare := [text for text in texts[last:] if text]):
        notes.append(f"Left out, as not a date: the column '{spare[0]}' and any after it.")
    return RawTable(
        ["date", *_row_names(grid.cells[rows, labels], grid.kinds[rows, labels])],
        [text_column(np.array(texts, dtype=object)[dated])]
        + [text_column(grid.cells[row, dated]) for row in rows],
        1 + np.flatnonzero(dated),
        "column",
        grid.separator,
        notes=notes,
    )


def _row_names(labels: Array, kinds: Array) -> list[str]:
    """The first column of text that tells the rows apart, or as many as that takes."""
    worded = [labels[:, place] for place in np.flatnonzero((kinds == TEXT).any(axis=0))]
    worded = worded or list(labels.T)
    for column in worded:
        if len(set(column) - {""}) == len(column):
            return list(map(str, column))
    varied = [column for column in worded if len(set(column)) > 1]
    for count in range(1, len(varied) + 1):
        names = [" ".join(filter(None, parts)) for parts in zip(*varied[:count], strict=True)]
        if len(set(names)) == len(names) or count == len(varied):
            return names
    return list(map(str, worded[0])) if worded else [f"y{row + 1}" for row in range(len(labels))]


def unfolded(table: RawTable) -> RawTable:
    """One series from a calendar: a row for each year, a column for each month or quarter."""
    words = [fold(name) for name in table.names]
    months = [place for place, word in enumerate(words) if word in MONTHS]
    quarters = [place for place, word in enumerate(words) if _QUARTER.fullmatch(word)]
    parts = months if len(months) == 12 else quarters
    if len(parts) not in (4, 12) or (parts is quarters and (len(parts) != 4 or len(words) > 6)):
        return table
    years = [str(cell) for cell in table.columns[0]]
    if parts[0] == 0 or not all(re.fullmatch(r"[12]\d{3}", year) for year in years):
        return table
    dates = [f"{year} {words[place]}" for year in years for place in parts]
    values = np.column_stack([table.columns[place].to_numpy() for place in parts]).ravel()
    note = "Each row is a year of one series, which was unfolded and named 'value'."
    return RawTable(
        ["date", "value"],
        [text_column(dates), text_column(values)],
        np.repeat(table.lines, len(parts)),
        "line",
        table.separator,
        notes=[*table.notes, note],
    )
