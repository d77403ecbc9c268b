"""A study's data: the columns chosen, and the table and model that its options make of them."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.types import Data
from causalvar.data.bundled import us_macro
from causalvar.data.frames import with_exog
from causalvar.data.runs.exclusion import exclusion_of, spans_of
from causalvar.data.transform import transform
from causalvar.io.names import typed_names
from causalvar.models.base.model import Model
from causalvar.models.bayes.bvar import bvar
from causalvar.models.var.var import var
from causalvar.models.vecm.vecm import vecm
from causalvar.study.study import Study


def chosen_data(
    data: Data,
    *,
    columns: Any,
    exog: Any,
    by: Any = None,
    missing: Any = None,
    instrument: Any = None,
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The columns that the study uses, and the options that name those which are no variables."""
    data = us_macro() if data is None else data.data if isinstance(data, Study) else data
    frame, outside = with_exog(data, exog, by=by, missing=missing, narrow=columns is None)
    known = list(frame.columns)
    unit = [] if by is None else [known.pop()]
    proxies = [] if instrument is None else typed_names(instrument, known, "instrument")
    others = [*outside, *proxies, *unit]
    inside = known if columns is None else typed_names(columns, [*known, *unit], "columns")
    roles = {"exog": outside or None, "instrument": proxies or None, "by": next(iter(unit), None)}
    return frame[
        list(dict.fromkeys([*(name for name in inside if name not in others), *others]))
    ], roles


def fit_model(data: pd.DataFrame, options: dict[str, Any]) -> Model:
    """The VAR, or with a rank the VECM, of the transformed data."""
    arguments = model_arguments(data, options) | {
        name: options[name] for name in ("lags", "trend", "season")
    }
    if options["rank"] is None:
        return var(**arguments)
    if options["rank"] != "auto":
        return vecm(**arguments, rank=options["rank"])
    return vecm(**arguments, **rank_draws(options))


def rank_draws(options: dict[str, Any]) -> dict[str, Any]:
    """The arguments that bootstrap a panel's rank, for which the usual tables do not hold."""
    return {} if options["by"] is None else {"draws": 999, "seed": 0}


def fit_with_prior(data: pd.DataFrame, options: dict[str, Any], lags: int) -> Model:
    """The Minnesota VAR, whose prior is a random walk in levels and white noise in differences."""
    arguments = model_arguments(data, options)
    differenced = [name for name in options["diff"] or () if name in arguments["data"]]
    # The two dummy priors say that the levels persist.
    dummies: dict[str, Any] = dict.fromkeys(("sum_of_coefficients", "single_unit_root"), False)
    own = {"mean": dict.fromkeys(differenced, 0.0), **dummies} if differenced else {}
    return bvar(**arguments, lags=lags, **own)


def model_arguments(data: pd.DataFrame, options: dict[str, Any]) -> dict[str, Any]:
    """``data``, ``exog``, ``exclude`` and ``by``, as every fitting verb takes them."""
    by, exog = options["by"], options["exog"] or []
    exclusion = exclusion_of(options["exclude"], data.index)
    table = data.drop(columns=options["instrument"] or [])
    if by is None:
        frame = _transformed(table, options, exclusion)
    else:
        frame = pd.concat(
            _transformed(rows.drop(columns=by), options, exclusion).assign(**{by: unit})
            for unit, rows in table.groupby(by, sort=False)
        )
    excluded = list(exclusion.within(frame.index).items)
    if options["diff"] and exclusion.spans:
        # The difference that follows a span is made from its last row.
        dates = _with_every_period(data.index.unique().sort_values())
        covered = exclusion.covers(dates)
        following = np.flatnonzero(covered[:-1] & ~covered[1:]) + 1
        excluded += spans_of(dates, following[dates[following].isin(frame.index)])
    return {
        "data": frame.drop(columns=exog),
        "exog": frame[exog] if exog else None,
        "exclude": excluded or None,
        "by": by,
    }


def _transformed(table: pd.DataFrame, options: dict[str, Any], exclusion: Any) -> pd.DataFrame:
    if exclusion.items:
        # What is excluded may be absent, or have no log.
        if table.index.is_unique:
            table = table.reindex(_with_every_period(table.index.sort_values()))
        table = table.copy()
        table.loc[exclusion.covers(table.index)] = np.nan
    return transform(table, **{name: options[name] for name in ("log", "diff", "start", "end")})


def _with_every_period(dates: pd.Index) -> pd.Index:
    if isinstance(dates, pd.PeriodIndex):
        return pd.period_range(dates[0], dates[-1], name=dates.name)
    return dates
