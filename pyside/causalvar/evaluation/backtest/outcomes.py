"""What forecasts are scored against, and how late each series is published."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import positions, whole
from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.data.transform import undone
from causalvar.dynamics.measurement import measurement_of
from causalvar.forecasting.origin import series_of
from causalvar.forecasting.units import rows_of_a_year
from causalvar.models.base.model import Model


def outcomes_of(model: Model, growing: list[int]) -> tuple[Array, Array]:
    """``[row, series]`` as observed, with NaN for what never was; and which columns are logs.

    The ``growing`` ones are the change over a year in their level before `transform`.
    """
    sample, series = model._fit.design.sample, series_of(model)
    observed = series.values if series.observed is None else series.observed
    outcomes, logged = observed.copy(), np.zeros(len(series.names), bool)
    outcomes[:, growing] = np.nan
    year = rows_of_a_year(sample.index[sample.unit_rows[0]]) if growing else 0
    for place in growing:
        name = series.names[place]
        every = series.aggregates.get(name, ("", 1))[1]
        for run in sample.runs:
            if len(seen := run.start + np.flatnonzero(~np.isnan(observed[run, place]))):
                rows, lag = np.arange(seen[0], seen[-1] + 1, every), year // every
                before = undone(sample.transform or "", name, observed[rows, place])
                level, logged[place] = before.to_percent * before.levels[-1], before.logged
                outcomes[rows[lag:], place] = level[lag:] - level[:-lag]
    return outcomes, logged


def checked_delays(delays: Any, models: Mapping[str, Model], names: list[str]) -> dict[str, int]:
    """The argument ``delays``: by how many rows each late series is published late."""
    if isinstance(delays, bool | np.bool_ | None):
        if not delays:
            return {}
        delays = next(filter(None, map(edge_delays, models.values())), None)
        if delays is None:
            raise ModelError(
                "delays=True replays the ragged edge of the models' data, and they have none. Give "
                'the rows by which each series is late, as in {"gdp": 1}.'
            )
    if not isinstance(delays, Mapping | pd.Series):
        raise ModelError('delays is True, or the rows by which series are late, as in {"gdp": 1}.')
    late = {str(name): whole(rows, "delays", 0, limits.LAGS) for name, rows in delays.items()}
    positions(late, names, "delays")
    for name, model in models.items():
        if model._fit.design.sample.units or measurement_of(model) is not None:
            raise ModelError(
                f"delays cannot be replayed for '{name}': panels and factor models take none."
            )
    return {name: rows for name, rows in late.items() if rows}


def edge_delays(model: Model) -> dict[str, int]:
    """The least delays that give the ragged edge of a model's data; none in a factor model."""
    if measurement_of(model) is not None:
        return {}
    sample, series = model._fit.design.sample, series_of(model)
    rows = [series.values if series.observed is None else series.observed]
    if sample.edge is not None:
        rows.append(sample.edge)
    missing = np.isnan(np.vstack(rows))[::-1].argmin(axis=0)
    # A quarter's value is not late before the quarter is over.
    waits = [series.aggregates.get(name, ("", 1))[1] - 1 for name in series.names]
    late = zip(series.names, (missing - waits).tolist(), strict=True)
    return {name: count for name, count in late if count > 0}
