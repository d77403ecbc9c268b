"""Any kind of table in memory as a DataFrame of floats, with its dates as the index."""

import os
from collections import Counter
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.dialect import first_row
from causalvar.core.errors import DataError, listed
from causalvar.core.types import Array, Data
from causalvar.io import categories, numbers
from causalvar.io.codes import blank_codes, declared
from causalvar.io.dates.counts import counts_time, label_notes, look_like_dates
from causalvar.io.dates.finder import DateFinder, as_texts, spells_dates, without_words
from causalvar.io.dates.frequency import coverage
from causalvar.io.dates.labels import date_label, has_dates
from causalvar.io.dates.naming import is_time_name
from causalvar.io.dates.regular import OWN_WEEKS, SERIES_TIME
from causalvar.io.names import match_columns, typed_names
from causalvar.io.rows import counted_row, in_order, notes_of

_FLOAT = np.dtype(float)


def as_frame(data: Data, argument: str = "data") -> pd.DataFrame:
    """Any accepted kind of table as floats with text names, oldest row first.

    The result may share memory with ``data``, or be ``data``: never write into it.
    """
    return in_order(as_floats(data, argument))[0]


def as_floats(data: Data, argument: str, terms: Collection[str] | None = None) -> pd.DataFrame:
    """A table as floats with text names and, if it has any, dates; the rows stay in place.

    Categories in ``exog`` become dummies: those among a model's ``terms``, if they are given.
    """
    frame = _to_pandas(data, argument)
    if terms is None and _is_clean(frame):
        return frame
    return _converted(
        frame, argument, _names(frame, argument) if argument == "exog" else [], terms
    )[0]


def with_exog(
    data: Data, exog: Any, by: str | None = None, missing: Any = None, *, narrow: bool = False
) -> tuple[pd.DataFrame, list[str]]:
    """`as_frame` of a table that holds its exogenous columns, and their names as dummies.

    The column ``by`` comes last, as text. ``narrow`` says that all columns will be used, so that
    a file with too many is refused at once.
    """
    values, words = declared(None if _is_path(data) else missing)
    frame = _to_pandas(
        data, "data", by=by, missing=missing, categories=exog is not None, narrow=narrow
    )
    frame, units = (frame, None) if by is None else _without_units(long_form(frame, by), by)
    outside = [] if exog is None else typed_names(exog, _names(frame, "data"), "exog")
    attrs, notes = dict(frame.attrs), notes_of(frame)
    if spare := [name for name in attrs.pop("categories", ()) if name not in outside]:
        frame = frame.drop(columns=spare, errors="ignore")
        notes.append(f"Left out, as text: {listed(spare)}.")
    frame = frame.apply(without_words, args=(words,)) if words else frame.copy(deep=False)
    frame.attrs = attrs | ({"notes": notes} if notes else {})
    made: dict[str, list[str]] = {}
    if not _is_clean(frame):
        frame, made = _converted(frame, "data", outside, None)
    if values:
        frame, notes = frame.copy(), notes_of(frame)
        blank_codes(frame, values, notes)
        frame.attrs["notes"] = notes
    names = [each for name in outside for each in made.get(name, [name])]
    names = match_columns(names, list(frame.columns), "exog") if names else []
    return in_order(frame)[0] if units is None else frame.assign(**units), names


def _without_units(frame: pd.DataFrame, by: str) -> tuple[pd.DataFrame, dict[str, Array]]:
    levels = [name for name in frame.index.names if isinstance(name, str)]
    name = match_columns([by], [*_names(frame, "data"), *levels], "by")[0]
    frame = frame.reset_index(name) if name in levels else frame
    place = _names(frame, "data").index(name)
    units = [text.removesuffix(".0") or None for text in as_texts(frame.iloc[:, place])]
    return frame.drop(columns=frame.columns[place]), {name: np.array(units, dtype=object)}


def long_form(data: Data, by: str, argument: str = "data") -> pd.DataFrame:
    """Any kind of table as a DataFrame that has its column of units, ``by``, if it ever had one.

    Units that `read` put side by side are stacked again.
    """
    frame = _to_pandas(data, argument, by=by)
    was = frame.attrs.get("stacked")
    if not was or was["by"].casefold() != by.casefold() or by in frame.columns:
        return frame
    names: dict[str, dict[str, str]] = {}
    for label in map(str, frame.columns):
        ends = [name for name in was["names"] if label.endswith(f" {name}")]
        name = max(ends, key=len, default=was["names"][0])
        names.setdefault(label.removesuffix(f" {name}"), {})[label] = name
    parts = {}
    for unit, own in names.items():
        part = frame[list(own)].rename(columns=own)
        parts[unit] = part.loc[part.first_valid_index() : part.last_valid_index()]
    return pd.concat(parts, names=[by]) if parts else frame


def _names(frame: pd.DataFrame, argument: str) -> list[str]:
    names = [
        " ".join(filter(None, map(str, name))) if isinstance(name, tuple) else str(name)
        for name in frame.columns
    ]
    _refuse_twins(names, argument)
    return names


def _refuse_twins(names: list[str], argument: str) -> None:
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise DataError(f"{argument} has two columns named {listed(twice)}. Rename or drop one.")


def _converted(
    frame: pd.DataFrame, argument: str, exogenous: list[str], terms: Collection[str] | None
) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """The table as floats, and the dummies that were made of each of its categories."""
    notes, names = notes_of(frame), _names(frame, argument)
    columns = {name: frame.iloc[:, place] for place, name in enumerate(names)}
    made: dict[str, dict[str, Array]] = {}
    for name in exogenous:
        if terms is not None:
            if own := categories.dummies_among(name, columns[name], terms):
                made[name] = own
        elif categories.holds_categories(columns[name]):
            made[name] = categories.dummies(name, columns[name], notes)
    others = {name: column for name, column in columns.items() if name not in made}
    finder = DateFinder(lambda row: counted_row(row, argument), notes)
    index = _dated(frame.index, finder)
    used: list[str] = []
    if not has_dates(index):
        dates, used = finder.among(others)
        if dates is None and argument == "data":
            _refuse_sideways(frame, names)
            notes += _count_notes(others)
        index = index if dates is None else dates
    if spare := [name for name in others if name not in used and spells_dates(others[name])]:
        notes.append(f"Left out, as further dates: {listed(spare)}.")
    kept: list[tuple[str, Array]] = []
    for name, column in columns.items():
        if name in made:
            kept += made[name].items()
        elif name not in used and name not in spare:
            kept.append((name, _column_values(column, name, index)))
            notes += categories.doubt(name, column)
    labels, values = [name for name, _ in kept], np.empty((len(index), len(kept)))
    _refuse_twins(labels, argument)
    for place, (_, column) in enumerate(kept):
        values[:, place] = column
    result = pd.DataFrame(values, index, labels, copy=False)
    result.attrs = {**frame.attrs, "notes": notes} if notes else dict(frame.attrs)
    return result, {name: list(own) for name, own in made.items()}


def _count_notes(columns: dict[str, pd.Series]) -> list[str]:
    """Warn if a column that counts time shows that the rows are not in order."""
    for name, column in columns.items():
        if not is_time_name(name) or column.dtype.kind not in "iuf":
            continue
        # One that repeats may belong to the units of a long table.
        unsorted = column.is_unique and not column.is_monotonic_increasing
        if unsorted and counts_time(name, column.to_numpy(dtype=float, na_value=np.nan)):
            return label_notes(pd.Index(column), f"The values of '{name}'")
    return []


def _refuse_sideways(frame: pd.DataFrame, names: list[str]) -> None:
    if len(frame) < len(names) and look_like_dates(names):
        raise DataError(
            f"the data have {len(frame):,} rows, and {len(names):,} columns named like dates, such "
            f"as '{names[-1]}'. Time must run down the rows: transpose the table."
        )


@lru_cache(maxsize=64)
def _plain_names(names: tuple[Any, ...], dated: bool) -> bool:
    if not all(type(name) is str for name in names) or len(set(names)) < len(names):
        return False
    return dated or not (any(map(is_time_name, names)) or look_like_dates(names))


def _is_clean(frame: pd.DataFrame) -> bool:
    index = frame.index
    dated = isinstance(index, pd.PeriodIndex)
    if dated:
        if index.hasnans or index.freqstr == "B":
            return False
    elif not isinstance(index, pd.RangeIndex) or index.name is not None or index.step < 0:
        return False
    if not _plain_names(tuple(frame.columns.tolist()), dated):
        return False
    return all(dtype == _FLOAT for dtype in frame.dtypes.to_numpy())


def _is_path(data: Any) -> bool:
    return isinstance(data, str | os.PathLike)


def _to_pandas(data: Data, argument: str, **options: Any) -> pd.DataFrame:
    """A DataFrame of any types; ``options`` are those for a file."""
    if _is_path(data):
        from causalvar.io.files.read import read_for_study

        frame = read_for_study(data, **options)
    else:
        frame = data if isinstance(data, pd.DataFrame) else _from_memory(data, argument)
    limits.within_limit(len(frame), limits.ROWS, f"the rows of {argument}", error=DataError)
    is_ours = first_row() and not isinstance(data, pd.DataFrame | pd.Series)
    if is_ours and frame.index.equals(pd.RangeIndex(len(frame))):
        frame.index += first_row()
    return frame


def _from_polars(series: Any) -> Any:
    kind = type(series.dtype).__name__
    if kind not in ("Enum", "Categorical"):
        return series.to_numpy()
    levels = series.dtype.categories.to_list() if kind == "Enum" else None
    return pd.Categorical(series.to_list(), levels)


def _from_memory(data: Data, argument: str) -> pd.DataFrame:
    letter = "y" if argument == "data" else "x"
    if isinstance(data, pd.Categorical | pd.Index):
        data = pd.Series(data)
    if isinstance(data, pd.Series):
        return data.to_frame(f"{letter}1" if data.name is None else data.name)
    library = type(data).__module__.partition(".")[0]
    if library == "polars":  # by columns, since its own conversion needs pyarrow
        data = data.collect() if hasattr(data, "collect") else data
        series = data.get_columns() if hasattr(data, "get_columns") else [data]
        return pd.DataFrame({each.name or f"{letter}1": _from_polars(each) for each in series})
    if library == "pyarrow" and hasattr(data, "to_pandas"):
        return pd.DataFrame(data.to_pandas())
    if isinstance(data, Mapping):
        return _from_mapping(data, argument)
    if isinstance(data, np.ma.MaskedArray) and data.dtype.kind in "fiu":
        data = np.ma.filled(data.astype(float), np.nan)
    if isinstance(data, list) and data and all(isinstance(row, Mapping) for row in data):
        return pd.DataFrame(data)
    if isinstance(data, list | tuple) and any(isinstance(each, pd.DataFrame) for each in data):
        raise DataError(
            f"{argument} is a list of tables. Join them into one; if they differ in frequency, "
            "cv.bvar takes them as they are, with aggregate=."
        )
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
    if not len(labels) or name in (OWN_WEEKS, SERIES_TIME):
        return labels
    least = 0.6
    if numeric and not is_time_name(name):
        # Unnamed numbers are row labels, unless they look like years and not like a slice.
        is_slice = isinstance(labels, pd.RangeIndex) and labels[0] < 1800
        if is_slice or not 1600 <= labels.min() <= labels.max() <= 2100:
            # Others, such as 199001, must fill a calendar where they make no run of their own.
            is_run = labels.is_unique and labels.max() - labels.min() < 1.2 * len(labels)
            if is_run or labels.hasnans or not 10_000 < labels.min() <= labels.max() < 3e7:
                return labels
            least = 0.9
    noted, dates = len(finder.notes), finder.of(labels, name)
    guessed = least > 0.6 and len(finder.notes) > noted
    if (
        dates is None
        or guessed
        or (numeric and dates.dtype.kind != "M" and coverage(dates) < least)
    ):
        del finder.notes[noted:]
        return labels
    return dates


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
        if np.isnan(values).all() and 1 < len(set(texts)) <= len(texts) / 4:
            way_out += f", or give by='{name}' if it names a panel's units"
        raise DataError(
            f"column '{name}' has '{texts[row][:60]}' in {place}, which is not a number. {way_out}."
        )
    return values
