"""Tables whose time runs across the page."""

import re

import numpy as np

from causalvar.core.errors import DataError, warn
from causalvar.core.types import Array
from causalvar.io.dates.cell import fold, part_of_year, spelling
from causalvar.io.dates.column import parse_dates
from causalvar.io.dates.counts import look_like_dates
from causalvar.io.dates.frequency import coverage
from causalvar.io.dates.wording import lone_parts, plain_dates
from causalvar.io.files.grid import DATE, EMPTY, NUMBER, TEXT, Grid
from causalvar.io.files.raw_table import RawTable, text_column

_YEAR = re.compile(r"\D{0,8}([12]\d{3})\D{0,8}")


def table_across(grid: Grid) -> RawTable | None:
    """The table, turned upright, if its dates are in a row and its names in a column."""
    first = list(grid.cells[:2000, 0][grid.kinds[:2000, 0] == NUMBER])
    # Below 1600, a run of numbers is one of ids.
    if (
        len(first) > max(5, len(grid.cells[:2000]) / 2)
        and min(first) >= "1600"
        and all(map(spelling, first))
        and _is_calendar(first)
    ):
        return None
    for row in range(min(len(grid.cells) - 1, 60)):
        texts, below = list(grid.cells[row]), row + 1
        if joined := _joined(texts, list(grid.cells[below])):
            texts, below = joined, row + 2
        is_flat = sum(map(bool, texts)) > (grid.kinds[below:] == NUMBER).any(axis=1).sum()
        has_dates_down = (grid.kinds[below:] == DATE).sum(axis=0).max(initial=0) > max(
            (len(grid.cells) - below) / 2, 1
        )
        is_flat &= not has_dates_down
        # Under dates in words there are names, and no years.
        words = grid.cells[below:, 0][grid.kinds[below:, 0] == TEXT]
        named = len(words) > (len(grid.cells) - below) / 2 and not look_like_dates(words[:50])
        if is_flat or (named and not has_dates_down):
            texts = plain_dates(texts) or texts
        dated = np.array([spelling(text) is not None for text in texts])
        if dated.sum() >= 3 and not has_dates_down and _are_dates(grid, row, texts, dated, is_flat):
            return _upright(grid, texts, dated, below)
        if is_flat and (dated := _like_dates(texts, grid.kinds[row], grid.kinds[below:])).any():
            return _upright(grid, texts, dated, below)
        if (grid.kinds[row] == NUMBER).sum() >= 3:
            return None
    return None


def _is_calendar(texts: list[str]) -> bool:
    dates = parse_dates(texts)
    return dates is not None and dates.is_unique and coverage(dates) > 0.8


def _joined(years: list[str], parts: list[str]) -> list[str] | None:
    """Years, each written once or for every column, above their quarters or months."""
    found = [_YEAR.fullmatch(cell) for cell in years]
    if not any(found) or sum(map(bool, found)) < 0.5 * sum(map(bool, years)):
        return None
    first = next(place for place, each in enumerate(found) if each)
    named = lone_parts(parts[first:])
    if sum(part in named for part in parts) < 3:
        return None
    texts, year = years[:first], ""
    for cell, own, part in zip(years[first:], found[first:], parts[first:], strict=True):
        year = own[1] if own else year
        texts.append(
            f"{year}{named[part]}" if part in named else year if part and not cell else cell
        )
    # Whole numbers under years that do not repeat are values.
    return (
        texts
        if len({each[1] for each in found if each}) < sum(map(named.__contains__, parts)) / 1.5
        else None
    )


def _like_dates(texts: list[str], kinds: Array, below: Array) -> Array:
    """In a table wider than long, the headings that hold years in unknown words, or stamps."""
    valued = (below == NUMBER).any(axis=0) & (kinds != EMPTY)
    valued &= (
        np.cumsum(valued & ((kinds == NUMBER) | [any(map(str.isdigit, x)) for x in texts])) > 0
    )
    names = [text for text, flag in zip(texts, valued, strict=True) if flag]
    if (kinds[valued] == NUMBER).all():
        return valued & (len(names) > 5 and _is_calendar(names))
    return valued & (NUMBER not in kinds[valued] and look_like_dates(names))


def _are_dates(grid: Grid, row: int, texts: list[str], dated: Array, is_flat: bool) -> bool:
    first = int(dated.argmax())
    later = [text for text in texts[first:] if text]
    below = grid.kinds[row + 1 :]
    if dated.sum() < 0.7 * len(later) or not (below[:, dated] == NUMBER).any():
        return False
    spelled = [text for text, flag in zip(texts, dated, strict=True) if flag]
    if any(found.kind not in ("year", "number") for found in map(spelling, spelled) if found):
        return True
    return _is_calendar(spelled) and (
        (is_flat and len(spelled) > 5) or bool((below[:, ~dated] == TEXT).any())
    )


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
    if len(worded) == 1 and all(re.fullmatch(r"[\w-]+(?:,[\w-]+)+", x) for x in worded[0]):
        pieces = [label.split(",") for label in worded[0]]  # Eurostat's dimensions, in one cell
        if len(set(map(len, pieces))) == 1 < len(pieces):
            worded = list(np.array(pieces, dtype=object).T)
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
    years = [str(cell) for cell in table.columns[0][:3000]]
    if not 4 < len(table.names) < 24 or not all(re.fullmatch(r"[12]\d{3}", y) for y in years):
        return table
    counts = [int(name) if name.isdecimal() else 0 for name in table.names[1:]]
    if len(counts) in (4, 12) and counts == list(range(1, len(counts) + 1)):
        letter, parts_of = ("Q", "quarters") if len(counts) == 4 else ("M", "months")
        doubt = warn(
            f"The columns 1 to {len(counts)} were read as so many yearly series. If they are the "
            f"{parts_of} of one series, head them {letter}1 to {letter}{len(counts)}."
        )
        table.notes.append(doubt)
        return table
    # With a digit, only a plain Q1 or M01 is sure to be no variable's name.
    worded = [x for x in table.names[1:] if part_of_year(fold(x)) or not re.search(r"\d", x)]
    known = {x: part for x in worded if (part := part_of_year(fold(x)))}
    named = {name: f"{kind[0].upper()}{part}" for name, (kind, part) in known.items()}
    if len(named) not in (12, 16) and len(worded) in (12, 13, 14):
        named = lone_parts(worded[:12])
    for letter, count, widest in (("M", 12, 24), ("Q", 4, 6)):
        parts = [place for place, x in enumerate(table.names) if named.get(x, " ")[0] == letter]
        if len({named[table.names[place]] for place in parts}) == count == len(parts) and (
            len(table.names) <= widest
        ):
            break
    else:
        return table
    dates = [f"{year}{named[table.names[place]]}" for year in years for place in parts]
    values = np.column_stack([table.columns[place].to_numpy() for place in parts]).ravel()
    note = "Each row is a year of one series, which was unfolded and named 'value'."
    return RawTable(
        ["date", "value"],
        [text_column(dates), text_column(values)],
        np.repeat(table.lines, len(parts)),
        table.unit,
        table.separator,
        notes=[*table.notes, note],
    )
