"""Logs, differences and the choice of a period; and how a table's record undoes them."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list, positions
from causalvar.core.dialect import in_dialect
from causalvar.core.errors import DataError, warn
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_frame, long_form
from causalvar.data.runs.calendar import at_own_frequency
from causalvar.data.runs.continuity import continuity_notes
from causalvar.data.runs.exclusion import Exclusion, exclusion_of
from causalvar.data.runs.observed import placed
from causalvar.data.runs.panel import split_units
from causalvar.data.runs.stacking import rows_by_unit
from causalvar.io.codes import code_notes, stacks_units
from causalvar.io.dates.gaps import as_trading_days, refuse_repeats
from causalvar.io.dates.labels import has_dates, rows_between, span
from causalvar.io.fred import CODES_UNUSED
from causalvar.io.rows import notes_of, place_of
from causalvar.io.stages import stages_of, with_stages, written

# The record keeps the levels of so many of the last rows.
_KEPT_ROWS = 20_000
_KEPT_CELLS = 400_000
_KEPT_OF_A_UNIT = 16


def transform(
    data: Data,
    *,
    log: Any = None,
    diff: Any = None,
    start: Any = None,
    end: Any = None,
    by: str | None = None,
    exclude: Any = None,
) -> pd.DataFrame:
    r"""Take logs, then differences, then the rows from ``start`` to ``end``.

    .. math:: 100 \log x_t, \qquad \Delta x_t = x_t - x_{t-1}

    With the factor 100, a change in a log is in percent. The first difference at ``start`` uses
    the row before it; the very first row of the table, or of a unit, has none and is dropped.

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
    by : str, optional
        The column that names the units of a long table; by default the one given to `read`.
        Differences are taken within each unit, and the column stays.
    exclude : date, span, list of these, or "missing", optional
        As in `var`: dates that count as unobserved, and may be absent. Their rows are emptied, and
        so is the difference that follows a gap. Fit the result with ``exclude="missing"``.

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
    if by is None and isinstance(data, pd.DataFrame) and data.attrs.get("by") in data.columns:
        by = data.attrs["by"]
    frame, units = (as_frame(data), None) if by is None else split_units(data, by)
    frame, units = at_own_frequency(frame, units)
    members = {"": np.arange(len(frame))} if units is None else rows_by_unit(frame, units, [])
    logged, differenced = _chosen(log, frame, "log"), _chosen(diff, frame, "diff")
    exclusion = Exclusion(exclusion_of(exclude, frame.index).items, in_panel=len(members) > 1)
    keep = _between(frame.index, start, end, by)
    values = np.where(exclusion.covers(frame.index)[:, None], np.nan, frame.to_numpy())
    previous = np.full(len(frame), -1)
    for unit, rows in members.items() if differenced else ():
        try:
            before = _previous_rows(frame.iloc[rows], keep[rows], exclusion)
        except DataError as fault:
            raise DataError(f"in unit '{unit}', {fault}" if unit else str(fault)) from None
        previous[rows] = np.where(before < 0, -1, rows[before])
    # A log or a difference would hide a code for a missing value from the later checks.
    changed, read = sorted({*logged, *differenced}), keep.copy()
    read[previous[keep & (previous >= 0)]] = True
    doubts = code_notes(values[read][:, changed], frame.columns[changed]) if changed else []
    doubts += _unit_doubts(frame) if differenced and by is None else []
    for column in logged:
        used = read if column in differenced else keep
        if (wrong := used & (values[:, column] <= 0)).any():
            row = int(wrong.argmax())
            unit = "" if units is None else f" of unit '{units[row]}'"
            raise DataError(
                f"log: column '{frame.columns[column]}' is {values[row, column]:g} in "
                f"{place_of(frame, row)}{unit}, and only positive numbers have a log. Leave it as "
                "it is."
            )
        values[:, column] = 100 * np.log(np.where(used, values[:, column], np.nan))
    kept = [rows[keep[rows]] for rows in members.values()]
    done = _stage(frame.columns, values, logged, differenced, kept, previous)
    if differenced:
        with np.errstate(invalid="ignore"):
            changes = values[:, differenced] - values[:, differenced][previous]
        values[:, differenced] = np.where(previous[:, None] >= 0, changes, np.nan)
        keep[[rows[0] for rows in members.values()]] = False
    order = np.flatnonzero(keep)
    # A slice keeps the kind of the index, and its frequency.
    chosen = order if by or not len(order) else slice(order[0], order[-1] + 1)
    result = pd.DataFrame(values[chosen], frame.index[chosen], frame.columns)
    result.attrs = frame.attrs
    if by is not None and units is not None:
        result.insert(0, by, _as_given(data, by, units)[chosen])
        result.attrs["by"] = by
    if doubts or (changed and notes_of(frame)):
        # R hands a note back in its own spelling, and without a code.
        stale = (CODES_UNUSED, in_dialect(CODES_UNUSED))
        result.attrs["notes"] = [*(x for x in notes_of(frame) if x not in stale), *doubts]
    if done:
        result.attrs["transform"] = with_stages(frame.attrs.get("transform"), done)
    return result.copy(deep=False)


def _between(index: pd.Index, start: Any, end: Any, by: str | None) -> Array:
    labels = index if by is None else index.unique().sort_values()
    keep = rows_between(labels, start, end)
    if not keep.any():
        raise DataError(
            f"no row lies between start={start!r} and end={end!r}; the data run {span(labels)}."
        )
    return keep if by is None else np.array(index.isin(labels[keep]))


def _as_given(data: Data, by: str, units: Array) -> Any:
    """The units in the type that they had, so that 7 does not come back as text."""
    table = long_form(data, by) if isinstance(data, pd.DataFrame) else pd.DataFrame()
    return table[by].array if by in table and len(table) == len(units) else units


def _unit_doubts(frame: pd.DataFrame) -> list[str]:
    return [
        warn(
            f"'{name}' seems to name the units of a long table, and the differences run from each "
            f"unit into the next. If it does, give by={name!r}."
        )
        for name, column in frame.items()
        if not has_dates(frame.index) and stacks_units(name, column.to_numpy())
    ]


def _chosen(names: Any, frame: pd.DataFrame, argument: str) -> list[int]:
    if names is None:
        return []
    known = frame.columns.tolist()
    # A column that is itself named "all" can be chosen in a list.
    if list(map(str, as_list(names))) == ["all"] and (isinstance(names, str) or "all" not in known):
        return list(range(len(known)))
    return positions(names, known, argument, DataError)


def _previous_rows(frame: pd.DataFrame, keep: Array, exclusion: Exclusion) -> Array:
    """Each row's predecessor, passing over holidays; -1 if it has none, or a gap lies between."""
    rows, index = np.arange(len(frame)), frame.index
    is_open = ~np.isnan(frame.to_numpy()).all(axis=1) | exclusion.covers(index)
    if has_dates(index) and is_open.any() and as_trading_days(index[is_open]) is not None:
        rows = rows[is_open]
    previous = np.full(len(frame), -1)
    previous[rows[1:]] = rows[:-1]
    used = rows[keep[rows]]
    refuse_repeats(index[used], "the data")
    if len(used) < 2:
        return previous
    calendar, places = placed(index[used], exclusion, empty=index[~is_open])
    previous[used[1:][np.diff(places) != 1]] = -1
    if has_dates(index):
        continuity_notes(calendar)
        # The row before the start is no predecessor if a gap lies between them.
        step, longest = np.diff(index.asi8[[previous[used[0]], used[0]]]), np.diff(index.asi8[used])
        if not 0 < step[0] <= longest[np.diff(places) == 1].max(initial=0):
            previous[used[0]] = -1
    return previous


def _stage(
    names: pd.Index,
    values: Array,
    logged: list[int],
    differenced: list[int],
    kept: list[Array],
    previous: Array,
) -> dict[str, Any]:
    """For a difference, the levels behind it; for a log alone, its values, by which to know it."""
    most = min(_KEPT_ROWS, _KEPT_CELLS // max(len({*logged, *differenced}), 1))
    rows = np.concatenate([each[-max(most // len(kept), _KEPT_OF_A_UNIT) :] for each in kept])
    done: dict[str, Any] = {}
    for column in (column for column in logged if column not in differenced):
        if len(logs := (own := values[np.concatenate(kept), column])[np.isfinite(own)]):
            done[names[column]] = {"log": True, "range": [logs.min(), logs.max()]}
            if len(rows) == len(own):
                done[names[column]]["values"] = written(logs)
    # Each run of levels starts with the one before it, and a blank parts it from the last run.
    rows = rows[previous[rows] >= 0]
    starts = np.flatnonzero(previous[rows] != np.concatenate([[-1], rows[:-1]]))
    heads = np.column_stack([np.full(len(starts), -1), previous[rows[starts]]]).ravel()
    rows = np.insert(rows, np.repeat(starts, 2), heads)[1:]
    for column in differenced:
        levels = written(np.where(rows < 0, np.nan, values[rows, column]))
        done[names[column]] = {"log": column in logged, "levels": levels}
    return done


class Undone(NamedTuple):
    """A column, then its level before each difference; and whether the last is a log.

    ``to_percent`` is what makes that 100 times a log: FRED's logs need 100.
    """

    levels: list[Array]
    logged: bool
    to_percent: float = 1.0


def undone(record: str, name: str, column: Array) -> Undone:
    """What the last rows of a column were before `transform`, by a table's record."""
    levels, logged, to_percent = [column], False, 1.0
    for done in reversed(_done_to(record, name)):
        if logged:
            raise DataError(
                f"'{name}' was transformed before its log was taken, and that cannot be undone. "
                "Take the log first."
            )
        try:
            logged, to_percent = bool(done["log"]), 100.0 if done.get("natural") else 1.0
            if "levels" in done:
                levels.append(_levels_behind(levels[-1], np.asarray(done["levels"], dtype=float)))
            elif not _is_recorded(levels[-1], done):
                raise LookupError
        except (LookupError, TypeError, ValueError):
            raise DataError(
                f"the last values of '{name}' are not those that cv.transform gave, so its work "
                "cannot be undone. Make any other change first, and call cv.transform last."
            ) from None
    return Undone(levels, logged, to_percent)


def _done_to(record: str | None, name: str) -> list[dict[str, Any]]:
    return [each[name] for each in stages_of(record) if isinstance(each.get(name), dict)]


def how_transformed(record: str | None, name: str, column: Array) -> tuple[int, float] | None:
    """A column's number of differences, and the factor that puts its log in percent.

    None if the column is no longer what the record made. A rate of growth counts as a difference.
    """
    try:
        before = undone(record or "", name, column[: np.flatnonzero(column == column)[-1] + 1])
    except DataError:
        return None
    if any(done.get("growth") for done in _done_to(record, name)):
        return len(before.levels), 100.0
    return len(before.levels) - 1, before.to_percent


def _is_recorded(column: Array, done: dict[str, Any]) -> bool:
    """Whether most of a column's values are those recorded, or else within their range."""
    if "values" not in done:
        low, high = done["range"]
        slack = 1e-9 * max(abs(low), abs(high))
        return bool(low - slack <= np.nanmedian(column) <= high + slack)
    known, column = np.sort(np.array(done["values"], dtype=float)), column[np.isfinite(column)]
    slack = 1e-11 * np.nanmax(np.abs(known))
    found = np.searchsorted(known, column - slack) < np.searchsorted(known, column + slack, "right")
    return bool(found.mean() >= 0.5)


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
