"""Reading a table of time series from a file as people have it."""

import dataclasses
import os
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list, choice, flag, in_sequence, whole
from causalvar.core.errors import DataError, ModelError, abridged, counted, listed
from causalvar.data import categories, numbers
from causalvar.data.codes import code_notes
from causalvar.data.dates.counts import look_like_dates
from causalvar.data.dates.finder import as_texts, holds_dates
from causalvar.data.dates.labels import span
from causalvar.data.files.formats import file_content, tables_of
from causalvar.data.files.fred import apply_codes, codes_note
from causalvar.data.files.long_tables import series_keys, side_by_side
from causalvar.data.files.options import Options
from causalvar.data.files.raw_table import RawTable, text_column
from causalvar.data.files.row_order import check_order, time_count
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
    missing: Any = None,
    header: Any = None,
    by: str | None = None,
    origin: Any = None,
) -> pd.DataFrame:
    """Read time series from text, workbooks, and R, Stata, Parquet, JMulTi or gretl files.

    The format, the layout, and the spelling of dates and numbers are found from the content. What
    is truly ambiguous is never guessed: the error names the option below that settles it.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed.
    columns : str or list of str, optional
        The columns to keep, in this order. Case and spaces need not match.
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1. Needed only if several hold tables. Also
        a file in an archive, or an object in an R file.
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
    missing : number, str, list or dict, optional
        The numbers or words that stand for a missing value, such as ``-999``, beside the usual
        marks. A dict gives each column its own numbers.
    header : int or list of int, optional
        The line that holds the names, from 1, or several whose words are joined.
    by : str, optional
        The column that names the unit in a long table. It is kept as text, and the rows stay
        stacked, for a model's ``by``. By default the units are put side by side.
    origin : date, optional
        The day from which dates that are numbers count days or seconds, such as ``"1960-01-01"``.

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
            columns=None if columns is None else list(map(str, in_sequence(columns, "columns"))),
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
            header=None
            if header is None
            else [whole(_number(x), "header", 1) for x in as_list(header)],
            by=None if by is None else str(by),
            origin=None if origin is None else _origin(origin),
            **_missing(missing),
        )
    except ModelError as fault:
        raise DataError(str(fault)) from None
    return read_file(path, options)


def read_file(path: str | os.PathLike[str], options: Options) -> pd.DataFrame:
    """`read` with checked options."""
    try:
        content = file_content(Path(os.path.expanduser(path)))  # noqa: PTH111 (it never raises)
        return _frame(_pick(tables_of(content, options), options), options)
    except DataError as fault:
        raise DataError(f"cannot read '{os.fspath(path)}': {fault}") from fault.__cause__


def _origin(origin: Any) -> str:
    try:
        if len(str(origin)) >= 10 and not np.isnat(moment := np.datetime64(str(origin), "s")):
            return str(moment).removesuffix("T00:00:00")
    except ValueError:
        pass
    raise DataError(f"origin must be a day, written as '1960-01-01', not {origin!r}.")


def _missing(missing: Any) -> dict[str, Any]:
    """The options for codes. A shell, and a vector of R's, give numbers as text."""
    by_name = missing if isinstance(missing, Mapping) else {None: missing}
    values: dict[str | None, list[float]] = {}
    words = set()
    for name, codes in by_name.items():
        for code in [] if codes is None else as_list(codes):
            if isinstance(code, bool) or not isinstance(code, str | Real):
                raise DataError(f"missing must be numbers or words, not {code!r}.")
            text = str(code).strip()
            if numbers.is_number(text):
                readings = (numbers.to_number(text, mark) for mark in ".,")
                value = next(each for each in readings if each is not None)
                values.setdefault(None if name is None else str(name), []).append(value)
            else:
                words.add(text.casefold())
    return {"missing_numbers": values, "missing_words": frozenset(words)}


def _date_names(date: Any) -> list[str]:
    names = [str(name) for name in in_sequence(date, "date")]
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
    if words := options.missing_words:
        table.columns = [
            text_column([numbers.unless_among(text, words) for text in as_texts(column)])
            if column.dtype.kind in "OU" and not holds_dates(column)
            else column
            for column in table.columns
        ]
    units = None if options.by is None else _take(table, options.by)
    dates = take_dates(table, options)
    if options.frequency and options.frequency != frequency_of(dates):
        found = "have no dates" if dates is None else f"are {frequency_of(dates) or 'irregular'}"
        raise DataError(f"frequency={options.frequency!r} was given, but the rows {found}.")
    frame = _values(table, dates, options, stacked=units is not None)
    if dates is None and options.date is None:
        _refuse_sideways(frame)
    _blank_codes(frame, options, table.notes)
    more, frame.attrs = dict(frame.attrs), {"notes": table.notes}
    if units is not None:
        frame.insert(0, units.name, units[table.lines].to_numpy())
    else:
        frame = in_order(frame)[0]
    notes = notes_of(frame)
    if options.fred_codes:
        if table.codes is None:
            raise DataError("fred_codes=True was given, but there is no row of 'Transform:' codes.")
        if units is not None:
            raise DataError("fred_codes=True cannot go with by=.")
        notes += code_notes(frame.to_numpy(), list(frame.columns))
        frame = apply_codes(frame, table.codes)
        notes.append(codes_note(list(frame.columns), table.codes))
    elif table.codes is not None:
        notes.append("The file's FRED transformation codes were not applied; fred_codes=True does.")
    frame.attrs = {"notes": notes, **more}
    if dates is None and table.unit == "line" and len(frame) == len(table.lines):
        starts = np.flatnonzero(np.diff(table.lines, prepend=-1) != 1)
        if len(starts) < 100:  # pandas copies attrs in every operation
            frame.attrs["lines"] = [[int(row), int(table.lines[row])] for row in starts]
    return frame


def _take(table: RawTable, by: str) -> pd.Series:
    """Remove the column of units from the table, and give it by line."""
    name = match_columns([by], list(dict.fromkeys(filter(None, table.names))), "by")[0]
    place = table.names.index(name)
    del table.names[place]
    texts = [text.removesuffix(".0") for text in as_texts(table.columns.pop(place))]
    # Merged cells name a unit in its first row alone.
    return pd.Series(texts, table.lines, name=name).replace("", None).ffill()


def _values(
    table: RawTable, dates: pd.Index | None, options: Options, *, stacked: bool
) -> pd.DataFrame:
    """The numbers, by date. ``stacked`` rows belong to units, and stay as they are."""
    count = time_count(table) if dates is None and options.date is None else None
    times = count if dates is None else dates.rename("date")
    if times is not None and not (stacked or times.is_unique) and (by := series_keys(table, times)):
        return side_by_side(table, times, by, options)
    if dates is None and options.date is None and not stacked:
        check_order(table, count)
        times = None
    if stacked and options.columns is not None:
        columns = [name for name in options.columns if name.lower() != str(options.by).lower()]
        options = dataclasses.replace(options, columns=columns)
    index = pd.RangeIndex(len(table.lines)) if times is None else times
    frame = pd.DataFrame(number_columns(table, dates, options), index)
    for name, column in zip(table.names, table.columns, strict=True) if options.categories else ():
        if name and is_text(column) and categories.holds_categories(column):
            frame[name] = column.array
    return frame


def _refuse_sideways(frame: pd.DataFrame) -> None:
    if len(frame) < frame.shape[1] and look_like_dates(list(frame.columns)):
        raise DataError(
            f"it has {counted(len(frame), 'row')}, and {frame.shape[1]:,} columns named like dates,"
            f" such as '{frame.columns[-1]}'. Save it with a row for each date; or, if the columns "
            "are variables, give date='none'."
        )


def _blank_codes(frame: pd.DataFrame, options: Options, notes: list[str]) -> None:
    """Put NaN for the numbers that ``missing=`` declares."""
    found: dict[str, int] = {}
    known = list(frame.columns)
    for typed, codes in options.missing_numbers.items():
        # Stata and others keep -99.99 in single precision.
        with np.errstate(over="ignore"):
            alike = [*codes, *np.array(codes, dtype=np.float32)]
        for name in known if typed is None else match_columns([typed], known, "missing"):
            if (coded := frame[name].isin(alike)).any():
                frame[name] = frame[name].mask(coded)
                found[name] = found.get(name, 0) + int(coded.sum())
    if found:
        shown = [f"{counted(count, 'value')} of '{name}'" for name, count in found.items()]
        notes.append(f"Read as missing, as declared: {abridged(shown, 'column')}.")
    elif options.missing_numbers:
        notes.append("No value equals a number in missing=.")
