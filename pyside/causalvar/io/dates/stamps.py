"""Numbers that count days or seconds from some program's origin."""

import numpy as np
import pandas as pd

from causalvar.core.types import Array
from causalvar.io.dates.frequency import coverage, day_numbers, trading_week, with_frequency
from causalvar.io.dates.labels import span

STATA = "1960-01-01"
_DAY = 86_400.0
# In order of preference: the origin, the unit in seconds, and the words for both.
_SYSTEMS: tuple[tuple[str, float, str], ...] = (
    ("1899-12-30", _DAY, "days since 1899-12-30, as a spreadsheet counts"),
    (STATA, _DAY, "days since 1960-01-01, as Stata and SAS count"),
    ("1970-01-01", _DAY, "days since 1970-01-01, as R counts"),
    ("-0001-12-31", _DAY, "MATLAB's day numbers"),
    ("0000-12-31", _DAY, "Python's day numbers"),
    ("-4713-11-24T12", _DAY, "Julian days"),
    ("1970-01-01", 1.0, "Unix time, in seconds since 1970-01-01"),
    ("1970-01-01", 1e-3, "Unix time, in milliseconds since 1970-01-01"),
    (STATA, 1e-3, "milliseconds since 1960-01-01, as Stata counts"),
    ("1970-01-01", 1e-6, "Unix time, in microseconds since 1970-01-01"),
    ("1970-01-01", 1e-9, "Unix time, in nanoseconds since 1970-01-01"),
)
_EARLIEST, _LATEST = np.datetime64("1800", "s"), np.datetime64("2119", "s")
# Few tables end outside these years, so another origin that fits as well is preferred.
_USUAL_END = np.datetime64("1975", "s"), np.datetime64("2035", "s")
# Smaller numbers are more likely to count rows, months or quarters.
_LEAST_DAYS, _LEAST_SECONDS = 3000, 1e8


def from_stamps(values: Array, origin: str | None, notes: list[str] | None) -> pd.Index | None:
    """The dates under the origin that gives the most natural calendar; None if none gives one."""
    systems = _SYSTEMS
    if origin is not None:
        units = {_DAY: "days", 1.0: "seconds", 1e-3: "milliseconds"}
        systems = tuple((origin, unit, f"{word} since {origin}") for unit, word in units.items())
    readings = []
    for start, unit, words in systems if len(values) > 2 else ():
        reach = float(np.abs(values).max()) * unit
        least = _LEAST_DAYS * _DAY if unit == _DAY else _LEAST_SECONDS
        # Days from a near origin may be small, but then they step by weeks or months.
        long_steps = unit == _DAY and 28 <= np.median(np.abs(np.diff(values))) <= 366
        if reach > 1e12 or (reach < least and origin is None and not long_steps):
            continue
        offsets = np.round(values * unit * 1e3) if unit < _DAY else 1e3 * np.round(values * unit)
        times = np.datetime64(start, "ms") + offsets.astype("timedelta64[ms]")
        if times.min() < _EARLIEST or times.max() > _LATEST:
            continue
        index = pd.DatetimeIndex(times if (offsets % 1000).any() else times.astype("datetime64[s]"))
        dates = with_frequency(index)
        merit = _merit(index)
        if origin is not None or (_is_regular(dates) and (reach >= least or merit[2])):
            readings.append((merit if origin is None else (), index, words))
    if not readings:
        return None
    _, index, words = max(readings, key=lambda reading: reading[0])
    dates = with_frequency(index, notes)
    if notes is not None:
        way_out = f" If they count from another day, read the file with origin='{STATA}' or such."
        notes.append(
            f"The dates are numbers, and were taken as {words}: {span(dates.sort_values())}."
            f"{way_out if origin is None else ''}"
        )
    return dates


def _is_regular(dates: pd.Index) -> bool:
    if isinstance(dates, pd.PeriodIndex):
        return coverage(dates) > 0.6
    steps = np.diff(np.unique(dates.asi8))
    if len(np.unique(day_numbers(dates))) == len(steps) + 1 and coverage(dates) > 0.6:
        return True
    return len(steps) > 1 and bool(np.mean(steps == np.median(steps)) > 0.6)


def _merit(times: pd.DatetimeIndex) -> tuple[bool, ...]:
    """Whether dates keep to the ends of months or to weekdays, end lately, and start months."""
    days = day_numbers(times)
    at_edge = times.is_month_start.all() or times.is_month_end.all() or (times.day == 15).all()
    trading = trading_week(days) is not None and not (times.day_of_week > 4).any()
    usual = _USUAL_END[0] <= days.max() <= _USUAL_END[1]
    return bool(at_edge or trading), bool(usual), bool(times.is_month_start.all())
