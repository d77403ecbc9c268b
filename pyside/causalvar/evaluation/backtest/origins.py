"""One model's forecasts from each origin, refitted on the rows known there."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.evaluation.refit import remade
from causalvar.forecasting.result import Forecast
from causalvar.io.dates.labels import has_dates
from causalvar.models.base.model import Model


def calendar_of(sample: Sample) -> pd.Index:
    """Every date of a sample once, in order."""
    if not sample.units:
        return sample.index
    if not has_dates(sample.index):
        raise ModelError("backtest needs a panel with dates, to know which rows came first.")
    return sample.index.unique().sort_values()


def forecasts_from(
    model: Model, origin: Any, horizon: int, window: int | None, ahead: Callable[..., Forecast]
) -> pd.DataFrame | None:
    """The forecasts whose outcome is known, with it; None if there are none."""
    sample = model._fit.design.sample
    calendar = calendar_of(sample)
    age = calendar.get_loc(origin) - calendar.get_indexer(sample.index)
    known = _usable(sample, (age >= 0) & (age < (window or len(calendar))), model.lags)
    # Each unit's row at the origin, and the rows that follow it without a gap.
    targets = {
        _unit(sample, row): np.arange(row + 1, min(row + 1 + horizon, run.stop))
        for run in sample.runs
        for row in run.start + np.flatnonzero((known & (age == 0))[run])
        if row + 1 < run.stop
    }
    if not targets:
        return None
    fitted = remade(model, sample.only(known), choose_again=True)
    result = ahead(fitted, exog=_future_exog(sample, fitted, targets, horizon))
    tables, k, parts = (result.point, result.lower, result.upper), len(sample.names), []
    for unit, rows in targets.items():
        own = (table.xs(unit) if table.index.nlevels > 1 else table for table in tables)
        point, lower, upper = (table.to_numpy()[: len(rows)].ravel() for table in own)
        columns = {
            "variable": np.tile(sample.names, len(rows)),
            "step": np.arange(1, len(rows) + 1).repeat(k),
            "origin": sample.index[np.full(len(point), rows[0] - 1)],
            "date": sample.index[rows].repeat(k),
            "point": point,
            "lower": lower,
            "upper": upper,
            "actual": sample.values[rows].ravel(),
        }
        parts.append(pd.DataFrame(columns | ({"unit": unit} if sample.units else {})))
    return pd.concat(parts)


def _unit(sample: Sample, row: int) -> str | None:
    return sample.units[sample.unit_of[row]] if sample.units else None


def _usable(sample: Sample, known: Array, lags: int) -> Array:
    """Without the stretches that give no equation, from which no forecast could start either."""
    for run in sample.runs if sample.is_broken else ():
        if known[run].sum() <= lags:
            known[run] = False
    return known


def _future_exog(
    sample: Sample, fitted: Model, targets: dict[str | None, Array], horizon: int
) -> pd.DataFrame | None:
    """The exogenous variables as they turned out; zeros where no forecast is scored."""
    if not sample.exog_names:
        return None
    units, parts = fitted._fit.design.sample.units, []
    for unit in units or targets:
        values, rows = np.zeros((horizon, len(sample.exog_names))), targets.get(unit, np.arange(0))
        values[: len(rows)] = sample.exog[rows]
        table = pd.DataFrame(values, columns=list(sample.exog_names))
        parts.append(table.assign(**{str(sample.by): unit}) if units else table)
    return pd.concat(parts)
