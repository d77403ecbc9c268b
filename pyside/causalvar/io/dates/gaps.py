"""Dates that repeat, and days that skip weekends."""

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError
from causalvar.io.dates.frequency import day_numbers, trading_week
from causalvar.io.dates.labels import date_label, has_dates


def refuse_repeats(index: pd.Index, argument: str) -> None:
    """Raise if a date has two rows."""
    if has_dates(index) and not index.is_unique:
        date = date_label(index[index.duplicated()][0])
        raise DataError(
            f"the date {date} is repeated in {argument}. Keep one row for each date; if the table "
            "stacks several countries or series, pick one, put them side by side, or name the "
            "column of units in by=."
        )


def as_trading_days(index: pd.Index) -> pd.DatetimeIndex | None:
    """The dates as times, if they are days that skip weekends."""
    in_days = isinstance(index, pd.PeriodIndex) and index.freqstr == "D"
    if in_days and np.ptp(index.asi8) >= len(index):
        index = pd.DatetimeIndex(index.asi8.astype("datetime64[D]"), name=index.name)
    if not isinstance(index, pd.DatetimeIndex):
        return None
    days = day_numbers(index)
    daily = (days[1:] > days[:-1]).all() and trading_week(days) is not None
    return index if daily else None
