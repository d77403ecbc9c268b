"""Taking the column that names the units out of a long table."""

import os
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import positions
from causalvar.core.errors import DataError
from causalvar.core.types import Array, Data
from causalvar.data.frames import _to_pandas


def split_units(data: Data, by: Any, argument: str = "data") -> tuple[pd.DataFrame, Array]:
    """The table without its column or index level ``by``, and each row's unit as text."""
    if not isinstance(by, str):
        raise DataError(f"by is the name of the one column that names the units, not {by!r}.")
    frame = long_table(data, by, argument)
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
        raise DataError(f"column '{by}' names no unit in row {row} of {argument} (from 0).")
    names = [str(int(u) if isinstance(u, float) and u.is_integer() else u) for u in found]
    return rest, np.array(names, dtype=object)[codes]


def long_table(data: Data, by: str, argument: str) -> pd.DataFrame:
    """Any kind of table as a DataFrame that still has its column of units."""
    if isinstance(data, str | os.PathLike):
        raise DataError("with by, read the file first, as with pandas.read_csv.")
    if isinstance(data, pd.Series):
        return data.to_frame(data.name or "x1")
    return data if isinstance(data, pd.DataFrame) else _to_pandas(data, argument)


def names_units(table: Data, by: str) -> bool:
    """Whether a second table, such as ``exog``, has the column or index level ``by``."""
    levels = getattr(getattr(table, "index", None), "names", ())
    columns = getattr(table, "column_names", None) or getattr(table, "columns", ())
    return by in [*levels, *(table if isinstance(table, dict) else columns)]
