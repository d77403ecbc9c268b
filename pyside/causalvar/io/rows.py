"""A table's rows: their order, their names in a message, and the notes that travel with them."""

import numpy as np
import pandas as pd

from causalvar.core.dialect import first_row
from causalvar.core.types import Array
from causalvar.io.dates.labels import date_label, has_dates
from causalvar.io.dates.naming import is_time_name


def notes_of(frame: pd.DataFrame) -> list[str]:
    """The notes that travel with a table."""
    notes = frame.attrs.get("notes") or []
    notes = notes if isinstance(notes, list | tuple) else [notes]
    return [note if isinstance(note, str) else str(note) for note in notes]


def with_notes(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """A table of our own, with these notes after those that it has."""
    if notes:
        frame.attrs = {**frame.attrs, "notes": [*notes_of(frame), *notes]}
    return frame


def in_order(frame: pd.DataFrame) -> tuple[pd.DataFrame, Array | None]:
    """The table with its oldest row first, and the order of its rows if that changed."""
    index = frame.index
    if index.is_monotonic_increasing or not (has_dates(index) or _counts_time(index)):
        return frame, None
    order = np.argsort(index.asi8 if has_dates(index) else index.to_numpy(), kind="stable")
    found = "newest first" if index.is_monotonic_decreasing else "out of order"
    key = "date" if has_dates(index) else f"'{index.name}'"
    note = f"The rows were {found}, and have been sorted by {key}."
    return with_notes(frame.iloc[order], [note]), order


def _counts_time(index: pd.Index) -> bool:
    named = index.dtype.kind in "iuf" and is_time_name(str(index.name))
    return named and index.is_unique and not index.hasnans


def counted_row(position: int, argument: str) -> str:
    """A row for a message, by its position."""
    return f"row {position + first_row()} of {argument} (counting from {first_row()})"


def place_of(frame: pd.DataFrame, row: int) -> str:
    """A row for a message: its date, its line in the file, or its label."""
    label = frame.index[row]
    if has_dates(frame.index):
        return date_label(label)
    if (runs := frame.attrs.get("lines")) and isinstance(frame.index, pd.RangeIndex):
        label -= first_row()
        start, first_line = max((run for run in runs if run[0] <= label), default=runs[0])
        return f"line {first_line + label - start}"
    return f"row {label}"
