"""Which rows of one unit a model can use, and where they stand in time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, abridged, counted, listed
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.data.runs.calendar import full_calendar, periods_holding
from causalvar.data.runs.continuity import continuity_notes
from causalvar.data.runs.exclusion import Exclusion
from causalvar.io.dates.gaps import as_trading_days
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
    calendar, places = placed(index, exclusion)
    notes += continuity_notes(calendar)
    return Observed(rows[wanted], places[wanted], calendar)


def placed(
    index: pd.Index, exclusion: Exclusion, empty: pd.Index | None = None
) -> tuple[pd.Index, Array]:
    """A calendar without gaps, and the rows' places in it.

    Raise if it has a date that is absent, unless that is excluded or has an ``empty`` row.
    """
    if has_dates(index) and (days := as_trading_days(index)) is not None:
        index = days
    # Labels that are not dates may skip for other reasons, so they only get a warning.
    if not (has_dates(index) or exclusion.items) or len(full := full_calendar(index)) == len(index):
        return index, np.arange(len(index))
    places = full.get_indexer(index)
    absent = np.setdiff1d(np.arange(len(full)), places)
    absent = absent[~exclusion.covers(full[absent])]
    if empty is not None and len(empty):
        absent = absent[~periods_holding(full[absent], full).isin(periods_holding(empty, full))]
    if len(absent) and not exclusion.missing:
        later = np.searchsorted(places, absent[0])
        first, before, after = (date_label(full[i]) for i in (absent[0], *places[later - 1 :][:2]))
        raise DataError(
            f"there is no row for {first}: the dates skip from {before} to {after}. Add the "
            f"missing rows with their values, end at {before}, start at {after}, or go around them "
            f"with {exclusion.advice(full, absent)}."
        )
    return full, places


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
        raise _lower_frequency(present, holes, names) or _hole(frame, holes, names, exclusion)
    late = _culprits(names, starts == start, "start") if wanted[:start].any() else ""
    early = _culprits(names, ends == stop, "end") if wanted[stop:].any() else ""
    if late or early:
        trimmed = (
            f"The sample is trimmed to {place_of(frame, start)} to {place_of(frame, stop - 1)}, "
            f"where every column has values: {'; '.join(filter(None, [late, early]))}."
        )
        notes.append(Note(trimmed, "trimmed"))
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


def _lower_frequency(present: Array, holes: Array, names: list[str]) -> DataError | None:
    """The fault of a column that has a value every so many rows, where no exclusion would help."""
    for column in np.flatnonzero(holes.any(axis=0)):
        steps, name = np.diff(np.flatnonzero(present[:, column])), names[column]
        if len(steps) > 2 and (step := np.gcd.reduce(steps)) > 1:
            return DataError(
                f"column '{name}' has a value only once in {step} rows, as a quarterly series has "
                "among monthly ones. Leave it out, bring all columns to its frequency, or draw "
                f'the rows between with cv.bvar(data, lags, aggregate={{"{name}": "mean"}}).'
            )
    return None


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
        f"{exclusion.advice(frame.index, np.flatnonzero(holes.any(axis=1)))}.{also} "
        "Or cv.bvar draws the holes, with fill=True."
    )
