"""Whether each row follows the one before it, as a lag assumes."""

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, counted
from causalvar.io.dates.counts import label_notes
from causalvar.io.dates.frequency import DAY, day_numbers, is_weekly, trading_week
from causalvar.io.dates.gaps import as_trading_days
from causalvar.io.dates.labels import date_label


def continuity_notes(index: pd.Index) -> list[str]:
    """Notes on a calendar's holidays, nights and odd weeks. Raise if it is uneven in other ways."""
    if len(index) < 2 or isinstance(index, pd.PeriodIndex):
        return []
    if not isinstance(index, pd.DatetimeIndex):
        return label_notes(index)
    if is_weekly(index):
        return _week_notes(index)
    return _clock_notes(index) if as_trading_days(index) is None else _holiday_notes(index)


def _holiday_notes(index: pd.DatetimeIndex) -> list[str]:
    days = day_numbers(index)
    week = trading_week(days)
    assert week is not None
    skipped = np.busday_count(days[:-1] + DAY, days[1:], week)
    if not skipped.any():
        return []
    first = np.busday_offset(days[np.argmax(skipped > 0)], 1, "backward", week)
    return [
        f"The rows are trading days. Skipped as holidays, having no values: "
        f"{counted(int(skipped.sum()), 'weekday')}, the first on {first}."
    ]


def _clock_notes(index: pd.DatetimeIndex) -> list[str]:
    days = day_numbers(index)
    overnight = days[1:] > days[:-1]
    steps = np.diff(index.tz_localize(None).asi8 if overnight.all() else index.asi8)
    odd = steps != np.median(steps)
    if not odd.any():
        return []
    if not overnight.all() and not (odd & ~overnight).any() and odd[overnight].all():
        return [
            "The rows skip the nights: each day's first row follows the last of the day before."
        ]
    breaks = odd & ~overnight if (odd & ~overnight).any() else odd
    before, after = map(date_label, index[int(np.argmax(steps * breaks)) :][:2])
    raise DataError(
        f"the rows are not evenly spaced: the dates skip from {before} to {after}. Bring them to "
        f"one frequency, end at {before}, or start at {after}."
    )


def _week_notes(index: pd.DatetimeIndex) -> list[str]:
    steps = np.diff(day_numbers(index)) / DAY
    if not (odd := np.flatnonzero(steps != 7)).size:
        return []
    return [
        f"The rows are weeks, of which {len(odd):,} are not seven days long, as where each year "
        f"starts its own; the first is that of {date_label(index[odd[0]])}."
    ]
