"""What the labels in a file without dates say of the order of its rows."""

import numpy as np
import pandas as pd

from causalvar.core.errors import warn
from causalvar.io import numbers
from causalvar.io.codes import is_id_name
from causalvar.io.dates.counts import counts_time, label_notes, text_notes, unit_notes
from causalvar.io.dates.finder import as_texts
from causalvar.io.dates.naming import is_time_name
from causalvar.io.files.raw_table import RawTable
from causalvar.io.files.table_values import is_counter_name, is_text

_FIRST_COLUMNS = 12


def time_count(table: RawTable, units: pd.Series | None = None) -> pd.Index | None:
    """The numbers of the first column that counts time, within the ``units`` if there are any."""
    for name, column in zip(table.names, table.columns, strict=True):
        if is_time_name(name) and not is_text(column):
            values = numbers.to_numbers(as_texts(column), ".")[0]
            if counts_time(name, values if units is None else values[units == units.iloc[0]]):
                return pd.Index(values if (values % 1).any() else values.astype(int), name=name)
    return None


def order_units(table: RawTable, count: pd.Index, units: pd.Series) -> None:
    """Sort each unit's rows by a count of time, and leave that out."""
    codes = pd.factorize(units[table.lines])[0]
    table.take(str(count.name))
    table.keep_rows(order := np.lexsort([count, codes]))
    table.notes += unit_notes(count[order], codes[order])


def check_order(table: RawTable, count: pd.Index | None) -> None:
    """Sort the rows by a count of time; warn if other labels speak against their order."""
    if count is not None:
        if count.is_unique and not count.is_monotonic_increasing:
            found = "newest first" if count.is_monotonic_decreasing else "out of order"
            table.notes.append(f"The rows were {found}, and have been sorted by '{count.name}'.")
            table.keep_rows(np.argsort(count))
            count = count.sort_values()
        table.notes += label_notes(count, f"The values of '{count.name}'")
        return
    for place, (name, column) in enumerate(zip(table.names, table.columns, strict=True)):
        if place >= _FIRST_COLUMNS and not is_time_name(name):
            continue
        what = f"The labels in '{name}'" if name else "The row labels"
        if is_text(column):
            texts = as_texts(column)
            table.notes += text_notes(texts, what, name) or _stacked_notes(name, texts)
        elif place == 0 and is_counter_name(name) and not is_time_name(name):
            values = numbers.to_numbers(as_texts(column), ".")[0]
            is_run = name == "" or counts_time("time", values)
            if is_run and np.isfinite(values).all() and (np.diff(values) < 0).any():
                whole = not (values % 1).any()
                if whole or (np.diff(values) < 0).all():
                    table.notes += label_notes(pd.Index(values.astype(int) if whole else values))


def _stacked_notes(name: str, texts: list[str]) -> list[str]:
    """Words that each label as many rows are most likely the names of stacked series."""
    codes, words = pd.factorize(np.array(texts, dtype=object))
    sizes = np.bincount(codes)
    in_blocks = (np.diff(codes) >= 0).all()
    in_turn = (codes[len(words) :] == codes[: -len(words)]).all() and not is_time_name(name)
    alike = not np.ptp(sizes) or is_id_name(name)
    if len(words) < 2 or sizes.min() < 5 or not (in_blocks or in_turn) or not alike:
        return []
    if in_turn and len(words) in (4, 5, 7, 12) and not is_id_name(name):  # seasons or weekdays
        return []
    return [
        warn(
            f"The rows seem to stack {len(words)} series or units, named in '{name}', and there "
            f"are no dates to put them side by side. Give by={name!r}, or add a column of dates."
        )
    ]
