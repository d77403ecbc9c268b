"""Rows dated by a start and a frequency, as R's ``ts``, gretl and JMulTi date them."""

import numpy as np
import pandas as pd

from causalvar.core.types import Array
from causalvar.io.dates.frequency import day_numbers, weeks_from_new_year

_PERIODS = {12: (1, "M"), 6: (2, "M"), 4: (1, "Q"), 3: (4, "M"), 2: (2, "Q"), 1: (1, "Y")}
_PER_YEAR = {"Y": 1, "Q": 4, "M": 12}
_DIGITS = 8
# Weeks under this name stay days, even in a span so short that they also fit weekly periods.
OWN_WEEKS = "week from new year"
# The name of the times of an R series that has no years.
SERIES_TIME = "series time"


def regular_index(start: float, frequency: float, count: int) -> pd.Index:
    """Labels for rows from the time ``start``, in years, with ``frequency`` rows to a year.

    They are dates where a calendar has such rows, and else the times themselves.
    """
    rows = np.arange(count)
    whole_years = frequency < 1 and abs(1 / frequency - round(1 / frequency)) < 1e-6
    if whole_years or frequency in _PERIODS:
        step, unit = (round(1 / frequency), "Y") if whole_years else _PERIODS[int(frequency)]
        ordinals = round((start - 1970) * _PER_YEAR[unit]) + step * rows
        return pd.PeriodIndex.from_ordinals(ordinals, freq=f"{step}{unit}", name="date")
    if frequency == 52 and 1000 <= start < 3000:
        year, week = np.divmod(round(start * 52) + rows, 52)
        return weeks_from_new_year(year, week + 1).rename(OWN_WEEKS)
    return pd.Index(np.round(start + rows / frequency, _DIGITS), name="time")


def series_index(times: Array, frequency: float) -> pd.Index:
    """Labels for the times of a ``ts`` or ``zoo``: without years, periods counted from time 1."""
    steps = np.round((times - times[0]) * frequency).astype(int)
    if 1000 <= times[0] < 10_000:
        return regular_index(times[0], frequency, steps[-1] + 1)[steps]
    ticks = times if frequency < 1 else (times - 1) * frequency + 1
    labels = pd.Index(np.round(ticks).astype(int), name=SERIES_TIME)
    run = pd.RangeIndex(labels[0], labels[0] + len(labels), name=SERIES_TIME)
    return run if run.equals(labels) else labels


def start_and_frequency(index: pd.Index) -> tuple[float, float] | None:
    """The arguments with which `regular_index` gives an index, if there are any."""
    if isinstance(index, pd.PeriodIndex) and len(index):
        if (per_year := _PER_YEAR.get(index.freq.rule_code[0])) is None:
            return None
        start, frequency = 1970 + index.asi8[0] / per_year, per_year / index.freq.n
        unbroken = (np.diff(index.asi8) == index.freq.n).all()
        return (float(start), float(frequency)) if unbroken else None
    if isinstance(index, pd.DatetimeIndex) and len(index) > 1:
        start = index[0].year + (index[0].day_of_year - 1) // 7 / 52
        again = regular_index(start, 52, len(index))
        same = again.dtype.kind == "M" and (day_numbers(again) == day_numbers(index)).all()
        return (start, 52.0) if same else None
    if index.dtype.kind == "f" and index.name == "time" and len(index) > 1 and index[-1] > index[0]:
        frequency = (len(index) - 1) / (index[-1] - index[0])
        # The times are rounded, and a frequency such as 365.25 is meant exactly.
        for guess in (
            round(frequency),
            round(frequency, 2),
            round(frequency * 7, 2) / 7,
            frequency,
        ):
            if guess and np.abs(index[0] + np.arange(len(index)) / guess - index).max() < 3e-8:
                return float(index[0]), float(guess)
    return None
