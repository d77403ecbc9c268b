"""The dates that a table should have, between its first row and its last."""

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.errors import DataError
from causalvar.io.dates.frequency import DAY, LONGEST_WEEK, day_numbers, is_weekly, trading_week
from causalvar.io.dates.gaps import LONGEST_HOLIDAY, as_trading_days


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


def _filled(numbers: np.ndarray, step: int) -> np.ndarray:
    if (np.diff(numbers) % step).any():
        return numbers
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
    steps, overnight = np.diff(index.asi8), np.diff(day_numbers(index)) > np.timedelta64(0)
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
