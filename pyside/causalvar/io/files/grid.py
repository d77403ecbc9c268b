"""The cells of a text file or a sheet, before anything is known of their meaning."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from causalvar.core.types import Array
from causalvar.io import numbers
from causalvar.io.dates.cell import spelling
from causalvar.io.files.options import COLUMNS, GRID_CELLS, within_file_limit

EMPTY, MISSING, NUMBER, DATE, TEXT = range(5)
_WIDE = 256


def kind_of(text: str) -> int:
    """What a cell holds. A year is a ``NUMBER``."""
    if not text:
        return EMPTY
    if numbers.is_missing(text):
        return MISSING
    if numbers.is_number(text):
        return NUMBER
    if spelling(text) is not None:
        return DATE
    value, flag = numbers.split_flag(text)
    return kind_of(value) if flag else TEXT


@dataclass(frozen=True)
class Grid:
    """Stripped cells ``[row, column]``, without the empty rows.

    Attributes
    ----------
    lines : ndarray
        Each row's line in the file, from 1.
    fields : ndarray or None
        How many fields each line of a text file has.
    separator : str or None
        What parts the fields of a text file; a space stands for any blanks.
    """

    cells: Array
    lines: Array
    fields: Array | None = None
    separator: str | None = None

    @cached_property
    def kinds(self) -> Array:
        """``kind_of`` every cell."""
        flat = np.fromiter(map(kind_of, self.cells.flat), np.int8, self.cells.size)
        return flat.reshape(self.cells.shape)

    def without(self, words: Collection[str]) -> "Grid":
        """The grid with these words marked as missing, except where they may be names."""
        if not words:
            return self
        cells, start = self.cells.copy(), 1 + int((self.kinds == NUMBER).any(axis=1).argmax())
        valued = (self.kinds == NUMBER).any(axis=0)
        for row in range(1, len(cells)):
            marked = [numbers.unless_among(cell, words) for cell in cells[row, valued]]
            if row >= start or all(map(numbers.is_missing, marked)):
                cells[row, valued] = marked
        return replace(self, cells=cells)


def as_grid(rows: list[tuple[int, list[str]]], separator: str | None = None) -> Grid:
    """A grid from numbered rows of any lengths."""
    rows = [(line, row) for line, row in rows if any(row)]
    width = max((len(row) for _, row in rows), default=0)
    within_file_limit(width, COLUMNS, "the file's columns")
    within_file_limit(width * len(rows), GRID_CELLS, "the file's cells")
    cells = np.full((len(rows), width), "", dtype=object)
    for place, (_, row) in enumerate(rows):
        cells[place, : len(row)] = row
    if separator is None and width > _WIDE:
        # A stray cell far to the right must not make thousands of empty columns.
        used = (cells != "").any(axis=0)
        cells = cells[:, used | np.roll(used, 1)]
    fields = None if separator is None else np.array([len(row) for _, row in rows], dtype=int)
    return Grid(cells, np.array([line for line, _ in rows], dtype=int), fields, separator)
