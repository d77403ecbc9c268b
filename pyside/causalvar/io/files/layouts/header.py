"""Which of the rows above a table hold the names of its columns."""

import itertools
import re

import numpy as np

from causalvar.core.errors import DataError
from causalvar.core.types import Array
from causalvar.io.dates.naming import PART_NAMES, bare, is_date_name, is_time_name
from causalvar.io.files.grid import DATE, EMPTY, NUMBER, TEXT, Grid

_NAME_LABELS = {"cdid", "seriesid", "seriescode", "code", "mnemonic", "ticker", "name", "variable"}
_DETAIL_LABELS = re.compile(
    r"(?:pre)?units?|unitmultiplier|multiplier|currency|source|notes?|freq\w*"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*(?:%|=\s*100).*|[$€£¥]\w{0,3}|(?:in )?(?:percent|per cent|pct|index|units?|usd"
    r"|eur|gbp|[bm]illions?|thousands?|bn|mn|mio|mrd|sa|nsa|saar|logs?|levels?|points)\b.*"
    r"|.*(?:\d\d:\d\d|\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d).*",  # when it was updated
    re.IGNORECASE,
)
_LONG_NAME = 40
_MOST_ROWS = 8


def header_rows(grid: Grid, above: range, key: int | None, numeric: Array) -> list[int]:
    """The rows that may hold the names, among titles, units and other details; the best first.

    There are several only if nothing but their places speaks for one or another.

    ``key`` is the column of dates, and ``numeric`` marks those of numbers.
    """
    rows = [row for row in above[-60:] if _may_name(grid, row, key, numeric)]
    # Rows of 'attribute, value' describe series that were named before them.
    described = key is not None and sum(bool(grid.cells[row, key]) for row in rows) > 2
    merits = {row: _merit(grid, row, key, numeric, above, described) for row in rows}
    rows.sort(key=merits.__getitem__, reverse=True)
    return [row for row in rows if merits[row][:-1] == merits[rows[0]][:-1]]


def _may_name(grid: Grid, row: int, key: int | None, numeric: Array) -> bool:
    filled = grid.kinds[row] != EMPTY
    # R leaves out the name of the row names, which moves the others one place to the left.
    count = max(filled[numeric].sum(), filled[:-1][numeric[1:]].sum() * _is_short(grid, row))
    return bool(count > numeric.sum() / 2 or (count and key is not None and filled[key]))


def _is_short(grid: Grid, row: int) -> bool:
    if grid.fields is None or row + 1 >= len(grid.fields):
        return False
    return bool(grid.fields[row] + 1 == grid.fields[row + 1])


def _are_details(cells: Array) -> bool:
    names = [cell for cell in cells if cell]
    return sum(bool(_UNIT.fullmatch(name)) for name in names) > len(names) / 2


def _merit(
    grid: Grid, row: int, key: int | None, numeric: Array, above: range, described: bool
) -> tuple[float, ...]:
    cells, kinds = grid.cells[row, numeric], grid.kinds[row, numeric]
    if _is_short(grid, row) and not cells[-1]:
        cells, kinds = grid.cells[row, :-1][numeric[1:]], grid.kinds[row, :-1][numeric[1:]]
    label = "" if key is None else grid.cells[row, key]
    names = [cell for cell in cells if cell]
    touches_table = grid.lines[above.stop] - grid.lines[row] == above.stop - row
    return (
        len(names) == len(cells) and is_date_name(label) and DATE not in kinds,
        bool((kinds == TEXT).any()),
        len(names) == len(cells),
        bare(label) in _NAME_LABELS,
        not (_DETAIL_LABELS.fullmatch(bare(label)) or _are_details(cells)),
        len(set(names)),
        touches_table,
        not (kinds == NUMBER).any(),
        sum(map(len, names)) <= _LONG_NAME * len(names),
        -row if described and label else row,
    )


def chosen_rows(grid: Grid, lines: list[int], above: range) -> list[int]:
    """The rows of the lines that ``header=`` names."""
    rows = {int(grid.lines[row]): row for row in above}
    if wrong := [line for line in lines if line not in rows]:
        raise DataError(
            f"header: line {wrong[0]} is empty, or not above the numbers, which start in line "
            f"{grid.lines[above.stop]}."
        )
    return sorted({rows[line] for line in lines})


def naming_rows(grid: Grid, row: int, above: range, numeric: Array) -> list[int]:
    """The best row, with the fewest others that give each column a name of its own."""
    others = sorted(above, key=lambda other: abs(other - row))[1 : _MOST_ROWS + 1]
    others = [
        other for other in others if _over_numbers(grid, other, numeric)[1:][numeric[1:]].any()
    ]
    wanted = numeric & (grid.cells[row] != "")
    for other in others:  # beside a cell that is merged over several columns, the name is below
        if grid.lines[other] >= grid.lines[row] - 1 and not _is_short(grid, row):
            is_name = (grid.kinds[other] == TEXT) & (np.arange(len(numeric)) > 0)
            wanted |= numeric & is_name & (not _are_details(grid.cells[other, numeric]))
    is_field = len(set(grid.cells[row, wanted])) == 1
    for count in range(4):
        for more in itertools.combinations(others, count):
            # One word over every column, such as Bloomberg's PX_LAST, names none of them.
            alone = is_field and more and row - 1 not in more and row + 1 not in more
            rows = sorted(more if alone else (row, *more))
            names = np.array(names_in(grid, rows, numeric), dtype=object)[wanted]
            if len(set(names) - {""}) == len(names):
                return rows
    return [row]


def _over_numbers(grid: Grid, row: int, numeric: Array) -> Array:
    """A row's cells. Where each series has its own dates, its ticker may stand over those."""
    cells = grid.cells[row]
    filled = cells != ""
    is_early = filled.sum() > 1 and not filled[-1] and (np.roll(filled, 1) == numeric).all()
    return np.roll(cells, 1) if is_early and not (filled & numeric).any() else cells


def names_in(grid: Grid, rows: list[int], numeric: Array) -> list[str]:
    """The names that rows give together. A group reaches right, as a merged cell does."""
    cells = np.array([_over_numbers(grid, row, numeric) for row in rows])
    for level in range(len(rows) - 1):
        # A group covers the names below it, and ends where a higher one starts.
        covered = (cells[level + 1 :] != "").any(axis=0) & (grid.cells[rows[:level]] == "").all(0)
        for left, column in itertools.pairwise(np.flatnonzero(numeric)):
            if covered[column] and not cells[level, column]:
                cells[level, column] = cells[level, left]
    names = [" ".join(filter(None, parts)) for parts in cells.T]
    names = [" ".join(name.split()) if "\n" in name else name for name in names]
    names[0] = names[0].removeprefix("# ")
    return names


def with_date_names(grid: Grid, names: list[str], above: range) -> list[str]:
    """Give unnamed columns the names such as ``Year`` that stand in another row of the heading."""
    names = list(names)
    for column, name in enumerate(names[:_MOST_ROWS]):
        for cell in grid.cells[above[-3:], column] if not name else ():
            if (is_time_name(cell) or bare(cell) in PART_NAMES) and cell not in names:
                names[column] = cell
    return names
