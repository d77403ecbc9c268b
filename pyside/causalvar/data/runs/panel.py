"""Taking the column that names the units out of a long table."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import positions
from causalvar.core.errors import DataError
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_floats, long_form
from causalvar.io.dates.counts import counts_time
from causalvar.io.dates.labels import has_dates
from causalvar.io.dates.naming import is_time_name
from causalvar.io.rows import counted_row


def split_units(data: Data, by: Any, argument: str = "data") -> tuple[pd.DataFrame, Array]:
    """A table of floats without its column or index level ``by``, and each row's unit as text."""
    if not isinstance(by, str):
        raise DataError(f"by is the name of the one column that names the units, not {by!r}.")
    frame = long_form(data, by, argument)
    columns = [str(name) for name in frame.columns]
    levels = [name for name in frame.index.names if isinstance(name, str)]
    (place,) = positions(by, [*columns, *levels], "by", DataError)
    if place < len(columns):
        units, rest = pd.Index(frame.iloc[:, place]), frame.drop(columns=frame.columns[place])
    else:
        units, rest = frame.index.get_level_values(by), frame.reset_index(by, drop=True)
    codes, found = pd.factorize(units)
    if (codes < 0).any():
        row = int(codes.argmin())
        raise DataError(f"column '{by}' names no unit in {counted_row(row, argument)}.")
    names = [str(int(u) if isinstance(u, float) and u.is_integer() else u) for u in found]
    return _with_time_as_index(as_floats(rest, argument), codes), np.array(names, object)[codes]


def _with_time_as_index(table: pd.DataFrame, units: Array) -> pd.DataFrame:
    """Without dates, a column that counts time within every unit labels the rows."""
    if has_dates(table.index):
        return table
    for name in filter(is_time_name, table.columns):
        counts = table[name].to_numpy()
        own = pd.Series(counts).groupby(units)
        if own.apply(lambda each: each.is_unique).all() and any(
            counts_time(str(name), each.to_numpy()) for _, each in own
        ):
            labels = pd.Index(counts if (counts % 1).any() else counts.astype(int), name=name)
            return table.drop(columns=name).set_axis(labels)
    return table


def in_sorted_order(units: Array) -> list[str]:
    """Units' names as numbers sort, or else as text: the table's order must not matter."""
    try:
        return sorted(units, key=float)
    except ValueError:
        return sorted(units)


def names_units(table: Data, by: str) -> bool:
    """Whether a second table, such as ``exog``, tells the units of ``by`` apart."""
    if isinstance(table, np.ndarray | list) and not getattr(table, "dtype", np.dtype(int)).names:
        return False
    try:
        frame = long_form(table, by)
    except DataError:  # a file without that column; any other fault is met again
        return False
    return by in [*frame.index.names, *frame.columns]
