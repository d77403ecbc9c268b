"""From what the user passes to a checked Sample."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import choice, whole
from causalvar.core.errors import DataError, listed
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_floats
from causalvar.data.matching import matched_rows
from causalvar.data.runs.calendar import at_own_frequency
from causalvar.data.runs.exclusion import (
    Exclusion,
    as_argument,
    exclusion_of,
    spans_of,
)
from causalvar.data.runs.panel import split_units
from causalvar.data.runs.stacking import exclusion_notes, observed_units, rows_by_unit, stacked
from causalvar.data.sample import TRENDS, Sample
from causalvar.io.codes import doubts
from causalvar.io.dates.frequency import day_numbers, trading_week
from causalvar.io.rows import notes_of, place_of
from causalvar.io.stages import record_of


def prepare(
    data: Data,
    *,
    trend: str = "const",
    season: Any = None,
    exog: Data = None,
    weights: Any = None,
    exclude: Any = None,
    by: str | None = None,
) -> tuple[Sample, list[str]]:
    """The sample that a model can use, and notes on what was done to get it.

    A Sample passes as it is, with this ``trend``.
    """
    trend = choice(trend, "trend", TRENDS)
    if isinstance(data, Sample):
        return dataclasses.replace(data, trend=trend), []
    season = None if season is None else whole(season, "season", 2, limits.REGRESSORS)
    given, units = (as_floats(data, "data"), None) if by is None else split_units(data, by)
    given, units = at_own_frequency(given, units)
    notes, names = notes_of(given), given.columns.tolist()
    if not names or not len(given):
        raise DataError(f"the data have no {'rows' if names else 'columns of numbers'}.")
    members = rows_by_unit(given, units, notes)
    values, k = given.to_numpy(), len(names)
    matched = partial(matched_rows, by=by, units=units, labels=_labels_of(data, given.index))
    if exog is not None:
        extra = matched(exog, given.index, "exog")
        if both := [name for name in extra.columns if name in names]:
            raise DataError(f"{listed(both)} is both in the data and in exog. Keep it in one.")
        notes += [note for note in notes_of(extra) if note not in notes]
        names += extra.columns.tolist()
        values = np.hstack([values, extra.to_numpy()])
    exclusion = exclusion_of(exclude, given.index)
    wanted = ~exclusion.covers(given.index)
    if not wanted.any():
        raise DataError(f"exclude leaves no rows: {listed(exclusion.spans)} covers them all.")
    if np.isnan(values).any():
        values, names, k = _filled_columns(values, names, k, wanted, notes)
    limits.within_limit(k, limits.VARIABLES, "variables", "Choose some columns.", DataError)

    parts = observed_units(given, values, names, k, members, exclusion, notes)
    rows = np.concatenate([members[unit][part.rows] for unit, part in parts.items()])
    if season and season > len(rows):
        raise DataError(f"season={season} needs more rows than the {len(rows)} at hand.")
    if weights is not None:
        table = matched(weights, given.index, "weights")
        notes += [note for note in notes_of(table) if note not in notes]
        weights = _checked_weights(table.iloc[rows], exclusion, len(parts) > 1)
    edge = None
    if len(members) == 1:
        edge = _ragged_edge(
            given.index, values[:, :k], wanted, next(iter(members.values())), rows[-1]
        )
    values = values[rows]
    notes += doubts(values, names, k)
    runs = stacked(parts)
    week = _seasonal_week(runs["index"], season)
    sample = Sample(
        names=tuple(names[:k]),
        values=np.ascontiguousarray(values[:, :k]),
        exog_names=tuple(names[k:]),
        exog=np.ascontiguousarray(values[:, k:]),
        trend=trend,
        season=season,
        weights=weights,
        by=by,
        excluded=exclusion.items,
        transform=record_of(given.attrs.get("transform"), names),
        edge=edge,
        week=week,
        **runs,
    )
    notes += ["The seasons follow the days of the week, across holidays."] if week else []
    return sample, [*notes, *exclusion_notes(exclusion, parts)]


def _labels_of(data: Data, rows: pd.Index) -> pd.Index | None:
    """A table's own row numbers, which a column of dates may have replaced."""
    is_numbered = isinstance(data, pd.DataFrame) and data.index.dtype.kind in "iu"
    return data.index if is_numbered and len(data) == len(rows) else None


def _filled_columns(
    values: Array, names: list[str], k: int, wanted: Array, notes: list[str]
) -> tuple[Array, list[str], int]:
    """Without the columns that have no values."""
    filled = ~np.isnan(values[wanted]).all(axis=0)
    if not filled[:k].any():
        raise DataError(f"the data have no values: every cell of {listed(names[:k])} is missing.")
    if empty := [name for name, keep in zip(names, filled, strict=True) if not keep]:
        notes.append(f"Left out, having no values: {listed(empty)}.")
    return values[:, filled], [name for name in names if name not in empty], int(filled[:k].sum())


def _seasonal_week(index: pd.Index, season: int | None) -> tuple[bool, ...]:
    """The open weekdays, if the seasons are whole weeks of trading days and some were skipped."""
    if not season or not isinstance(index, pd.DatetimeIndex):
        return ()
    days = np.unique(day_numbers(index))
    week = trading_week(days) if len(days) == index.nunique() else None
    if week is None or season % sum(week):
        return ()
    skips = (np.busday_count(days[:-1], days[1:], week) != 1).any() or not index.is_unique
    return tuple(week) if skips else ()


def _ragged_edge(
    index: pd.Index, values: Array, wanted: Array, order: Array, last: int
) -> Array | None:
    """What is known of the rows that follow the sample's ``last``, period by period."""
    if order[-1] == last:
        return None
    later = order[np.flatnonzero(order == last)[0] + 1 :]
    if isinstance(index, pd.PeriodIndex):
        later = later[
            (index.asi8[later] - index.asi8[last]) // index.freq.n == np.arange(len(later)) + 1
        ]
    edge = np.where(wanted[later, None], values[later], np.nan)
    known = np.flatnonzero(~np.isnan(edge).all(axis=1))
    return edge[: known[-1] + 1] if len(known) else None


def _checked_weights(table: pd.DataFrame, exclusion: Exclusion, in_panel: bool) -> Array:
    if table.shape[1] != 1:
        raise DataError(f"weights must be one column, not {table.shape[1]}.")
    values = np.array(table.iloc[:, 0])
    if (wrong := ~(np.isfinite(values) & (values > 0))).any():
        row, unused = int(wrong.argmax()), np.flatnonzero(wrong & ~(np.abs(values) > 0))
        spans = [*exclusion.items, *spans_of(table.index, unused)]
        way_out = f" To leave rows out, give {as_argument(spans)}." if len(unused) else ""
        if way_out and in_panel:
            missing = as_argument([*exclusion.items, "missing"])
            way_out = f" To leave a unit's rows out, drop them from the data and give {missing}."
        raise DataError(
            f"weights must be positive and finite, but the weight in {place_of(table, row)} is "
            f"{values[row]:g}.{way_out}"
        )
    return values
