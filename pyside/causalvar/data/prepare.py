"""From what the user passes to a checked Sample."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import choice, whole
from causalvar.core.errors import DataError, counted, listed
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_floats
from causalvar.data.runs.exclusion import (
    Exclusion,
    as_argument,
    exclusion_of,
    spans_of,
)
from causalvar.data.runs.panel import names_units, split_units
from causalvar.data.runs.stacking import exclusion_notes, observed_units, rows_by_unit, stacked
from causalvar.data.sample import TRENDS, Sample
from causalvar.io.codes import doubts
from causalvar.io.dates.frequency import day_numbers, trading_week
from causalvar.io.dates.gaps import refuse_repeats
from causalvar.io.dates.labels import has_dates, period_unit, span
from causalvar.io.rows import notes_of, place_of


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
    notes, names = notes_of(given), given.columns.tolist()
    if not names or not len(given):
        raise DataError(f"the data have no {'rows' if names else 'columns of numbers'}.")
    members = rows_by_unit(given, units, notes)
    values, k = given.to_numpy(), len(names)
    if exog is not None:
        extra = aligned_by_unit(exog, given, "exog", by, units)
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
        table = aligned_by_unit(weights, given, "weights", by, units)
        weights = _checked_weights(table.iloc[rows], exclusion)
    edge = None
    if len(members) == 1:
        edge = _ragged_edge(
            given.index, values[:, :k], wanted, next(iter(members.values())), rows[-1]
        )
    values, transform = values[rows], given.attrs.get("transform")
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
        transform=transform if isinstance(transform, str) else None,
        edge=edge,
        week=week,
        **runs,
    )
    notes += ["The seasons follow the days of the week, across holidays."] if week else []
    return sample, [*notes, *exclusion_notes(exclusion, parts)]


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


def aligned_by_unit(
    table: Data, to: pd.DataFrame, argument: str, by: str | None, units: Array | None
) -> pd.DataFrame:
    """As :func:`aligned`, where the rows of ``to`` belong to ``units``.

    A table that has the column ``by`` is matched within each unit. Another is common to all
    units if it has distinct dates, and else has the rows of ``to``.
    """
    if by is None or units is None:
        return aligned(table, to, argument)
    if not names_units(table, by):
        other = as_floats(table, argument)
        if other.index.equals(to.index):
            return other
        return aligned(table, to, argument)
    other, own = split_units(table, by, argument)
    values = np.empty((len(to), other.shape[1]))
    for unit in pd.unique(units):
        if not (own == unit).any():
            raise DataError(f"{argument} has no rows for unit '{unit}'.")
        named = f"{argument} of unit '{unit}'"
        values[units == unit] = aligned(other[own == unit], to[units == unit], named)
    matched = pd.DataFrame(values, to.index, other.columns)
    matched.attrs = other.attrs
    return matched


def aligned(table: Data, to: pd.DataFrame, argument: str) -> pd.DataFrame:
    """A second table with one row for each of ``to``: by date if both have dates, else in order.

    A date that it lacks gives a row of NaN.
    """
    other, index = as_floats(table, argument), to.index
    if has_dates(index) and has_dates(other.index):
        refuse_repeats(other.index, argument)
        own, wanted = other.index, index
        if own.dtype != wanted.dtype:
            own, wanted = _on_one_calendar(own, wanted, argument)
        if not wanted.isin(own).any():
            raise DataError(
                f"{argument} runs {span(own.sort_values())}, and has none of the data's dates, "
                f"{span(index.sort_values())}."
            )
        return other.set_axis(own).reindex(wanted).set_axis(index)
    if has_dates(other.index) and not other.index.is_monotonic_increasing:
        raise DataError(f"{argument} is not in order of time, and the data have no dates to match.")
    # Rows merely counted from 0 say nothing of which part of a longer table they match.
    labelled = isinstance(table, pd.DataFrame | pd.Series) and not has_dates(index)
    labelled = labelled and other.index.is_unique and not index.equals(pd.RangeIndex(len(index)))
    if labelled and index.nlevels == other.index.nlevels and index.isin(other.index).all():
        return other.reindex(index)
    if len(other) != len(index):
        raise DataError(
            f"{argument} has {counted(len(other), 'row')} and the data have {len(index):,}. Give "
            "one row for each row of the data, or give both tables dates."
        )
    return other.set_axis(index)


def _on_one_calendar(own: pd.Index, wanted: pd.Index, argument: str) -> tuple[pd.Index, pd.Index]:
    units = period_unit(own), period_unit(wanted)
    if set(units) <= {"days", "trading days"}:
        return tuple(
            each.tz_localize(None).to_period("D") if isinstance(each, pd.DatetimeIndex) else each
            for each in (own, wanted)
        )
    if isinstance(own, pd.DatetimeIndex) and isinstance(wanted, pd.DatetimeIndex):
        if (own.tz is None) == (wanted.tz is None):
            return own, wanted
        return own.tz_localize(None), wanted.tz_localize(None)
    raise DataError(
        f"{argument} is dated in {units[0]}, {span(own)}, and the data in {units[1]}, "
        f"{span(wanted)}. Bring them to one frequency."
    )


def _checked_weights(table: pd.DataFrame, exclusion: Exclusion) -> Array:
    if table.shape[1] != 1:
        raise DataError(f"weights must be one column, not {table.shape[1]}.")
    values = np.array(table.iloc[:, 0])
    if (wrong := ~(np.isfinite(values) & (values > 0))).any():
        row, unused = int(wrong.argmax()), np.flatnonzero(wrong & ~(np.abs(values) > 0))
        spans = [*exclusion.items, *spans_of(table.index, unused)]
        way_out = f" To leave rows out, give {as_argument(spans)}." if len(unused) else ""
        raise DataError(
            f"weights must be positive and finite, but the weight in {place_of(table, row)} is "
            f"{values[row]:g}.{way_out}"
        )
    return values
