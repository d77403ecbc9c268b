"""The one rule for matching a second table to the data's rows.

By date, if both have dates; else by label; and by position only when there is neither.
"""

import numpy as np
import pandas as pd

from causalvar.core.dialect import first_row
from causalvar.core.errors import DataError, counted, warn
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_floats
from causalvar.data.runs.calendar import periods_holding
from causalvar.data.runs.panel import names_units, split_units
from causalvar.io.dates.frequency import is_intraday
from causalvar.io.dates.gaps import refuse_repeats
from causalvar.io.dates.labels import has_dates, period_unit, span
from causalvar.io.dates.regular import SERIES_TIME
from causalvar.io.rows import with_notes


def matched_rows(
    table: Data,
    rows: pd.Index,
    argument: str,
    *,
    by: str | None = None,
    units: Array | None = None,
    labels: pd.Index | None = None,
) -> pd.DataFrame:
    """A table as floats, with one row for each of ``rows``: NaN where it has none.

    In a panel, ``units`` has each row's unit. A table with the column ``by`` is matched within
    each unit; another is common to all units, or has the very same rows. ``labels`` are
    those that the rows had before a column dated them. Notes are in ``attrs``.
    """
    notes: list[str] = []
    if by is None or units is None or not names_units(table, by):
        other = as_floats(table, argument)
        if units is not None and other.index.equals(rows):
            return other
        is_timed = has_dates(other.index) or other.index.name in (SERIES_TIME, rows.name or "")
        wanted = rows if labels is None or is_timed else labels
        places = _places(other.index, wanted, argument, notes, _has_labels(table))
    else:
        other, own = split_units(table, by, argument)
        places = _places_by_unit(other.index, own, rows, units, argument, notes)
    values = np.vstack([other.to_numpy(), np.full(other.shape[1], np.nan)])[places]
    matched = pd.DataFrame(values, rows, other.columns)
    matched.attrs = other.attrs
    return with_notes(matched, notes[:1])


def _has_labels(table: Data) -> bool:
    return isinstance(table, pd.DataFrame | pd.Series)


def _places_by_unit(
    own: pd.Index, own_units: Array, rows: pd.Index, units: Array, argument: str, notes: list[str]
) -> Array:
    theirs, ours = (pd.Series(each).groupby(each).indices for each in (own_units, units))
    if not theirs.keys() & ours.keys():
        raise DataError(
            f"{argument} has no rows for any of the data's units, such as '{units[0]}'. "
            "Spell the units alike in both."
        )
    if has_dates(own) and has_dates(rows):
        own_keys, keys = on_one_calendar(own, rows, argument)
        pairs = pd.MultiIndex.from_arrays([own_units, own_keys])
        refuse_repeats(own[pairs.duplicated(keep=False)], f"a unit of {argument}")
        return pairs.get_indexer(pd.MultiIndex.from_arrays([units, keys]))
    places = np.full(len(rows), -1)
    for unit in (unit for unit in ours if unit in theirs):
        # Unnamed numbers count the rows of the whole table, and not time within a unit.
        labelled = own.name is not None or bool(rows[ours[unit]].isin(own[theirs[unit]]).all())
        named = f"{argument} of unit '{unit}'"
        found = _places(own[theirs[unit]], rows[ours[unit]], named, notes, labelled)
        places[ours[unit]] = np.where(found < 0, -1, theirs[unit][found])
    return places


def _places(
    own: pd.Index, rows: pd.Index, argument: str, notes: list[str], labelled: bool
) -> Array:
    """Where each of ``rows`` stands among a table's ``own``; -1 if nowhere."""
    if has_dates(own) and has_dates(rows):
        refuse_repeats(own, argument)
        own_keys, keys = on_one_calendar(own, rows, argument)
        if ((places := own_keys.get_indexer(keys)) < 0).all():
            raise DataError(
                f"{argument} runs {span(own.sort_values())}, and has none of the data's dates, "
                f"{span(rows.sort_values())}."
            )
        return places
    if has_dates(own) and not own.is_monotonic_increasing:
        raise DataError(f"{argument} is not in order of time, and the data have no dates to match.")
    if labelled and not has_dates(own) and not has_dates(rows) and own.nlevels == rows.nlevels:
        if (places := _by_label(own, rows, argument, notes)) is not None:
            return places
    elif labelled and own.dtype.kind in "iu" and own.is_unique and not own.is_monotonic_increasing:
        notes.append(_doubt(f"The row labels of {argument} are out of order", "position"))
    if len(own) != len(rows):
        raise DataError(
            f"{argument} has {counted(len(own), 'row')} and the data have {len(rows):,}. Give "
            "one row for each row of the data, or give both tables dates."
        )
    return np.arange(len(rows))


def only_counts(labels: pd.Index) -> bool:
    """Whether rows are merely counted, which says nothing of where they lie in a longer table."""
    counts = (pd.RangeIndex(first, first + len(labels)) for first in {0, first_row()})
    return labels.name is None and any(map(labels.equals, counts))


def _by_label(own: pd.Index, rows: pd.Index, argument: str, notes: list[str]) -> Array | None:
    """The places by label; None if the labels do not tell."""
    # A count of rows is no count of time within a panel's units.
    if not own.is_unique or (only_counts(own) and (only_counts(rows) or not rows.is_unique)):
        return None
    places = own.get_indexer(rows)
    if (places >= 0).all():
        return places
    if only_counts(own) or (places < 0).all():
        return None
    if len(own) != len(rows) or (own.name is not None and own.name == rows.name):
        return places
    # As many rows under other labels: a lag, or a slice of which only one side kept its labels.
    by_label = not only_counts(rows) or own.name == SERIES_TIME
    differ = f"The rows of {argument} are labelled {span(own)}, and the data's {span(rows)}"
    notes.append(_doubt(differ, "label" if by_label else "position"))
    return places if by_label else None


def _doubt(cause: str, rule: str) -> str:
    return warn(f"{cause}. They were matched by {rule}. To be sure, give both the same labels.")


def on_one_calendar(own: pd.Index, rows: pd.Index, argument: str) -> tuple[pd.Index, pd.Index]:
    """Keys that are equal where dates are. Unless the data are intraday, a stamp means its day."""
    if isinstance(own, pd.PeriodIndex) and own.dtype == rows.dtype:
        return own, rows
    if is_intraday(rows) and isinstance(own, pd.DatetimeIndex):
        if (own.tz is None) != (rows.tz is None):
            own, rows = own.tz_localize(None), rows.tz_localize(None)
            refuse_repeats(own, f"{argument}, by the clock,")
        return own, rows
    if isinstance(own, pd.DatetimeIndex) or own.freqstr == "D":
        keys = periods_holding(own, rows)
        if keys.nunique() == own.nunique() and not is_intraday(rows):
            return keys, periods_holding(rows, rows)
    theirs, ours = _calendar_name(own, rows), _calendar_name(rows, own)
    raise DataError(
        f"{argument} is dated in {theirs}, {span(own)}, and the data in {ours}, "
        f"{span(rows)}. Bring them to one frequency and one calendar."
    )


def _calendar_name(dates: pd.Index, other: pd.Index) -> str:
    unit = "times of day" if is_intraday(dates) else period_unit(dates)
    if not isinstance(dates, pd.PeriodIndex) or unit != period_unit(other):
        return unit
    is_fiscal = unit in ("quarters", "years") and not dates.freqstr.endswith("DEC")
    return f"{'fiscal ' if is_fiscal else ''}{unit} ({dates.freqstr})"
