"""The pandemic's larger shocks (Lenza and Primiceri 2022)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from causalvar.core.types import Array
from causalvar.data.dates.labels import has_dates, row_of, rows_between


def ages(dates: pd.Index, calendar: pd.Index, pandemic: str | None) -> Array:
    """How many rows each date lies after the pandemic's first; negative before it.

    ``calendar`` has every date of the sample, in order. A sample that a refit has cut may end
    before the pandemic, or begin after it.
    """
    if pandemic is None:
        return np.full(len(dates), -1)
    if has_dates(calendar):
        late = rows_between(calendar, pandemic, None)
        if not late.any():
            return np.full(len(dates), -1)
        first = int(late.argmax())
    else:
        first = row_of(calendar, pandemic, "pandemic")
    if isinstance(calendar, pd.PeriodIndex):
        start = calendar[first] if first else pd.Period(pandemic, calendar.freq)
        return (dates.asi8 - start.ordinal) // calendar.freq.n
    return calendar.get_indexer(dates) - first


def shock_scales(age: Array, scales: Sequence[float] | Array) -> Array:
    """What the shocks are multiplied by at each age, given ``[..., (s0, s1, s2, rho)]``."""
    s0, s1, s2, rho = np.moveaxis(np.asarray(scales, float), -1, 0)[..., None]
    fading = 1 + (s2 - 1) * rho ** np.maximum(age - 2, 0)
    return np.where(age < 0, 1.0, np.where(age == 0, s0, np.where(age == 1, s1, fading)))
