"""Dates that the cells of a grid spell only together, rewritten so that each spells its own."""

import dataclasses
import re

import numpy as np

from causalvar.io.dates.wording import plain_dates
from causalvar.io.files.grid import EMPTY, NUMBER, TEXT, Grid

_YEAR = re.compile(r"\D{0,8}(?:1[6-9]|20)\d\d\D{0,8}")
_FIRST_COLUMNS = 4


def with_plain_dates(grid: Grid) -> Grid:
    """The grid with the dates in its first columns plain, and no rows that only name a year."""
    kinds = grid.kinds
    alone = (kinds != EMPTY).sum(axis=1) == 1
    valued = (kinds == NUMBER).any(axis=1)
    inside = np.maximum.accumulate(valued) & np.maximum.accumulate(valued[::-1])[::-1]
    for column in range(min(_FIRST_COLUMNS, kinds.shape[1] - 1)):
        texts = grid.cells[:, column].tolist()
        headings = [row for row in np.flatnonzero(alone).tolist() if _YEAR.fullmatch(texts[row])]
        if len(headings) < 2 and not (valued & (kinds[:, column] == TEXT)).any():
            continue
        plain = plain_dates(texts)
        if plain is None:
            # The years may have a column of their own, and yet a row to themselves.
            below = [row + 1 for row in headings if row + 1 < len(texts) and not texts[row + 1]]
            if not 1 < len(below) == len(headings):
                continue
            plain = list(texts)
            for row in below:
                plain[row] = texts[row - 1]
        elif not _has_parts(plain, headings):
            headings = []
        cells = grid.cells.copy()
        # A note may name a month too.
        cells[:, column] = [
            texts[row] if note else plain[row] for row, note in enumerate(alone & ~inside)
        ]
        if not (valued & (cells != grid.cells)[:, column]).any():
            continue
        kept = np.delete(np.arange(len(cells)), headings)
        fields = None if grid.fields is None else grid.fields[kept]
        return dataclasses.replace(grid, cells=cells[kept], lines=grid.lines[kept], fields=fields)
    return grid


def _has_parts(plain: list[str], headings: list[int]) -> bool:
    """Whether years without numbers head their months, and are no empty rows of annual data."""
    return sum(bool(re.fullmatch(r"\d{4}[HQMW]\d+", text)) for text in plain) > len(headings)
