"""A study's data: the columns chosen, and the table and model that its options make of them."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError
from causalvar.core.types import Data
from causalvar.data.bundled import us_macro
from causalvar.data.frames import with_exog
from causalvar.data.runs.exclusion import Exclusion, spans_of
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
    state: Any = None,
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The columns that the study uses, and the options that name those which are no variables."""
    data = us_macro() if data is None else data.data if isinstance(data, Study) else data
    frame, outside = with_exog(data, exog, by=by, missing=missing, narrow=columns is None)
    known = list(frame.columns)
    unit = [] if by is None else [known.pop()]
    proxies = [] if instrument is None else typed_names(instrument, known, "instrument")
    states = [] if state is None else typed_names([state], known, "state")
    others = [*outside, *proxies, *states, *unit]
    inside = known if columns is None else typed_names(columns, [*known, *unit], "columns")
    roles = {"exog": outside or None, "instrument": proxies or None, "by": next(iter(unit), None)}
    roles |= {"state": states[0]} if states else {}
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
    if options.get("time_effects"):
        raise ModelError("time_effects= fits a VAR: it takes no rank=.")
    if options["rank"] != "auto":
        return vecm(**arguments, rank=options["rank"])
    return vecm(**arguments, **rank_draws(options))


def rank_draws(options: dict[str, Any]) -> dict[str, Any]:
    """The arguments that bootstrap a panel's rank, for which the usual tables do not hold."""
    return {} if options["by"] is None else {"draws": 999, "seed": 0}


def fit_with_prior(data: pd.DataFrame, options: dict[str, Any], lags: int, **drawing: Any) -> Model:
    """The Minnesota VAR, whose prior is a random walk in levels and white noise in differences."""
    arguments = model_arguments(data, options)
    differenced = [name for name in options["diff"] or () if name in arguments["data"]]
    # The two dummy priors say that the levels persist.
    dummies: dict[str, Any] = dict.fromkeys(("sum_of_coefficients", "single_unit_root"), False)
    own: dict[str, Any] = (
        {"mean": dict.fromkeys(differenced, 0.0), **dummies} if differenced else {}
    )
    if options.get("volatility"):
        own |= {"volatility": options["volatility"], **drawing}
    return bvar(**arguments, lags=lags, season=options["season"], **own)


def model_arguments(
    data: pd.DataFrame, options: dict[str, Any], *, keep_state: bool = False
) -> dict[str, Any]:
    """``data``, ``exog``, ``exclude``, ``by`` and any time effects, as fitting verbs take them."""
    by, exog = options["by"], options["exog"] or []
    exclusion = Exclusion(tuple(options["exclude"] or ())).within(data.index)
    state = [options["state"]] if options.get("state") and not keep_state else []
    frame = transform(
        data.drop(columns=[*(options["instrument"] or ()), *state]),
        by=by,
        exclude=list(exclusion.items) or None,
        **{name: options[name] for name in ("log", "diff", "start", "end")},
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
        **({"time_effects": True} if options.get("time_effects") else {}),
    }


def _with_every_period(dates: pd.Index) -> pd.Index:
    if isinstance(dates, pd.PeriodIndex):
        return pd.period_range(dates[0], dates[-1], name=dates.name)
    return dates
