"""From what the user passes to a checked Sample."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import choice, whole
from causalvar.core.errors import DataError, abridged, counted, listed
from causalvar.core.types import Array, Data
from causalvar.data.dates.gaps import as_trading_days, continuity_notes, refuse_repeats
from causalvar.data.dates.labels import has_dates, period_unit, span
from causalvar.data.frames import as_floats
from causalvar.data.rows import in_order, notes_of, place_of
from causalvar.data.sample import TRENDS, Sample


def prepare(
    data: Data, *, trend: str = "const", season: Any = None, exog: Data = None, weights: Any = None
) -> tuple[Sample, list[str]]:
    """The sample that a model can use, and notes on what was done to get it."""
    trend = choice(trend, "trend", TRENDS)
    season = None if season is None else whole(season, "season", 2, limits.REGRESSORS)
    given = as_floats(data, "data")
    frame, order = in_order(given)
    notes, names, index = notes_of(frame), frame.columns.tolist(), frame.index
    if not names or not len(index):
        raise DataError(f"the data have no {'rows' if names else 'columns of numbers'}.")
    refuse_repeats(index, "the data")
    values, k = frame.to_numpy(), len(names)
    if exog is not None:
        extra = aligned(exog, given, "exog")
        if both := [name for name in extra.columns if name in names]:
            raise DataError(f"{listed(both)} is both in the data and in exog. Keep it in one.")
        notes += [note for note in notes_of(extra) if note not in notes]
        names += extra.columns.tolist()
        values = np.hstack([values, extra.to_numpy()[slice(None) if order is None else order]])

    rows: slice | Array = slice(None)
    if not np.isfinite(values).all():
        rows, filled = _usable(frame, values, names, k, notes)
        values = values[rows] if filled.all() else values[rows][:, filled]
        names = [name for name, keep in zip(names, filled, strict=True) if keep]
        k = filled[:k].sum()
        index = index[rows]
    limits.within_limit(k, limits.VARIABLES, "variables", "Choose some columns.", DataError)
    if has_dates(index) and (days := as_trading_days(index)) is not None:
        index = days
    notes += continuity_notes(index)
    if season and season > len(index):
        raise DataError(f"season={season} needs more rows than the {len(index)} at hand.")
    if weights is not None:
        weights = _checked_weights(weights, given, order, rows)
    sample = Sample(
        names=tuple(names[:k]),
        values=np.array(values[:, :k], order="C"),
        index=index,
        exog_names=tuple(names[k:]),
        exog=np.array(values[:, k:], order="C"),
        trend=trend,
        season=season,
        weights=weights,
    )
    return sample, notes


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


def _usable(
    frame: pd.DataFrame, values: Array, names: list[str], k: int, notes: list[str]
) -> tuple[slice | Array, Array]:
    """The rows of the common sample and the columns that have values. Adds to ``notes``."""
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise DataError(
            f"column '{names[column]}' is infinite in {place_of(frame, row)}, as after a division "
            "by zero or the log of zero. Mend that value."
        )
    present = ~np.isnan(values)
    filled = present.any(axis=0)
    if not filled[:k].any():
        raise DataError(f"the data have no values: every cell of {listed(names[:k])} is missing.")
    if empty := [name for name, keep in zip(names, filled, strict=True) if not keep]:
        notes.append(f"Left out, having no values: {listed(empty)}.")
    is_open = present[:, :k].any(axis=1)
    if is_open.all() or not has_dates(frame.index) or as_trading_days(frame.index[is_open]) is None:
        is_open[:] = True
    names = [name for name in names if name not in empty]
    present = present[:, filled]
    starts, ends = present.argmax(axis=0), len(present) - present[::-1].argmax(axis=0)
    start, stop = int(starts.max()), int(ends.min())
    if start >= stop:
        raise DataError(
            f"the columns have no rows in common: '{names[ends.argmin()]}' ends in "
            f"{place_of(frame, stop - 1)}, and '{names[starts.argmax()]}' starts in "
            f"{place_of(frame, start)}. Leave one out."
        )
    holes = ~present[start:stop] & is_open[start:stop, None]
    if holes.any():
        raise _hole(frame, holes, names, start)
    if start or stop < len(present):
        late = _culprits(names, starts == start, "start") if start else ""
        early = _culprits(names, ends == stop, "end") if stop < len(present) else ""
        notes.append(
            f"The sample is trimmed to {place_of(frame, start)} to {place_of(frame, stop - 1)}, "
            f"where every column has values: {'; '.join(filter(None, [late, early]))}."
        )
    rows = slice(start, stop) if is_open.all() else start + np.flatnonzero(is_open[start:stop])
    return rows, filled


def _culprits(names: list[str], guilty: Array, verb: str) -> str:
    chosen = [name for name, flag in zip(names, guilty, strict=True) if flag]
    shown = abridged([f"'{name}'" for name in chosen], "column", 5)
    return f"{shown} {verb}{'s' * (len(chosen) == 1)} {'late' if verb == 'start' else 'early'}"


def _hole(frame: pd.DataFrame, holes: Array, names: list[str], start: int) -> DataError:
    row, column = np.argwhere(holes)[0]
    rows = np.flatnonzero(holes[:, column])
    more = f" (and in {counted(len(rows) - 1, 'later row')})" if len(rows) > 1 else ""
    others = [name for name, bad in zip(names, holes.any(axis=0), strict=True) if bad]
    others.remove(names[column])
    also = f" There are gaps in {listed(others[:10])} too." if others else ""
    resume = place_of(frame, min(start + rows[-1] + 1, len(frame) - 1))
    return DataError(
        f"column '{names[column]}' has no value in {place_of(frame, start + row)}{more}, and a "
        f"model needs an unbroken sample. Fill the gap, start at {resume}, or leave the column "
        f"out.{also}"
    )


def _checked_weights(
    weights: Any, given: pd.DataFrame, order: Array | None, rows: slice | Array
) -> Array:
    table = aligned(weights, given, "weights")
    if table.shape[1] != 1:
        raise DataError(f"weights must be one column, not {table.shape[1]}.")
    table = (table if order is None else table.iloc[order]).iloc[rows]
    values = np.array(table.iloc[:, 0])
    if (wrong := ~(np.isfinite(values) & (values > 0))).any():
        row = int(wrong.argmax())
        raise DataError(
            f"weights must be positive and finite, but the weight in {place_of(table, row)} is "
            f"{values[row]:g}."
        )
    return values
