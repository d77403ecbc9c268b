"""Logs, differences and the choice of a period."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list, positions
from causalvar.core.errors import DataError
from causalvar.core.types import Array, Data
from causalvar.data.dates.gaps import as_trading_days, continuity_notes, refuse_repeats
from causalvar.data.dates.labels import has_dates, rows_between, span
from causalvar.data.frames import as_frame
from causalvar.data.rows import place_of


def transform(
    data: Data, *, log: Any = None, diff: Any = None, start: Any = None, end: Any = None
) -> pd.DataFrame:
    r"""Take logs, then differences, then the rows from ``start`` to ``end``.

    .. math:: 100 \log x_t, \qquad \Delta x_t = x_t - x_{t-1}

    With the factor 100, a change in a log is in percent. The first difference at ``start`` uses
    the row before it; the table's very first row, which has none, is dropped.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, or path
        One column for each variable.
    log : str or list of str, optional
        The columns to replace by 100 times their natural log, or ``"all"``.
    diff : str or list of str, optional
        The columns to replace by their change from the row before, or ``"all"``.
    start : date, optional
        The first row to keep, in any usual spelling. Without dates, a row's label.
    end : date, optional
        The last row to keep. A year includes all of its quarters or months.

    Returns
    -------
    DataFrame
        The same columns, under the same names.

    Examples
    --------
    >>> import causalvar as cv
    >>> cv.transform(cv.datasets.us_macro(), diff=["gdp", "prices"], start="1984Q1").shape
    (103, 7)
    """
    frame = as_frame(data)
    logged, differenced = _chosen(log, frame, "log"), _chosen(diff, frame, "diff")
    keep = rows_between(frame.index, start, end)
    if not keep.any():
        raise DataError(
            f"no row lies between start={start!r} and end={end!r}; the data run "
            f"{span(frame.index)}."
        )
    values = np.array(frame)
    previous = np.full(len(frame), -1)
    if differenced:
        previous = _previous_rows(frame, keep)
    for column in logged:
        used = keep.copy()
        if column in differenced:
            used[previous[keep & (previous >= 0)]] = True
        if (wrong := used & (values[:, column] <= 0)).any():
            row = int(wrong.argmax())
            raise DataError(
                f"log: column '{frame.columns[column]}' is {values[row, column]:g} in "
                f"{place_of(frame, row)}, and only positive numbers have a log. Leave it as it is."
            )
        values[:, column] = 100 * np.log(np.where(used, values[:, column], np.nan))
    if differenced:
        with np.errstate(invalid="ignore"):
            changes = values[:, differenced] - values[:, differenced][previous]
        values[:, differenced] = np.where(previous[:, None] >= 0, changes, np.nan)
        keep[0] = False
    kept = np.flatnonzero(keep)
    rows = slice(kept[0], kept[-1] + 1) if len(kept) else slice(0)
    result = pd.DataFrame(values[rows], frame.index[rows], frame.columns)
    result.attrs = frame.attrs
    return result.copy(deep=False)


def _chosen(names: Any, frame: pd.DataFrame, argument: str) -> list[int]:
    if names is None:
        return []
    known = frame.columns.tolist()
    # A column that is itself named "all" can be chosen in a list.
    if list(map(str, as_list(names))) == ["all"] and (isinstance(names, str) or "all" not in known):
        return list(range(len(known)))
    return positions(names, known, argument, DataError)


def _previous_rows(frame: pd.DataFrame, keep: Array) -> Array:
    """Each row's predecessor, passing over holidays; -1 if it has none."""
    rows = np.arange(len(frame))
    if not has_dates(frame.index):
        return rows - 1
    is_open = frame.notna().any(axis=1).to_numpy()
    if is_open.any() and as_trading_days(frame.index[is_open]) is not None:
        rows = rows[is_open]
    previous = np.full(len(frame), -1)
    previous[rows[1:]] = rows[:-1]
    used = rows[keep[rows]]
    dates = frame.index[used]
    refuse_repeats(dates, "the data")
    days = as_trading_days(dates)
    continuity_notes(dates if days is None else days)
    if len(used) > 1 and previous[used[0]] >= 0:
        # The row before the start is no predecessor if a gap lies between them.
        ticks = frame.index.asi8
        if not 0 < ticks[used[0]] - ticks[previous[used[0]]] <= np.diff(ticks[used]).max():
            previous[used[0]] = -1
    return previous
