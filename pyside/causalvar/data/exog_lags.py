"""Lags of the exogenous variables, which a Sample holds as further exogenous columns.

The columns run lag by lag: every variable at lag 0, then at lag 1 and so on. The first
``exog_lead_in`` rows of a run lack some lags, and hold stand-ins that no equation may use.
"""

import dataclasses
from typing import Any

import numpy as np

from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.errors import DataError, ModelError, counted
from causalvar.core.types import Array
from causalvar.data.sample import Sample


def with_exog_lags(sample: Sample, exog_lags: Any) -> Sample:
    """The sample with so many lags of each exogenous column. None reaches across a gap."""
    if not (count := whole(exog_lags, "exog_lags", 0, limits.LAGS)):
        return sample
    if not sample.exog_names:
        raise ModelError("exog_lags is for the columns of exog, and there are none. Give exog.")
    limits.within_limit(len(sample.exog_names) * (count + 1), limits.REGRESSORS, "regressors")
    rows, age = np.arange(len(sample.index)), _rows_into_run(sample)
    lagged = (f"{name}.l{lag}" for lag in range(1, count + 1) for name in sample.exog_names)
    return dataclasses.replace(
        sample,
        exog_names=(*sample.exog_names, *lagged),
        exog=np.hstack([sample.exog[rows - np.minimum(lag, age)] for lag in range(count + 1)]),
        exog_lags=count,
        exog_lead_in=count,
    )


def without_exog_lags(sample: Sample) -> Sample:
    """The sample with the exogenous columns as the user gave them."""
    count = len(sample.exog_names) // (sample.exog_lags + 1)
    return dataclasses.replace(
        sample,
        exog_names=sample.exog_names[:count],
        exog=sample.exog[:, :count],
        exog_lags=0,
        exog_lead_in=0,
    )


def with_known_exog_lags(sample: Sample, lags: int) -> Sample:
    """Without the first rows of each run, until a VAR with these lags uses no stand-in."""
    if sample.exog_lead_in <= lags:
        return sample
    kept = _rows_into_run(sample) >= sample.exog_lead_in - lags
    if kept.sum() < (sample.season or 1):
        raise DataError(
            f"too few rows: exog_lags={sample.exog_lags} leaves {counted(int(kept.sum()), 'row')}. "
            "Ask for fewer."
        )
    return dataclasses.replace(sample.only(kept), exog_lead_in=lags)


def future_with_lags(sample: Sample, row: int, future: Array) -> Array:
    """All exogenous columns after a row of the sample, from ``[step, variable]`` at lag 0."""
    count = sample.exog_lags
    series = np.vstack([sample.exog[row].reshape(count + 1, -1)[::-1], future])
    return np.hstack([series[count + 1 - lag : len(series) - lag] for lag in range(count + 1)])


def _rows_into_run(sample: Sample) -> Array:
    return np.concatenate([np.arange(run.stop - run.start) for run in sample.runs])
