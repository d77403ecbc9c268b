"""Longer periods than the rows: which rows make one, and with what weights."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import choice
from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.forecasting.origin import Origin
from causalvar.io.dates.labels import future_index, period_unit, periods_per_year
from causalvar.models.bayes.aggregates import weights_of

_PER_YEAR = {"Q": 4, "Y": 1}


def weights_back(kind: str, rows: int) -> Array:
    """What a period's value takes of each row, from its last row back."""
    return weights_of(kind, rows)[::-1]


def rows_in(period: Any, index: pd.Index) -> int:
    """How many rows make the argument ``period``; 1 if it is None."""
    if period is None:
        return 1
    rows = (periods_per_year(index) or 0) / _PER_YEAR[choice(period, "period", _PER_YEAR)]
    if period_unit(index) not in ("months", "quarters", "half-years", "years") or rows % 1:
        raise ModelError(
            f"period='{period}' needs rows that divide it evenly, such as months, and the data "
            f"are in {period_unit(index)}. Take means of the paths that keep_draws=True gives."
        )
    return int(rows)


def period_ends(origin: Origin, period: str) -> tuple[Array, pd.Index]:
    """The steps, from 0, at which a period ends, and those periods. The past's are below 0."""
    calendar = origin.past.index.append(future_index(origin.past.index, len(origin.dates) + 1))
    periods = calendar.asfreq(period, "start")
    ends = np.flatnonzero(periods[:-1] != periods[1:])
    return ends - len(origin.past), periods[ends]


def to_end_of_period(origin: Origin, period: str, horizon: int) -> Origin:
    """The origin with the steps up to the end of the period in which the horizon lies."""
    ends = period_ends(origin, period)[0]
    count = ends[ends >= horizon - 1][0] + 1
    return origin._replace(
        dates=origin.dates[:count],
        deterministic=origin.deterministic[:count],
        known=origin.known[:count],
    )
