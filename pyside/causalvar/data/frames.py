"""Any kind of table in memory as a DataFrame of floats, with its dates as the index."""

import os
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.errors import DataError, listed
from causalvar.core.types import Array, Data
from causalvar.data import numbers
from causalvar.data.dates.column import is_date_name
from causalvar.data.dates.finder import DateFinder, as_texts, spells_dates
from causalvar.data.dates.frequency import coverage
from causalvar.data.dates.labels import date_label, has_dates
from causalvar.data.rows import in_order, notes_of

_FLOAT = np.dtype(float)


def as_frame(data: Data, argument: str = "data") -> pd.DataFrame:
    """Any accepted kind of table as floats with text names, oldest row first.

    The result may share memory with ``data``, or be ``data``: never write into it.
    """
    return in_order(as_floats(data, argument))[0]


def as_floats(data: Data, argument: str) -> pd.DataFrame:
    """A table as floats with text names and, if it has any, dates; the rows stay in place."""
    frame = data if isinstance(data, pd.DataFrame) else _to_pandas(data, argument)
    limits.within_limit(len(frame), limits.ROWS, f"the rows of {argument}", error=DataError)
    if _is_clean(frame):
        return frame
    notes = notes_of(frame)
    names = [
        " ".join(filter(None, map(str, name))) if isinstance(name, tuple) else str(name)
        for name in frame.columns
    ]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise DataError(f"{argument} has two columns named {listed(twice)}. Rename or drop one.")
    columns = {name: frame.iloc[:, place] for place, name in enumerate(names)}
    finder = DateFinder(lambda row: f"row {row} of {argument} (counting from 0)", notes)
    index = _dated(frame.index, finder)
    if not has_dates(index):
        dates, used = finder.among(columns)
        index = index if dates is None else dates
        columns = {name: column for name, column in columns.items() if name not in used}
    if spare := [name for name, column in columns.items() if spells_dates(column)]:
        notes.append(f"Left out, as further dates: {listed(spare)}.")
    kept = [name for name in columns if name not in spare]
    values = np.empty((len(index), len(kept)))
    for place, name in enumerate(kept):
        values[:, place] = _column_values(columns[name], name, index)
    result = pd.DataFrame(values, index, kept, copy=False)
    result.attrs = {**frame.attrs, "notes": notes} if notes else dict(frame.attrs)
    return result


@lru_cache(maxsize=64)
def _plain_names(names: tuple[Any, ...], dated: bool) -> bool:
    if not all(type(name) is str for name in names) or len(set(names)) < len(names):
        return False
    return dated or not any(map(is_date_name, names))


def _is_clean(frame: pd.DataFrame) -> bool:
    index = frame.index
    dated = isinstance(index, pd.PeriodIndex)
    if dated:
        if index.hasnans or index.freq.name == "B":
            return False
    elif not isinstance(index, pd.RangeIndex) or index.name is not None:
        return False
    if not _plain_names(tuple(frame.columns.tolist()), dated):
        return False
    return all(dtype == _FLOAT for dtype in frame.dtypes.to_numpy())


def _to_pandas(data: Data, argument: str) -> pd.DataFrame:
    letter = "y" if argument == "data" else "x"
    if isinstance(data, str | os.PathLike):
        from causalvar.data.files.read import read

        return read(data)
    if isinstance(data, pd.Series):
        return data.to_frame(f"{letter}1" if data.name is None else data.name)
    library = type(data).__module__.partition(".")[0]
    if library == "polars":  # by columns, since its own conversion needs pyarrow
        data = data.collect() if hasattr(data, "collect") else data
        series = data.get_columns() if hasattr(data, "get_columns") else [data]
        return pd.DataFrame({each.name or f"{letter}1": each.to_numpy() for each in series})
    if library == "pyarrow" and hasattr(data, "to_pandas"):
        return pd.DataFrame(data.to_pandas())
    if isinstance(data, Mapping):
        return _from_mapping(data, argument)
    if isinstance(data, np.ma.MaskedArray) and data.dtype.kind in "fiu":
        data = np.ma.filled(data.astype(float), np.nan)
    if isinstance(data, list) and data and all(isinstance(row, Mapping) for row in data):
        return pd.DataFrame(data)
    try:
        array = np.asarray(data)
    except ValueError:
        raise DataError(f"the rows of {argument} differ in length.") from None
    if array.dtype.names and array.ndim == 1:
        return pd.DataFrame(array)
    if array.ndim not in (1, 2):
        kind = f"an array of {array.ndim} dimensions" if array.ndim else type(data).__name__
        raise DataError(
            f"{argument} must be a table (a DataFrame, an array, a dict of columns, a polars or "
            f"Arrow table, or a path), not {kind}."
        )
    array = array[:, None] if array.ndim == 1 else array
    names = [f"{letter}{place + 1}" for place in range(array.shape[1])]
    return pd.DataFrame(array, columns=names, copy=False)


def _from_mapping(data: Mapping[Any, Any], argument: str) -> pd.DataFrame:
    try:
        return pd.DataFrame(dict(data))
    except (ValueError, TypeError):
        sizes = (
            f"'{name}' has {len(column) if hasattr(column, '__len__') else 1}"
            for name, column in data.items()
        )
        raise DataError(
            f"each column of {argument} must be a list of numbers, all of one length and with no "
            f"date twice; {listed(sizes, quote=False)}."
        ) from None


def _dated(labels: pd.Index, finder: DateFinder) -> pd.Index:
    """Labels as dates, if that is what they are."""
    if isinstance(labels, pd.MultiIndex):
        levels = labels.to_frame(index=False, allow_duplicates=True).rename(columns=str)
        dates, used = finder.among(dict(levels.items()))
        return labels if dates is None or not used else dates
    name = "" if labels.name is None else str(labels.name)
    numeric = labels.dtype.kind in "iuf"
    if not len(labels):
        return labels
    if numeric and not is_date_name(name):
        # Unnamed numbers are row labels, unless they look like years and not like a slice.
        is_slice = isinstance(labels, pd.RangeIndex) and labels[0] < 1800
        if is_slice or not 1600 <= labels.min() <= labels.max() <= 2100:
            return labels
    dates = finder.of(labels, name)
    return labels if dates is None or (numeric and coverage(dates) < 0.6) else dates


def _column_values(column: pd.Series, name: str, index: pd.Index) -> Array:
    if column.dtype.kind in "iufb":
        return column.to_numpy(dtype=float, na_value=np.nan)
    texts = as_texts(column)
    marks = numbers.decimal_marks(texts)
    if set(marks) == {"?"} and "," in marks["?"]:
        raise DataError(
            f"column '{name}' is text such as '{marks['?']}', where the comma may be a decimal "
            "mark or a thousands separator. Convert it to numbers."
        )
    values, wrong = numbers.to_numbers(texts, "," if "," in marks and "." not in marks else ".")
    if wrong:
        row = wrong[0]
        place = date_label(index[row]) if has_dates(index) else f"row {index[row]}"
        way_out = "Leave the column out" if np.isnan(values).all() else "Mend that cell"
        raise DataError(
            f"column '{name}' has '{texts[row][:60]}' in {place}, which is not a number. {way_out}."
        )
    return values
