"""The pandemic's larger shocks (Lenza and Primiceri 2022)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.io.dates.labels import has_dates, row_of, rows_between


def ages(sample: Sample, pandemic: str | None) -> Array:
    """How many periods each row lies after the pandemic's first; negative before it.

    A sample that a refit has cut may end before the pandemic, or begin after it.
    """
    index = sample.index
    if pandemic is None:
        return np.full(len(index), -1)
    if isinstance(index, pd.PeriodIndex):
        return (index.asi8 - pd.Period(pandemic, index.freq).ordinal) // index.freq.n
    if has_dates(index):
        late = rows_between(index, pandemic, None)
    elif index.dtype.kind in "iu":
        late = index >= int(pandemic)
    else:
        late = np.arange(len(index)) >= row_of(index, pandemic, "pandemic")
    return sample.periods - sample.periods[late].min(initial=sample.periods.max() + 1)


def shock_scales(age: Array, scales: Sequence[float] | Array) -> Array:
    """What the shocks are multiplied by at each age, given ``[..., (s0, s1, s2, rho)]``."""
    s0, s1, s2, rho = np.moveaxis(np.asarray(scales, float), -1, 0)[..., None]
    fading = 1 + (s2 - 1) * rho ** np.maximum(age - 2, 0)
    return np.where(age < 0, 1.0, np.where(age == 0, s0, np.where(age == 1, s1, fading)))
