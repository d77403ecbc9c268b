"""Named columns from any format, before their dates and numbers are parsed."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from causalvar.core.types import Array


@dataclass
class RawTable:
    """Columns of text, numbers or times.

    Attributes
    ----------
    names : list of str
        Empty for a column without a name.
    lines : ndarray
        Where each row stands in the file, counted in ``unit``.
    dates : Index or None
        The dates, if the format keeps them apart from the columns.
    codes : dict or None
        FRED-MD's transformation code for each name.
    """

    names: list[str]
    columns: list[pd.Series]
    lines: Array
    unit: str = "line"
    separator: str | None = None
    dates: pd.Index | None = None
    codes: dict[str, str] | None = None
    notes: list[str] = field(default_factory=list)

    def place(self, row: int) -> str:
        """A row for a message."""
        return f"{self.unit} {self.lines[row]}"

    def take(self, name: str) -> pd.Series:
        """Remove a column, and give it."""
        place = self.names.index(name)
        del self.names[place]
        return self.columns.pop(place)

    def keep_rows(self, rows: Array) -> None:
        """Drop all other rows."""
        self.columns = [column[rows].reset_index(drop=True) for column in self.columns]
        self.lines = self.lines[rows]


def text_column(cells: Array | list[str]) -> pd.Series:
    """Cells as a column, kept as the very objects that they are."""
    return pd.Series(cells, dtype=object)


def from_frame(frame: pd.DataFrame) -> RawTable:
    """The columns that pandas has read."""
    columns = [frame.iloc[:, place] for place in range(frame.shape[1])]
    names = [str(name).strip() for name in frame.columns]
    return RawTable(names, columns, 1 + np.arange(len(frame)), "row")
