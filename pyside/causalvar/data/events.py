"""An instrument of dated events, added up over the periods of the data."""

import numpy as np
import pandas as pd

from causalvar.core.errors import counted
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_floats
from causalvar.data.runs.calendar import periods_holding
from causalvar.data.runs.panel import split_units
from causalvar.io.dates.frequency import as_written, is_intraday
from causalvar.io.dates.gaps import refuse_repeats
from causalvar.io.dates.labels import period_unit


def by_period(
    given: Data,
    table: pd.DataFrame,
    units: Array | None,
    rows: pd.Index,
    by: str | None,
    zero: bool,
) -> tuple[pd.DataFrame, Array | None, list[str]]:
    """What was ``given``, and read as ``table``, on the calendar of ``rows``; its units; notes.

    With ``zero``, each period from the first event to the last has a value.
    """
    on_calendar = isinstance(rows, pd.PeriodIndex) and table.index.dtype == rows.dtype
    events = table if on_calendar else _events(given, table, by)
    if events is None or is_intraday(rows) or (on_calendar and not zero):
        return table, units, []
    owners = np.zeros(len(events), dtype=int) if units is None else units
    stamps = pd.MultiIndex.from_arrays([owners, events.index])
    refuse_repeats(events.index[stamps.duplicated(keep=False)], "instrument")
    periods, wanted = periods_holding(events.index, rows), periods_holding(rows, rows)
    sums = events.set_axis(periods).groupby([owners, periods]).sum(min_count=1)
    known = periods[events.notna().any(axis=1)]
    if known.empty:
        return table, units, []
    whole = pd.period_range(known.min(), known.max())
    unit, notes = period_unit(rows), []
    if len(sums) < len(events) or (wanted.freqstr != "D" and not on_calendar):
        notes.append(f"The instrument's {counted(len(known), 'event')} were added up over {unit}.")
    inside = known[(known > wanted.min()) & (known < wanted.max())]
    if wanted.freqstr == "D" and len(lost := inside[~inside.isin(wanted)]):
        notes.append(
            f"Not used, as the data have no row for that day: {counted(len(lost), 'date')} of the "
            f"instrument, the first on {lost.min()}."
        )
    if not zero and wanted[wanted.isin(whole)].difference(known).size:
        notes.append(
            f"The instrument counts as missing in {unit} without an event. If nothing happened "
            'then, give no_event="zero".'
        )
    if zero:
        sums = sums.reindex(pd.MultiIndex.from_product([pd.unique(owners), whole])).fillna(0.0)
        notes.append(f"The instrument is 0 in {unit} without an event, from its first to its last.")
    return (
        sums.droplevel(0),
        None if by is None else sums.index.get_level_values(0).to_numpy(),
        notes,
    )


def _events(given: Data, table: pd.DataFrame, by: str | None) -> pd.DataFrame | None:
    """The table under the days that it names; None if it names whole periods."""
    if isinstance(table.index, pd.PeriodIndex) and table.index.freqstr != "D":
        with as_written():
            table = split_units(given, by)[0] if by else as_floats(given, "instrument")
    dates = table.index
    if isinstance(dates, pd.PeriodIndex) and dates.freq.n > 1 and dates.freq.rule_code[0] == "W":
        return table.set_axis(dates.asfreq(dates.freq.base).asfreq("D", "end"))
    if not isinstance(dates, pd.DatetimeIndex):
        return table if dates.dtype == "period[D]" else None
    # The same day of each month, or its last, stands for the month.
    marks_months = len(dates) > 2 and (dates.is_month_end.all() or dates.day.nunique() == 1)
    return None if marks_months else table
