"""The times of R's ``ts`` and ``zoo`` as row labels, and back."""

import numpy as np
import pandas as pd

from causalvar.core.types import Array
from causalvar.io.dates.frequency import day_numbers
from causalvar.io.dates.regular import PER_YEAR, SERIES_TIME, regular_index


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
        if (per_year := PER_YEAR.get(index.freq.rule_code[0])) is None:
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
