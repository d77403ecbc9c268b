"""The dates that a table should have, between its first row and its last."""

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.errors import DataError
from causalvar.core.types import Array
from causalvar.io.dates.frequency import (
    DAY,
    LONGEST_WEEK,
    day_numbers,
    is_weekly,
    periods,
    trading_week,
)
from causalvar.io.dates.gaps import as_trading_days
from causalvar.io.dates.labels import period_unit
from causalvar.io.rows import with_notes

# The longest run of trading days that passes as holidays; the Chinese new year takes six.
LONGEST_HOLIDAY = 6
_FEWEST_PERIODS = 4


def full_calendar(index: pd.Index) -> pd.Index:
    """Sorted, distinct labels with the absent ones put in. Holidays and nights are not absent."""
    if len(index) < 3 or isinstance(index, pd.RangeIndex):
        return index
    if isinstance(index, pd.PeriodIndex):
        ordinals = _filled(index.asi8, index.freq.n) if np.ptp(np.diff(index.asi8)) else index.asi8
        if len(ordinals) == len(index):
            return index
        return pd.PeriodIndex.from_ordinals(ordinals, freq=index.freq, name=index.name)
    if isinstance(index, pd.DatetimeIndex):
        if is_weekly(index):
            absent = _absent_weeks(index)
        else:
            absent = _absent_times(index) if as_trading_days(index) is None else _absent_days(index)
        return index.union(absent).rename(index.name) if len(absent) else index
    if index.dtype.kind in "iu" and np.diff(labels := index.to_numpy(np.int64)).min() == 1:
        return pd.Index(_filled(labels, 1), name=index.name)
    return index


def at_own_frequency(frame: pd.DataFrame, units: Array | None) -> tuple[pd.DataFrame, Array | None]:
    """Quarterly columns from a table of months, as quarters; and the units of the rows kept."""
    index = frame.index
    if not isinstance(index, pd.PeriodIndex) or not np.isnan(frame.to_numpy()).any():
        return frame, units
    filled = frame.notna().any(axis=1).to_numpy()
    if index.freqstr not in ("M", "Q-DEC") or index[filled].nunique() < _FEWEST_PERIODS:
        return frame, units
    dates = periods(index.asi8[filled], index.freqstr[0]).rename(index.name)
    if dates.freq == index.freq:
        return frame, units
    note = f"The columns have values by {period_unit(dates)} only, so the empty rows were dropped."
    return with_notes(frame[filled].set_axis(dates), [note]), None if units is None else units[
        filled
    ]


def periods_holding(dates: pd.Index, rows: pd.Index) -> pd.PeriodIndex:
    """For each date, the period of the data's kind that holds it: its day, if they have none."""
    if isinstance(dates, pd.PeriodIndex) and dates.dtype == rows.dtype:
        return dates
    if isinstance(dates, pd.PeriodIndex):
        dates = dates.to_timestamp()
    if not isinstance(rows, pd.PeriodIndex):
        return pd.PeriodIndex.from_ordinals(day_numbers(dates).astype(np.int64), freq="D")
    ordinals = dates.tz_localize(None).to_period(rows.freq).asi8
    ordinals = ordinals - (ordinals - rows.asi8[0]) % rows.freq.n
    return pd.PeriodIndex.from_ordinals(ordinals, freq=rows.freq)


def _filled(numbers: np.ndarray, step: int) -> np.ndarray:
    if (np.diff(numbers) % step).any():
        raise DataError("the rows are not evenly spaced in time. Bring them to one frequency.")
    rows = int(numbers[-1] - numbers[0]) // step
    limits.within_limit(rows, limits.ROWS, "the rows from first to last", error=DataError)
    return np.arange(numbers[0], numbers[-1] + 1, step)


def _absent_days(index: pd.DatetimeIndex) -> pd.Index:
    days = day_numbers(index)
    week = trading_week(days)
    assert week is not None
    absent = []
    for row in np.flatnonzero(np.busday_count(days[:-1] + DAY, days[1:], week) > LONGEST_HOLIDAY):
        between = np.arange(days[row] + DAY, days[row + 1])
        absent.append(between[np.is_busday(between, week)])
    times = pd.DatetimeIndex(np.concatenate([days[:0], *absent]).astype("datetime64[s]"))
    return times.as_unit(index.unit).tz_localize(index.tz, nonexistent="shift_forward")


def _absent_weeks(index: pd.DatetimeIndex) -> pd.Index:
    steps = np.diff(day_numbers(index)) / DAY
    absent = (
        pd.date_range(index[row], periods=max(round(steps[row] / 7), 2), freq="7D", unit=index.unit)
        for row in np.flatnonzero(steps > LONGEST_WEEK)
    )
    return index[:0].append([weeks[1:] for weeks in absent])


def _absent_times(index: pd.DatetimeIndex) -> pd.Index:
    steps, overnight = np.diff(index.asi8), np.diff(day_numbers(index)) > 0 * DAY
    usual = int(np.median(steps))
    skips = (steps > usual) & (steps % usual == 0)
    if not overnight.all() and (steps[overnight] != usual).all():
        skips &= ~overnight
    limits.within_limit(int(steps[skips].sum()) // usual, limits.ROWS, "absent rows", "", DataError)
    step = pd.Timedelta(usual, index.unit)
    absent = (
        pd.date_range(index[row], index[row + 1], freq=step, unit=index.unit)[1:-1]
        for row in np.flatnonzero(skips)
    )
    return index[:0].append(list(absent))
