"""Each unit's usable rows, stacked into the runs of a Sample."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, abridged, listed
from causalvar.core.notes import Note, code_of
from causalvar.core.types import Array
from causalvar.data.runs.exclusion import (
    Exclusion,
    exclusion_note,
    spans_of,
)
from causalvar.data.runs.observed import Observed, observed
from causalvar.data.runs.panel import in_sorted_order
from causalvar.data.sample import layout
from causalvar.io.dates.gaps import refuse_repeats
from causalvar.io.dates.labels import date_label, has_dates
from causalvar.io.dates.naming import is_time_name
from causalvar.io.rows import in_order, notes_of


def rows_by_unit(given: pd.DataFrame, units: Array | None, notes: list[str]) -> dict[str, Array]:
    """Each unit's rows, oldest first. Without units, the one key is empty."""
    if units is None:
        frame, order = in_order(given)
        if order is not None:
            notes.append(Note(notes_of(frame)[-1], "rows_sorted"))
        refuse_repeats(frame.index, "the data")
        return {"": np.arange(len(given)) if order is None else order}
    names = in_sorted_order(pd.unique(units))
    codes = pd.Index(names).get_indexer(units)
    index = given.index
    dated = has_dates(index) or (index.dtype.kind in "iuf" and is_time_name(str(index.name)))
    order = np.lexsort([index.asi8 if has_dates(index) else index, codes] if dated else [codes])
    members = dict(zip(names, np.split(order, np.cumsum(np.bincount(codes))[:-1]), strict=True))
    if (np.diff(order) < 0).any():
        notes.append(Note("The rows have been sorted by unit, and oldest first.", "rows_sorted"))
    for unit, rows in members.items() if dated else ():
        if not (dates := given.index[rows]).is_unique:
            raise DataError(
                f"the date {date_label(dates[dates.duplicated()][0])} is repeated in unit "
                f"'{unit}'. Keep one row for each unit and date."
            )
    return members


def observed_units(
    given: pd.DataFrame,
    values: Array,
    names: list[str],
    k: int,
    members: dict[str, Array],
    exclusion: Exclusion,
    notes: list[str],
) -> dict[str, Observed]:
    """The usable rows of each unit that has some."""
    if len(members) == 1:
        ((unit, rows),) = members.items()
        if not given.index.is_monotonic_increasing or (rows[1:] < rows[:-1]).any():
            given, values = given.iloc[rows], values[rows]
        return {unit: observed(given, values, names, k, exclusion, notes)}
    parts, own_notes, exclusion = {}, [], Exclusion(exclusion.items, in_panel=True)
    usable = ~(np.isnan(values).any(axis=1) | exclusion.covers(given.index))
    for unit, rows in members.items():
        said: list[str] = []
        try:
            if usable[rows].any():
                parts[unit] = observed(given.iloc[rows], values[rows], names, k, exclusion, said)
        except DataError as fault:
            raise DataError(f"in unit '{unit}', {fault}") from None
        own_notes += [Note(f"Unit '{unit}': {note}", code_of(note)) for note in said]
    if not parts:
        raise DataError(f"no row has a value in each of {listed(names[:10])}. Leave one out.")
    if empty := [f"'{unit}'" for unit in members if unit not in parts]:
        notes.append(f"Left out, having no complete row: {abridged(empty, 'unit')}.")
    if len(own_notes) > 3:
        more, codes = len(own_notes) - 2, set(map(code_of, own_notes[2:]))
        code = codes.pop() if len(codes) == 1 else ""
        own_notes[2:] = [Note(f"There are {more} more notes of this kind on units.", code)]
    notes += own_notes
    return parts


def stacked(parts: dict[str, Observed]) -> dict[str, Any]:
    """A Sample's ``index`` and runs."""
    each = list(parts.values())
    if len(each) == 1 and len(each[0].places) == len(each[0].calendar):
        return {"index": each[0].calendar}
    labels = [part.calendar[part.places] for part in each]
    if len({type(dates) for dates in labels if has_dates(dates)}) > 1:
        # A unit too short to have met a weekend is in days, and the others in trading days.
        labels = [d.to_timestamp() if isinstance(d, pd.PeriodIndex) else d for d in labels]
    index, places = labels[0].append(labels[1:]), np.concatenate([part.places for part in each])
    periods = places
    if isinstance(index, pd.PeriodIndex):
        periods = index.asi8 // index.freq.n
    elif has_dates(index) and len(each) > 1:
        calendars = [part.calendar for part in each if part.calendar.dtype == index.dtype]
        periods = index.append(calendars).unique().sort_values().get_indexer(index)
    unit_of = np.repeat(np.arange(len(each)), [len(part.rows) for part in each])
    return {"index": index, **layout(places, periods, unit_of, tuple(parts))}


def exclusion_notes(exclusion: Exclusion, parts: dict[str, Observed]) -> list[str]:
    """The note on what was left out, with the holes that ``missing`` stood for."""
    holes = []
    for unit, part in parts.items() if exclusion.missing else ():
        rows = np.setdiff1d(np.arange(len(part.calendar)), part.places)
        spans = spans_of(part.calendar, rows[~exclusion.covers(part.calendar[rows])])
        holes += [f"{each} in '{unit}'" if len(parts) > 1 else each for each in spans]
    return exclusion_note([*exclusion.spans, *holes])
