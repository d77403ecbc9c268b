"""Whether each row follows the one before it, as a lag assumes."""

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, counted
from causalvar.io.dates.counts import label_notes
from causalvar.io.dates.frequency import DAY, LONGEST_WEEK, day_numbers, is_weekly, trading_week
from causalvar.io.dates.labels import date_label, has_dates

# The longest run of trading days that passes as holidays; the Chinese new year takes six.
LONGEST_HOLIDAY = 6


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
    in_days = isinstance(index, pd.PeriodIndex) and index.freq.name == "D" and index.freq.n == 1
    if in_days and np.ptp(index.asi8) >= len(index):
        index = pd.DatetimeIndex(index.asi8.astype("datetime64[D]"), name=index.name)
    if not isinstance(index, pd.DatetimeIndex):
        return None
    days = day_numbers(index)
    daily = (days[1:] > days[:-1]).all() and trading_week(days) is not None
    return index if daily else None


def continuity_notes(index: pd.Index) -> list[str]:
    """Raise if sorted, distinct dates skip one. Holidays and nights only get a note."""
    if len(index) < 2:
        return []
    if isinstance(index, pd.PeriodIndex):
        ordinals, step = index.asi8, index.freq.n
        if ordinals[-1] - ordinals[0] != step * (len(index) - 1):
            steps = np.diff(ordinals)
            row = int(np.argmax(steps != step))
            if np.ptp(steps):
                raise _gap(index, row, f"there is no row for {date_label(index[row] + 1)}: ")
        return []
    if not isinstance(index, pd.DatetimeIndex):
        return label_notes(index)
    if is_weekly(index):
        return _week_notes(index)
    return _clock_notes(index) if as_trading_days(index) is None else _holiday_notes(index)


def _gap(index: pd.Index, row: int, lead: str) -> DataError:
    before, after = date_label(index[row]), date_label(index[row + 1])
    return DataError(
        f"{lead}the dates skip from {before} to {after}, and a model needs an unbroken sample. "
        f"Add the missing rows, end at {before}, or start at {after}."
    )


def _holiday_notes(index: pd.DatetimeIndex) -> list[str]:
    days = day_numbers(index)
    week = trading_week(days)
    assert week is not None
    skipped = np.busday_count(days[:-1] + DAY, days[1:], week)
    if skipped.max() > LONGEST_HOLIDAY:
        row = int(np.argmax(skipped > LONGEST_HOLIDAY))
        raise _gap(index, row, f"{skipped[row]} trading days are missing, too many for a holiday: ")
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
    raise _gap(index, int(np.argmax(steps * breaks)), "the rows are not evenly spaced: ")


def _week_notes(index: pd.DatetimeIndex) -> list[str]:
    steps = np.diff(day_numbers(index)) / DAY
    if steps.max() > LONGEST_WEEK:
        raise _gap(index, int(np.argmax(steps > LONGEST_WEEK)), "a week is missing: ")
    if not (odd := np.flatnonzero(steps != 7)).size:
        return []
    return [
        f"The rows are weeks, of which {len(odd):,} are not seven days long, as where each year "
        f"starts its own; the first is that of {date_label(index[odd[0]])}."
    ]
