"""The future of a model's exogenous variables."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, ModelError, counted, listed
from causalvar.core.types import Array
from causalvar.data.exog_lags import future_with_lags, without_exog_lags
from causalvar.data.frames import as_floats
from causalvar.data.matching import matched_rows
from causalvar.data.sample import Sample
from causalvar.forecasting.origin import Origin, by_unit
from causalvar.io.dates.labels import date_label, has_dates, span
from causalvar.models.base.fit import Fit


def future_terms(fit: Fit, origins: list[Origin], exog: Any) -> tuple[list[Array], list[str]]:
    """Each origin's terms ``[H, term]``. An exogenous variable in no equation stays at its mean."""
    sample = fit.design.sample
    used = fit.levels[len(fit.levels) - len(sample.exog_names) :].any(axis=1)
    # From another origin the sample does not hold the lags, so exog must have their columns too.
    shifted = sample.exog_lags > 0 and all(
        each.past.index[-1] == sample.index[each.row] for each in origins
    )
    asked = without_exog_lags(sample) if shifted else sample
    used = used.reshape(sample.exog_lags + 1, -1).any(axis=0) if shifted else used
    means, terms, notes = asked.exog.mean(axis=0), [], []
    for origin, own in zip(origins, by_unit(exog, sample.by, origins, "exog"), strict=True):
        future = np.tile(means, (len(origin.dates), 1))
        future[:, used], remarks = _future_exog(asked, used, origin.dates, own)
        future = future_with_lags(sample, origin.row, future) if shifted else future
        terms.append(np.hstack([origin.deterministic, future]))
        notes += remarks
    return terms, notes


def _future_exog(
    sample: Sample, used: Array, dates: pd.Index, exog: Any
) -> tuple[Array, list[str]]:
    """The future of the exogenous variables that are in some equation, and notes on the match."""
    names, horizon = [sample.exog_names[j] for j in np.flatnonzero(used)], len(dates)
    notes: list[str] = []
    if not names:
        if exog is not None and not sample.exog_names:
            raise ModelError("exog is given, but the model has no exogenous variables.")
        return np.empty((horizon, 0)), notes
    needed = f"{counted(horizon, 'future row')} of {listed(names)}, {span(dates)}"
    if exog is None:
        raise DataError(f"the forecast needs {needed}. Pass them as exog.")
    table = as_floats(exog, "exog", sample.exog_names)
    if isinstance(exog, np.ndarray | list | tuple):
        meant = list(sample.exog_names) if table.shape[1] == len(used) else names
        if table.shape[1] == len(meant) and list(table.columns) != meant:
            table = table.set_axis(meant, axis=1)
            if len(meant) > 1:
                notes.append(f"exog has no names, so its columns are taken to be {listed(meant)}.")
    if missing := [name for name in names if name not in table.columns]:
        raise DataError(f"exog has no column {listed(missing, 'or')}. The forecast needs {needed}.")
    if len(table) < horizon:
        raise DataError(f"exog has {counted(len(table), 'row')}, and the forecast needs {needed}.")
    if has_dates(dates) and has_dates(table.index):
        labelled = True
    else:
        labelled = not has_dates(dates) and dates.isin(table.index).all()
    if not labelled and len(table) > horizon:
        notes.append(
            f"exog has {len(table):,} rows; its first {horizon:,} are taken as the future."
        )
    try:
        table = matched_rows(table[names], dates, "exog") if labelled else table[names][:horizon]
    except DataError as fault:
        raise DataError(f"the forecast needs {needed}, but {fault}") from None
    values = table.to_numpy()
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise DataError(
            f"exog has no finite value of '{names[column]}' in {date_label(dates[row])}. The "
            f"forecast needs {needed}."
        )
    return values, notes
