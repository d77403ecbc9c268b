"""Reading a table of time series from a file as people have it."""

import dataclasses
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, counted, listed
from causalvar.io import categories
from causalvar.io.codes import blank_codes, code_notes
from causalvar.io.dates.counts import look_like_dates
from causalvar.io.dates.finder import as_texts, without_words
from causalvar.io.dates.labels import span
from causalvar.io.files.arguments import checked
from causalvar.io.files.formats import file_content, tables_of
from causalvar.io.files.layouts.long_tables import series_keys, side_by_side
from causalvar.io.files.layouts.row_order import check_order, order_units, time_count
from causalvar.io.files.options import Options
from causalvar.io.files.raw_table import RawTable
from causalvar.io.files.table_dates import frequency_of, take_dates
from causalvar.io.files.table_values import is_text, number_columns
from causalvar.io.fred import CODES_UNUSED, apply_codes, codes_note
from causalvar.io.names import match_columns
from causalvar.io.rows import in_order, notes_of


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

    See Also
    --------
    transform, var

    References
    ----------
    McCracken and Ng (2016)

    Examples
    --------
    >>> import causalvar as cv, tempfile
    >>> path = tempfile.mkdtemp() + "/us.csv"
    >>> cv.datasets.us_macro().to_csv(path, sep=";", decimal=",")
    >>> cv.read(path, columns=["GDP", "rate"]).shape
    (203, 2)
    """
    return read_for_study(**locals())


def read_for_study(path: str | os.PathLike[str], **arguments: Any) -> pd.DataFrame:
    """`read`, which also takes ``categories`` and ``narrow`` (see `Options`)."""
    if not isinstance(path, str | os.PathLike):
        raise DataError(f"path must name a file, and not be {type(path).__name__}.")
    options = checked(**arguments)
    try:
        content = file_content(Path(os.path.expanduser(path)))  # noqa: PTH111 (it never raises)
        return _frame(_pick(tables_of(content, options), options), options)
    except DataError as fault:
        raise DataError(f"cannot read '{os.fspath(path)}': {fault}") from fault.__cause__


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
    table.columns = [without_words(column, options.missing_words) for column in table.columns]
    units = None if options.by is None else _take(table, options.by)
    dates = take_dates(table, options)
    if options.frequency and options.frequency != frequency_of(dates):
        found = "have no dates" if dates is None else f"are {frequency_of(dates) or 'irregular'}"
        raise DataError(f"frequency={options.frequency!r} was given, but the rows {found}.")
    frame = _values(table, dates, options, units)
    if dates is None and options.date is None:
        _refuse_sideways(frame)
    blank_codes(frame, options.missing_numbers, table.notes)
    more, frame.attrs = dict(frame.attrs), {"notes": table.notes}
    if units is not None:
        frame.insert(0, units.name, units[table.lines].to_numpy())
        more["by"] = units.name
    else:
        frame = in_order(frame)[0]
    notes = notes_of(frame)
    if options.fred_codes:
        if table.codes is None:
            raise DataError("fred_codes=True was given, but there is no row of 'Transform:' codes.")
        if units is not None:
            raise DataError("fred_codes=True cannot go with by=.")
        notes += code_notes(frame.to_numpy(), list(frame.columns))
        frame, more["transform"] = apply_codes(frame, table.codes)
        notes.append(codes_note(list(frame.columns), table.codes))
    elif table.codes is not None:
        notes.append(CODES_UNUSED)
    frame.attrs = {"notes": notes, **more}
    if dates is None and table.unit == "line" and len(frame) == len(table.lines):
        starts = np.flatnonzero(np.diff(table.lines, prepend=-1) != 1)
        if len(starts) < 100:  # pandas copies attrs in every operation
            frame.attrs["lines"] = [[int(row), int(table.lines[row])] for row in starts]
    return frame


def _take(table: RawTable, by: str) -> pd.Series:
    """Remove the column of units from the table, and give it by line."""
    name = match_columns([by], list(dict.fromkeys(filter(None, table.names))), "by")[0]
    texts = [text.removesuffix(".0") for text in as_texts(table.take(name))]
    # Merged cells name a unit in its first row alone.
    return pd.Series(texts, table.lines, name=name).replace("", None).ffill()


def _values(
    table: RawTable, dates: pd.Index | None, options: Options, units: pd.Series | None
) -> pd.DataFrame:
    """The numbers, by date. Rows that belong to ``units`` stay stacked."""
    is_bare = dates is None and options.date is None
    count = time_count(table, None if units is None else units[table.lines]) if is_bare else None
    times = count if dates is None else dates.rename("date")
    is_long = units is None and times is not None and not times.is_unique
    if is_long and (keys := series_keys(table, times)):
        return side_by_side(table, times, keys, options)
    if is_bare and units is None:
        check_order(table, count)
    elif count is not None and units is not None:
        order_units(table, count, units)
    words = {
        name: column.array
        for name, column in zip(table.names, table.columns, strict=True)
        if options.categories and not options.fred_codes and name and is_text(column)
        if categories.holds_categories(column)
    }
    if options.columns is not None:
        apart = {name.lower() for name in (*words, str(options.by))}
        columns = [name for name in options.columns if name.lower() not in apart]
        options = dataclasses.replace(options, columns=columns)
    for name in words:
        table.take(name)
    index = pd.RangeIndex(len(table.lines)) if dates is None else times
    frame = pd.DataFrame(number_columns(table, dates, options) | words, index)
    frame.attrs = {"categories": list(words)} if words else {}
    return frame


def _refuse_sideways(frame: pd.DataFrame) -> None:
    if len(frame) < frame.shape[1] and look_like_dates(list(frame.columns)):
        raise DataError(
            f"it has {counted(len(frame), 'row')}, and {frame.shape[1]:,} columns named like dates,"
            f" such as '{frame.columns[-1]}'. Save it with a row for each date; or, if the columns "
            "are variables, give date='none'."
        )
