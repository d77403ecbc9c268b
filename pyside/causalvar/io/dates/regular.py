"""Rows dated by a start and a frequency, as R's ``ts``, gretl and JMulTi date them."""

import numpy as np
import pandas as pd

from causalvar.io.dates.frequency import weeks_from_new_year

_PERIODS = {12: (1, "M"), 6: (2, "M"), 4: (1, "Q"), 3: (4, "M"), 2: (2, "Q"), 1: (1, "Y")}
PER_YEAR = {"Y": 1, "Q": 4, "M": 12}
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
        ordinals = round((start - 1970) * PER_YEAR[unit]) + step * rows
        return pd.PeriodIndex.from_ordinals(ordinals, freq=f"{step}{unit}", name="date")
    if frequency == 52 and 1000 <= start < 3000:
        year, week = np.divmod(round(start * 52) + rows, 52)
        return weeks_from_new_year(year, week + 1).rename(OWN_WEEKS)
    return pd.Index(np.round(start + rows / frequency, _DIGITS), name="time")
