"""Which rows of one unit a model can use, and where they stand in time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, abridged, counted, listed
from causalvar.core.types import Array
from causalvar.data.runs.calendar import full_calendar
from causalvar.data.runs.exclusion import MISSING, Exclusion, as_argument
from causalvar.io.dates.gaps import as_trading_days, continuity_notes
from causalvar.io.dates.labels import date_label, has_dates
from causalvar.io.rows import place_of


@dataclass(frozen=True)
class Observed:
    """The usable ``rows`` of a table, and their ``places`` in a ``calendar`` without gaps."""

    rows: Array
    places: Array
    calendar: pd.Index


def observed(
    frame: pd.DataFrame,
    values: Array,
    names: list[str],
    k: int,
    exclusion: Exclusion,
    notes: list[str],
) -> Observed:
    """The rows that have every value and are not excluded. Adds to ``notes``.

    ``frame`` has their labels, oldest first. The first ``k`` columns of ``values`` are variables.
    """
    wanted = ~exclusion.covers(frame.index)
    rows, index = np.arange(len(values)), frame.index
    if not (wanted.all() and np.isfinite(values).all()):
        rows, wanted = _common_sample(frame, values, names, k, wanted, exclusion, notes)
        index = index[rows[0] : rows[-1] + 1] if np.ptp(rows) < len(rows) else index[rows]
    if has_dates(index) and (days := as_trading_days(index)) is not None:
        index = days
    calendar, places = index, np.arange(len(index))
    # Labels that are not dates may skip for other reasons, so they only get a warning.
    if (has_dates(index) or exclusion.items) and len(full := full_calendar(index)) > len(index):
        calendar, places = full, full.get_indexer(index)
        _refuse_absent(calendar, places, exclusion)
    notes += continuity_notes(calendar)
    return Observed(rows[wanted], places[wanted], calendar)


def _common_sample(
    frame: pd.DataFrame,
    values: Array,
    names: list[str],
    k: int,
    wanted: Array,
    exclusion: Exclusion,
    notes: list[str],
) -> tuple[Array, Array]:
    """The rows from the first usable one to the last, but for holidays, and which are usable."""
    if (infinite := np.isinf(values) & wanted[:, None]).any():
        row, column = np.argwhere(infinite)[0]
        raise DataError(
            f"column '{names[column]}' is infinite in {place_of(frame, row)}, as after a division "
            "by zero or the log of zero. Mend that value."
        )
    present = ~np.isnan(values) & wanted[:, None]
    is_open = present[:, :k].any(axis=1) | ~wanted
    if is_open.all() or not has_dates(frame.index) or as_trading_days(frame.index[is_open]) is None:
        is_open[:] = True
    starts, ends = present.argmax(axis=0), len(present) - present[::-1].argmax(axis=0)
    start, stop = int(starts.max()), int(ends.min())
    if start >= stop:
        raise DataError(
            f"the columns have no rows in common: '{names[ends.argmin()]}' ends in "
            f"{place_of(frame, stop - 1)}, and '{names[starts.argmax()]}' starts in "
            f"{place_of(frame, start)}. Leave one out."
        )
    holes = ~present & (is_open & wanted)[:, None]
    holes[:start] = holes[stop:] = False
    if holes.any() and not exclusion.missing:
        raise _hole(frame, holes, names, exclusion)
    late = _culprits(names, starts == start, "start") if wanted[:start].any() else ""
    early = _culprits(names, ends == stop, "end") if wanted[stop:].any() else ""
    if late or early:
        notes.append(
            f"The sample is trimmed to {place_of(frame, start)} to {place_of(frame, stop - 1)}, "
            f"where every column has values: {'; '.join(filter(None, [late, early]))}."
        )
    complete = present.all(axis=1)
    if not complete.any():
        raise DataError(f"no row has a value in each of {listed(names[:10])}. Leave one out.")
    first, last = np.flatnonzero(complete)[[0, -1]]
    rows = first + np.flatnonzero(is_open[first : last + 1])
    return rows, complete[rows]


def _culprits(names: list[str], guilty: Array, verb: str) -> str:
    chosen = [name for name, flag in zip(names, guilty, strict=True) if flag]
    shown = abridged([f"'{name}'" for name in chosen], "column", 5)
    return (
        f"{shown} {verb}{'s' if len(chosen) == 1 else ''} {'late' if verb == 'start' else 'early'}"
    )


def _hole(frame: pd.DataFrame, holes: Array, names: list[str], exclusion: Exclusion) -> DataError:
    row, column = np.argwhere(holes)[0]
    rows = np.flatnonzero(holes[:, column])
    more = f" (and in {counted(len(rows) - 1, 'later row')})" if len(rows) > 1 else ""
    others = [name for name, bad in zip(names, holes.any(axis=0), strict=True) if bad]
    others.remove(names[column])
    also = f" There are gaps in {listed(others[:10])} too." if others else ""
    resume = place_of(frame, min(rows[-1] + 1, len(frame) - 1))
    return DataError(
        f"column '{names[column]}' has no value in {place_of(frame, row)}{more}. Fill the gap, "
        f"start at {resume}, leave the column out, or fit around it with "
        f"{_advice(exclusion, frame.index, np.flatnonzero(holes.any(axis=1)))}.{also}"
    )


def _advice(exclusion: Exclusion, index: pd.Index, rows: Array) -> str:
    if has_dates(index):
        return exclusion.advice(index, rows)
    return as_argument([*exclusion.items, MISSING])


def _refuse_absent(calendar: pd.Index, places: Array, exclusion: Exclusion) -> None:
    """Raise if a date has no row, and is not excluded."""
    absent = np.setdiff1d(np.arange(len(calendar)), places)
    absent = absent[~exclusion.covers(calendar[absent])]
    if exclusion.missing or not len(absent):
        return
    later = np.searchsorted(places, absent[0])
    first, before, after = (date_label(calendar[i]) for i in (absent[0], *places[later - 1 :][:2]))
    raise DataError(
        f"there is no row for {first}: the dates skip from {before} to {after}. Add the missing "
        f"rows, end at {before}, start at {after}, or fit around them with "
        f"{_advice(exclusion, calendar, absent)}."
    )
