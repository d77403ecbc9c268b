"""Scoring forecasts against what happened, and against one another."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core.errors import DataError
from causalvar.core.types import Array
from causalvar.models.base.hac import bartlett_sums

# What a forecast is of.
_TARGET = ["variable", "step", "origin"]
_SCORES = ["loss", "crps", "log_score"]


def diebold_mariano(gains: Array, step: int) -> float:
    """The two-sided p-value that differences in loss, in order of time, have mean zero.

    Errors ``step`` rows ahead overlap for ``step - 1``. The test has the small-sample correction
    of Harvey, Leybourne and Newbold (1997). It is NaN with too few forecasts.
    """
    count = len(gains)
    if not gains.any():
        return 1.0
    if count <= step + 1:
        return np.nan
    centred, lags = gains - gains.mean(), np.arange(step)
    terms = np.array([centred[lag:] @ centred[: count - lag] for lag in lags]) * (1 + (lags > 0))
    # Unlike the plain sum, Bartlett's cannot be negative.
    total = terms.sum() if terms.sum() > 0 else np.square(bartlett_sums(centred, step - 1)).sum()
    variance = total / count**2
    correction = (count + 1 - 2 * step + step * (step - 1) / count) / count
    with np.errstate(divide="ignore"):
        statistic = gains.mean() * np.sqrt(correction / variance)
    return float(2 * special.stdtr(count - 1, -abs(statistic)))


def scores(forecasts: pd.DataFrame, overlap: Callable[[str, int], int]) -> pd.DataFrame:
    """One row for each model, variable and step, on the forecasts that the first made too.

    ``overlap(variable, step)`` says how many successive forecasts share a shock.
    """
    keys = _TARGET + (["unit"] if "unit" in forecasts else [])
    first = forecasts["model"].iloc[0]
    table = forecasts.assign(
        loss=np.square(forecasts["actual"] - forecasts["point"]),
        covered=forecasts["actual"].between(forecasts["lower"], forecasts["upper"]),
    )
    base = table.loc[table["model"] == first, [*keys, "actual", *_SCORES]]
    table = table.merge(base, on=keys, suffixes=("", "_first"))
    _require_same_data(table, first)
    for score in _SCORES:
        # A gain within rounding is none: an SVAR must not beat its own VAR.
        gain, size = table[score] - table[f"{score}_first"], table[f"{score}_first"].abs()
        table[f"{score}_gain"] = gain.mask(gain.abs() <= 1e-8 * size, 0.0)
    cell = ["model", "variable", "step"]
    cells = table.groupby(cell, sort=False)
    means = cells.mean(numeric_only=True)
    # A panel's units share their shocks, so a date counts once.
    gains = table.groupby([*cell, "origin"], sort=False)[[f"{s}_gain" for s in _SCORES]].mean()
    values, rows = gains.to_numpy(), gains.groupby(level=cell, sort=False).indices
    tests = np.array(
        [
            [diebold_mariano(own, overlap(*key[1:])) for own in values[rows[key]].T]
            for key in means.index
        ]
    )
    columns = {
        "rmse": np.sqrt(means["loss"]),
        "relative": np.sqrt(means["loss"] / means["loss_first"]),
        "pvalue": tests[:, 0],
        "coverage": means["covered"],
        "count": cells.size(),
        "crps": means["crps"],
        "crps_relative": means["crps"] / means["crps_first"],
        "crps_pvalue": tests[:, 1],
        "log_score": means["log_score"],
        "log_score_gain": means["log_score_gain"],
        "log_score_pvalue": tests[:, 2],
    }
    return pd.DataFrame(columns).reset_index()


def _require_same_data(table: pd.DataFrame, first: str) -> None:
    size = table["actual_first"].abs().groupby(table["variable"]).transform("max")
    if (differ := (table["actual"] - table["actual_first"]).abs() > 1e-8 * size).any():
        row = table[differ].iloc[0]
        raise DataError(
            f"'{row['variable']}' is not the same series in '{row['model']}' as in '{first}', so "
            "their errors do not compare. Fit both to data that are transformed alike."
        )
