"""Reading a table of time series from a file as people have it."""

import dataclasses
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list, choice, flag, whole
from causalvar.core.errors import DataError, ModelError, counted, listed
from causalvar.data.dates.finder import as_texts
from causalvar.data.dates.labels import span
from causalvar.data.files.formats import file_content, tables_of
from causalvar.data.files.fred import apply_codes, codes_note
from causalvar.data.files.options import GRID_CELLS, Options, within_file_limit
from causalvar.data.files.raw_table import RawTable
from causalvar.data.files.table_dates import FREQUENCIES, frequency_of, take_dates
from causalvar.data.files.table_values import is_text, number_columns
from causalvar.data.names import match_columns
from causalvar.data.rows import in_order, notes_of

_NAMED_SIGNS = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "comma": ",",
    "semicolon": ";",
    "point": ".",
}
_VALUE_NAMES = ("value", "obs_value", "values")


def read(
    path: str | os.PathLike[str],
    *,
    columns: Any = None,
    sheet: str | int | None = None,
    date: Any = None,
    table: int | None = None,
    frequency: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    fred_codes: bool = False,
) -> pd.DataFrame:
    """Read time series from text, Excel, Stata, Parquet, JMulTi or gretl files.

    The format, the layout, and the spelling of dates and numbers are found from the content. What
    is truly ambiguous is never guessed: the error names the option below that settles it.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed.
    columns : str or list of str, optional
        The columns to keep, in this order. Case and spaces need not match.
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1. Needed only if several hold tables.
    date : str or list of str, optional
        The column of dates, or those of the year and the quarter or month. ``"none"`` reads the
        rows without dates.
    table : int, optional
        Which of several tables in one file or sheet, from 1.
    frequency : {"annual", "half-yearly", "quarterly", "monthly", "weekly", "daily"}, optional
        Which rows or table to take from a file with several frequencies. Nothing is aggregated.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February, if the other dates leave that open.
    decimal : {".", ","}, optional
        The decimal mark, if the numbers leave that open.
    separator : str, optional
        What parts the fields of a text file: one character, ``"tab"`` or ``"space"``.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1250"``.
    fred_codes : bool
        Apply the transformation codes of a FRED-MD or FRED-QD file (McCracken and Ng 2016).

    Returns
    -------
    DataFrame
        Floats, oldest row first, with NaN for missing values. Regular dates are a PeriodIndex,
        and trading days a DatetimeIndex. ``attrs["notes"]`` says what was skipped or assumed.

    Examples
    --------
    >>> import causalvar as cv, tempfile
    >>> path = tempfile.mkdtemp() + "/us.csv"
    >>> cv.datasets.us_macro().to_csv(path, sep=";", decimal=",")
    >>> cv.read(path, columns=["GDP", "rate"]).shape
    (203, 2)
    """
    if not isinstance(path, str | os.PathLike):
        raise DataError(f"path must name a file, and not be {type(path).__name__}.")
    try:
        options = Options(
            columns=None if columns is None else [str(name) for name in as_list(columns)],
            sheet=sheet
            if sheet is None or isinstance(sheet, str)
            else str(whole(sheet, "sheet", 1)),
            date=None if date is None else _date_names(date),
            table=None if table is None else whole(_number(table), "table", 1),
            frequency=None if frequency is None else choice(frequency, "frequency", FREQUENCIES),
            dayfirst=None if dayfirst is None else flag(dayfirst, "dayfirst"),
            decimal=None if decimal is None else choice(_sign(decimal, "decimal"), "decimal", ".,"),
            separator=None if separator is None else _sign(separator, "separator"),
            encoding=None if encoding is None else str(encoding),
            fred_codes=flag(fred_codes, "fred_codes"),
        )
    except ModelError as fault:
        raise DataError(str(fault)) from None
    try:
        content = file_content(Path(os.path.expanduser(path)))  # noqa: PTH111 (it never raises)
        return _frame(_pick(tables_of(content, options), options), options)
    except DataError as fault:
        raise DataError(f"cannot read '{os.fspath(path)}': {fault}") from fault.__cause__


def _date_names(date: Any) -> list[str]:
    names = [str(name) for name in as_list(date)]
    return [] if names in (["none"], ["False"]) else names


def _number(value: Any) -> Any:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


def _sign(value: Any, name: str) -> str:
    sign = _NAMED_SIGNS.get(str(value), str(value))
    if len(sign) != 1 or sign in '"\r\n':
        raise DataError(f"{name} must be one character, not {value!r}.")
    return sign


def _pick(tables: list[RawTable], options: Options) -> RawTable:
    if options.table is not None:
        if options.table > len(tables):
            raise DataError(f"table={options.table}, but it holds {counted(len(tables), 'table')}.")
        return tables[options.table - 1]
    if len(tables) == 1:
        return tables[0]
    copies = [dataclasses.replace(each, notes=[]) for each in tables[:20]]
    dates = [_dates_if_clear(each, options) for each in copies]
    frequencies = [frequency_of(each) for each in dates]
    if options.frequency and frequencies.count(options.frequency) == 1:
        return tables[frequencies.index(options.frequency)]
    choices = []
    for number, (each, own, frequency) in enumerate(
        zip(copies, dates, frequencies, strict=True), 1
    ):
        names = listed([name for name in each.names if name][:3])
        when = f"from {each.place(0)}" if own is None else f"{frequency or 'dated'}, {span(own)}"
        choices.append(f"table={number} ({counted(len(each.lines), 'row')}, {when}: {names})")
    raise DataError(
        f"it holds {len(tables)} tables. Pick one with {listed(choices, 'or', quote=False)}."
    )


def _dates_if_clear(table: RawTable, options: Options) -> pd.Index | None:
    try:
        return take_dates(table, options)
    except DataError:
        return None


def _frame(table: RawTable, options: Options) -> pd.DataFrame:
    if not len(table.lines):
        raise DataError("the table has no rows.")
    dates = take_dates(table, options)
    if options.frequency and options.frequency != frequency_of(dates):
        found = "have no dates" if dates is None else f"are {frequency_of(dates) or 'irregular'}"
        raise DataError(f"frequency={options.frequency!r} was given, but the rows {found}.")
    index = pd.RangeIndex(len(table.lines)) if dates is None else dates.rename("date")
    if not index.is_unique and (keys := _series_keys(table, index)) is not None:
        frame = _side_by_side(table, index, keys, options)
    else:
        frame = pd.DataFrame(number_columns(table, dates, options), index)
    frame.attrs["notes"] = table.notes
    frame = in_order(frame)[0]
    notes = notes_of(frame)
    if options.fred_codes:
        if table.codes is None:
            raise DataError("fred_codes=True was given, but there is no row of 'Transform:' codes.")
        frame = apply_codes(frame, table.codes)
        notes.append(codes_note(list(frame.columns), table.codes))
    elif table.codes is not None:
        notes.append("The file's FRED transformation codes were not applied; fred_codes=True does.")
    frame.attrs = {"notes": notes}
    if dates is None and table.unit == "line":
        starts = np.flatnonzero(np.diff(table.lines, prepend=-1) != 1)
        if len(starts) < 100:  # pandas copies attrs in every operation
            frame.attrs["lines"] = [[int(row), int(table.lines[row])] for row in starts]
    return frame


def _series_keys(table: RawTable, dates: pd.Index) -> list[str] | None:
    """In a long table, with one row for each date and series, each row's series."""
    words = [as_texts(column) for column in table.columns if is_text(column)]
    varied = [column for column in words if 1 < len(set(column)) <= len(column) / 2]
    candidates = [*varied, [" ".join(parts) for parts in zip(*varied, strict=True)]]
    return next(
        (
            keys
            for keys in candidates
            if keys and pd.MultiIndex.from_arrays([dates, keys]).is_unique
        ),
        None,
    )


def _side_by_side(
    table: RawTable, dates: pd.Index, keys: list[str], options: Options
) -> pd.DataFrame:
    value = [name for name in table.names if name.lower() in _VALUE_NAMES][:1] or None
    noted = len(table.notes)
    columns = number_columns(table, dates, dataclasses.replace(options, columns=value))
    series = list(dict.fromkeys(keys))
    within_file_limit(dates.nunique() * len(series) * len(columns), GRID_CELLS, "the table's cells")
    wide = pd.DataFrame(columns, pd.MultiIndex.from_arrays([dates, keys])).unstack()
    pairs = [(name, key) for key in series for name in columns]
    names = [key if len(columns) == 1 else f"{key} {name}" for name, key in pairs]
    frame = wide[pairs].set_axis(names, axis=1)
    table.notes[noted:] = [f"The rows stack {len(series)} series, which were put side by side."]
    return (
        frame
        if options.columns is None
        else frame[match_columns(options.columns, names, "columns")]
    )
