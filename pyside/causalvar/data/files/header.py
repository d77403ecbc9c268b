"""Which of the rows above a table holds the names of its columns."""

import re

import numpy as np

from causalvar.core.types import Array
from causalvar.data.dates.column import bare, is_date_name
from causalvar.data.files.grid import DATE, EMPTY, NUMBER, TEXT, Grid

_NAME_LABELS = {"cdid", "seriesid", "seriescode", "code", "mnemonic", "ticker", "name", "variable"}
_DETAIL_LABELS = re.compile(
    r"(?:pre)?units?|unitmultiplier|multiplier|currency|source|notes?|freq\w*"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*(?:%|=\s*100).*|[$€£¥]\w{0,3}|(?:in )?(?:percent|per cent|pct|index|units?|usd"
    r"|eur|gbp|[bm]illions?|thousands?|bn|mn|mio|mrd|sa|nsa|saar|logs?|levels?|points)\b.*",
    re.IGNORECASE,
)
_LONG_NAME = 40


def header_row(grid: Grid, above: range, key: int | None, numeric: Array) -> int | None:
    """The row of names among titles, units and other details; None if there is none.

    ``key`` is the column of dates, and ``numeric`` marks those of numbers.
    """
    merits = {
        row: _merit(grid, row, key, numeric, above)
        for row in above[-60:]
        if _may_name(grid, row, key, numeric)
    }
    return max(merits, key=merits.__getitem__, default=None)


def _may_name(grid: Grid, row: int, key: int | None, numeric: Array) -> bool:
    filled = grid.kinds[row] != EMPTY
    # R leaves out the name of the row names, which moves the others one place to the left.
    count = max(filled[numeric].sum(), filled[:-1][numeric[1:]].sum() * _is_short(grid, row))
    return bool(count > numeric.sum() / 2 or (count and key is not None and filled[key]))


def _is_short(grid: Grid, row: int) -> bool:
    if grid.fields is None or row + 1 >= len(grid.fields):
        return False
    return bool(grid.fields[row] + 1 == grid.fields[row + 1])


def _merit(
    grid: Grid, row: int, key: int | None, numeric: Array, above: range
) -> tuple[float, ...]:
    cells, kinds = grid.cells[row, numeric], grid.kinds[row, numeric]
    if _is_short(grid, row) and not cells[-1]:
        cells, kinds = grid.cells[row, :-1][numeric[1:]], grid.kinds[row, :-1][numeric[1:]]
    label = "" if key is None else grid.cells[row, key]
    names = [cell for cell in cells if cell]
    is_detail = bool(_DETAIL_LABELS.fullmatch(bare(label))) or (
        sum(bool(_UNIT.fullmatch(name)) for name in names) > len(names) / 2
    )
    touches_table = grid.lines[above.stop] - grid.lines[row] == above.stop - row
    return (
        len(names) == len(cells) and is_date_name(label) and DATE not in kinds,
        bool((kinds == TEXT).any()),
        len(names) == len(cells),
        bare(label) in _NAME_LABELS,
        not is_detail,
        len(set(names)),
        touches_table,
        not (kinds == NUMBER).any(),
        sum(map(len, names)) <= _LONG_NAME * len(names),
        row,
    )


def names_in(grid: Grid, row: int, above: range, numeric: Array) -> list[str]:
    """The names in a row. A row of groups next to it tells apart those that are alike."""
    names = [" ".join(cell.split()) if "\n" in cell else str(cell) for cell in grid.cells[row]]
    names[0] = names[0].removeprefix("# ")
    used = [name for name, flag in zip(names, numeric, strict=True) if flag and name]
    neighbours = [other for other in (row - 1, row + 1) if other in above]
    if len(set(used)) == len(used):
        return names
    for other in neighbours:
        group, joined = "", list(names)
        for column in np.flatnonzero(numeric):
            group = grid.cells[other, column] or group
            parts = (group, names[column]) if other < row else (names[column], group)
            joined[column] = " ".join(filter(None, parts)) if names[column] else ""
        if len({joined[column] for column in np.flatnonzero(numeric)} - {""}) == len(used):
            return joined
    return names
