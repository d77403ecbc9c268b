"""Telling the frequency of dates from their spacing."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

import numpy as np
import pandas as pd

from causalvar.core.errors import warn
from causalvar.core.types import Array

DAY = np.timedelta64(1, "D")
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
# A weekday that holds less than this share of the rows is one on which the market is shut.
_RARE_WEEKDAY = 0.03
# The last of 52 weeks takes up the year's odd days, and a holiday may move a reading.
LONGEST_WEEK = 10
_UTC = ("None", "UTC", "GMT")
_AS_WRITTEN = ContextVar("dates as written", default=False)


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


@contextlib.contextmanager
def as_written() -> Iterator[None]:
    """Within the block, dates that name days are left as days."""
    token = _AS_WRITTEN.set(True)
    try:
        yield
    finally:
        _AS_WRITTEN.reset(token)


def with_frequency(times: pd.DatetimeIndex, notes: list[str] | None = None) -> pd.Index:
    """Periods if the times follow a calendar, even with gaps; else the times themselves.

    Trading days stay times, since pandas has no periods for them, and so do events.
    """
    if times.nunique() < 2 or is_intraday(times):
        return times
    times = _at_local_midnight(times, notes)
    if _AS_WRITTEN.get():
        return times
    days = day_numbers(times)
    distinct = np.unique(days)
    steps = np.diff(distinct).astype(np.int64)
    usual = np.median(steps)
    found: pd.Index | None = None
    if usual >= 28 and _follow_months(distinct):
        found = periods(days.astype("datetime64[M]").astype(np.int64), "M")
    elif usual >= 6 and (usual <= LONGEST_WEEK or _is_steady(steps)):
        found = _weeks(days, steps)
    elif usual == 1 and trading_week(distinct) is None:
        found = periods(days.astype(np.int64), "D")
    return times if found is None else found.rename(times.name)


def _at_local_midnight(times: pd.DatetimeIndex, notes: list[str] | None) -> pd.DatetimeIndex:
    """Midnight east of Greenwich, written in UTC, falls on the eve of each month or weekday."""
    clock = times.tz_localize(None)
    hours = np.unique((clock.to_numpy() - day_numbers(times)) / np.timedelta64(1, "h"))
    if hours[0] < 10 or np.ptp(hours) > 2 or (4 * hours % 1).any() or str(times.tz) not in _UTC:
        return times
    after = clock.ceil("D")
    if not (after.is_month_start.all() or set(after[5:].day_of_week) == {*range(5)}):
        return times
    # Summer time shows that the clock is another zone's. One fixed hour may be a market's close.
    moved = len(hours) > 1
    if notes is not None:
        taken = "so each was moved to the next day" if moved else "but were taken as written"
        doubt = f"Stamps such as {clock[0]} look like midnight in a time zone east of UTC, {taken}."
        notes.append(warn(f"{doubt} To settle it, give the days without a time."))
    return after if moved else times


def _is_steady(steps: Array) -> bool:
    return bool(np.mean(steps == np.median(steps)) >= 0.8)


def _follow_months(days: Array) -> bool:
    months = days.astype("datetime64[M]")
    steps, day = np.diff(months).astype(np.int64), (days - months).astype(np.int64)
    if not np.ptp(day) or ((days + DAY).astype("datetime64[M]") > months).all():
        return True
    in_place = np.abs(day - np.median(day)) <= 6
    wanders = np.ptp(steps) and in_place.mean() <= 0.9
    return bool(_is_steady(steps) and steps.min() > 0 and not wanders)


def _weeks(days: Array, steps: Array) -> pd.PeriodIndex | None:
    if np.mean(steps % 7 == 0) < 0.6:
        return None
    times = pd.DatetimeIndex(days.astype("datetime64[s]"))
    # A holiday moves a reading by a day or two, which must not take it into the next week.
    for last_day in (_WEEKDAYS[np.bincount(times.day_of_week).argmax()], "SUN"):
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
    if not isinstance(index, pd.DatetimeIndex) or is_intraday(index):
        return False
    days = np.unique(day_numbers(index))
    return len(days) > 2 and bool(np.mean(np.diff(days) == 7 * DAY) >= 0.6)


def coverage(dates: pd.Index) -> float:
    """The share of the calendar from the first date to the last that the dates fill."""
    if isinstance(dates, pd.PeriodIndex):
        return float(dates.nunique() / (np.ptp(dates.asi8) / dates.freq.n + 1))
    days = np.unique(day_numbers(dates))
    if is_intraday(dates):
        return float(len(days) / (np.ptp(days).astype(np.int64) + 1))
    if (week := trading_week(days)) is None:
        return float(len(days) / (np.ptp(days) / DAY / 7 + 1)) if is_weekly(dates) else 0.0
    return float(len(days) / max(np.busday_count(days[0], days[-1] + DAY, week), 1))
