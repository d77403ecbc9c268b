"""Telling the frequency of dates from their spacing."""

import numpy as np
import pandas as pd

from causalvar.core.types import Array

DAY = np.timedelta64(1, "D")
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
# A weekday that holds less than this share of the rows is one on which the market is shut.
_RARE_WEEKDAY = 0.03
# The last of 52 weeks takes up the year's odd days, and a holiday may move a reading.
LONGEST_WEEK = 10


def periods(ordinals: Array, unit: str) -> pd.PeriodIndex:
    """Periods counted from 1970. If all steps are multiples of one, that is the frequency."""
    ordinals = np.asarray(ordinals, dtype=np.int64)
    steps = np.diff(np.unique(ordinals))
    step = int(np.gcd.reduce(steps)) if len(steps) > 1 else 1
    if len(steps) and unit == "M" and step % 3 == 0:
        return periods(ordinals // 3, "Q")
    if len(steps) and unit == "Q" and step % 4 == 0:
        return periods(ordinals // 4, "Y")
    return pd.PeriodIndex.from_ordinals(ordinals, freq=f"{step}{unit}")


def day_numbers(times: pd.DatetimeIndex) -> Array:
    """The calendar day of each time on its own clock, as ``datetime64[D]``."""
    return times.tz_localize(None).to_numpy().astype("datetime64[D]")


def is_intraday(dates: pd.Index) -> bool:
    """Whether some day has several times."""
    is_times = isinstance(dates, pd.DatetimeIndex)
    return is_times and len(np.unique(day_numbers(dates))) < dates.nunique()


def trading_week(days: Array) -> list[bool] | None:
    """Which weekdays, from Monday, are open, if these are daily dates that skip weekends."""
    numbers = np.unique(days.astype(np.int64))
    if len(numbers) < 2 or np.median(np.diff(numbers)) > 2:
        return None
    counts = np.bincount((numbers + 3) % 7, minlength=7)
    if not counts[5:].any():
        return [True] * 5 + [False] * 2
    is_open = counts > _RARE_WEEKDAY * len(numbers)
    return is_open.tolist() if len(numbers) >= 14 and 5 <= is_open.sum() < 7 else None


def with_frequency(times: pd.DatetimeIndex) -> pd.Index:
    """Periods if the times follow a calendar, even with gaps; else the times themselves.

    Trading days stay times, since pandas has no periods for them.
    """
    days = day_numbers(times)
    distinct = np.unique(days)
    if len(distinct) < 2 or (len(distinct) < len(days) and times.nunique() > len(distinct)):
        return times
    steps = np.diff(distinct).astype(np.int64)
    usual = np.median(steps)
    found: pd.Index | None = None
    if usual >= 28 and _follow_months(distinct):
        found = periods(days.astype("datetime64[M]").astype(np.int64), "M")
    elif usual >= 6:
        found = _weeks(days, steps)
    elif usual == 1 and trading_week(distinct) is None:
        found = periods(days.astype(np.int64), "D")
    return times if found is None else found.rename(times.name)


def _follow_months(days: Array) -> bool:
    months = days.astype("datetime64[M]")
    steps = np.diff(months).astype(np.int64)
    day_of_month = (days - months).astype(np.int64)
    in_place = np.abs(day_of_month - np.median(day_of_month)) <= 6
    return bool(steps.min() > 0 and (np.ptp(steps) == 0 or in_place.mean() > 0.9)) or bool(
        np.ptp(day_of_month) <= 6
    )


def _weeks(days: Array, steps: Array) -> pd.PeriodIndex | None:
    if np.mean(steps % 7 == 0) < 0.6:
        return None
    times = pd.DatetimeIndex(days.astype("datetime64[s]"))
    # A holiday moves a reading by a day or two, which must not take it into the next week.
    for last_day in (_WEEKDAYS[np.bincount(times.weekday).argmax()], "SUN"):
        weeks = times.to_period(f"W-{last_day}")
        if weeks.nunique() == len(steps) + 1:
            skips = np.count_nonzero(np.diff(np.unique(weeks.asi8)) > 1)
            if skips <= np.count_nonzero(steps > LONGEST_WEEK):
                return periods(weeks.asi8, f"W-{last_day}")
    return None


def weeks_from_new_year(year: Array, week: Array) -> pd.DatetimeIndex:
    """The first days of weeks that are counted, as Stata counts them, from each 1 January."""
    days = (year - 1970).astype("datetime64[Y]") + (7 * (week - 1)).astype("timedelta64[D]")
    return pd.DatetimeIndex(days.astype("datetime64[s]"))


def is_weekly(index: pd.Index) -> bool:
    """Whether times are a week apart, but for odd weeks such as the last of a year."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 3:
        return False
    days = np.unique(day_numbers(index))
    if len(days) < max(3, index.nunique()):
        return False
    return bool(np.mean(np.diff(days) == 7 * DAY) >= 0.6)


def coverage(dates: pd.Index) -> float:
    """The share of the calendar from the first date to the last that the dates fill."""
    if isinstance(dates, pd.PeriodIndex):
        return float(dates.nunique() / (np.ptp(dates.asi8) / dates.freq.n + 1))
    days = np.unique(day_numbers(dates))
    if len(days) < dates.nunique():
        return float(len(days) / (np.ptp(days).astype(np.int64) + 1))
    if (week := trading_week(days)) is None:
        return float(len(days) / (np.ptp(days) / DAY / 7 + 1)) if is_weekly(dates) else 0.0
    return float(len(days) / max(np.busday_count(days[0], days[-1] + DAY, week), 1))
