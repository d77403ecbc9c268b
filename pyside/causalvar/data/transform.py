"""Logs, differences and the choice of a period; and the record by which they are undone.

The record is ``attrs["transform"]``: JSON text, which pandas passes on at no cost and R can hold.
It lists, for each call of `transform`, what was done to each column. A table may have been cut or
changed since, so rows are found in it by their values.
"""

import json
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list, positions
from causalvar.core.errors import DataError
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_frame
from causalvar.io.codes import code_notes
from causalvar.io.dates.gaps import as_trading_days, continuity_notes, refuse_repeats
from causalvar.io.dates.labels import has_dates, rows_between, span
from causalvar.io.rows import notes_of, place_of

# The record keeps the levels of so many of the last rows.
_KEPT_ROWS = 20_000
_KEPT_CELLS = 400_000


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
        The same columns, under the same names. The table carries what was done to it, so that
        `forecast` can undo it.

    See Also
    --------
    read, unit_roots, forecast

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
    # A log or a difference would hide a code for a missing value from the later checks.
    changed, read = sorted({*logged, *differenced}), keep.copy()
    read[previous[keep & (previous >= 0)]] = True
    doubts = code_notes(values[read][:, changed], frame.columns[changed]) if changed else []
    for column in logged:
        used = read if column in differenced else keep
        if (wrong := used & (values[:, column] <= 0)).any():
            row = int(wrong.argmax())
            raise DataError(
                f"log: column '{frame.columns[column]}' is {values[row, column]:g} in "
                f"{place_of(frame, row)}, and only positive numbers have a log. Leave it as it is."
            )
        values[:, column] = 100 * np.log(np.where(used, values[:, column], np.nan))
    done = _record(frame.columns, values, logged, differenced, keep, previous)
    if differenced:
        with np.errstate(invalid="ignore"):
            changes = values[:, differenced] - values[:, differenced][previous]
        values[:, differenced] = np.where(previous[:, None] >= 0, changes, np.nan)
        keep[0] = False
    kept = np.flatnonzero(keep)
    rows = slice(kept[0], kept[-1] + 1) if len(kept) else slice(0)
    result = pd.DataFrame(values[rows], frame.index[rows], frame.columns)
    result.attrs = frame.attrs
    if doubts:
        result.attrs["notes"] = [*notes_of(frame), *doubts]
    if done:
        result.attrs["transform"] = json.dumps([*_stages(frame.attrs.get("transform")), done])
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


def _record(
    names: pd.Index,
    values: Array,
    logged: list[int],
    differenced: list[int],
    keep: Array,
    previous: Array,
) -> dict[str, Any]:
    """For a difference, the levels behind it; for a log alone, its range, by which to know it."""
    rows = np.flatnonzero(keep & (previous >= 0))
    rows = rows[-min(_KEPT_ROWS, _KEPT_CELLS // max(len(differenced), 1)) :]
    rows = np.concatenate([previous[rows[:1]], rows])
    done: dict[str, Any] = {}
    for column in differenced:
        levels = [each if np.isfinite(each) else None for each in values[rows, column].tolist()]
        done[names[column]] = {"log": column in logged, "levels": levels}
    for column in (column for column in logged if column not in differenced):
        if len(logs := values[keep & np.isfinite(values[:, column]), column]):
            done[names[column]] = {"log": True, "range": [logs.min(), logs.max()]}
    return done


def _stages(record: Any) -> list[Any]:
    try:
        stages = json.loads(record)
    except (TypeError, ValueError, RecursionError):
        return []
    return stages if isinstance(stages, list) else []


class Undone(NamedTuple):
    """A column, then its level before each difference; and whether the last is 100 times a log."""

    levels: list[Array]
    logged: bool


def undone(record: str, name: str, column: Array) -> Undone:
    """What the last rows of a column were before `transform`, by a table's record."""
    levels, logged = [column], False
    for stage in reversed(_stages(record)):
        if not isinstance(stage, dict) or name not in stage:
            continue
        if logged:
            raise DataError(
                f"'{name}' was transformed before its log was taken, and that cannot be undone. "
                "Take the log first."
            )
        try:
            done, logged = stage[name], bool(stage[name]["log"])
            if "levels" in done:
                levels.append(_levels_behind(levels[-1], np.array(done["levels"], dtype=float)))
            elif not _is_within(levels[-1], *done["range"]):
                raise LookupError
        except (LookupError, TypeError, ValueError):
            raise DataError(
                f"the last values of '{name}' are not those that cv.transform gave, so its work "
                "cannot be undone. Make any other change first, and call cv.transform last."
            ) from None
    return Undone(levels, logged)


def _is_within(column: Array, low: float, high: float) -> bool:
    slack = 1e-9 * max(abs(low), abs(high))
    return bool(low - slack <= np.nanmedian(column) <= high + slack)


def _levels_behind(changes: Array, levels: Array) -> Array:
    """The levels that end where theirs match these changes longest; NaN before they begin."""
    steps, slack = np.diff(levels), 1e-11 * np.nanmax(np.abs(levels))
    ends = np.flatnonzero(np.abs(steps - changes[-1]) <= slack)
    for back in range(1, len(changes)):
        differ = (ends >= back) & (
            np.abs(steps[np.maximum(ends - back, 0)] - changes[-1 - back]) > slack
        )
        # The last few rows must match, since one alone may do so by chance.
        if back > 2 and (len(ends) <= 1 or differ.all()):
            break
        ends = ends[~differ]
    found = levels[: ends[-1] + 2][-len(changes) :]
    return np.concatenate([np.full(len(changes) - len(found), np.nan), found])
