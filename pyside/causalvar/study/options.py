"""The options of a study: names as people type them, and the model that they ask for."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from causalvar.core.arguments import as_list, choice, whole
from causalvar.core.errors import ModelError
from causalvar.core.types import Data
from causalvar.data.bundled import us_macro
from causalvar.data.frames import as_frame
from causalvar.data.names import typed_names
from causalvar.data.transform import transform
from causalvar.discovery.discover import discover
from causalvar.models.base.model import SVAR, Model
from causalvar.models.identification.svar import svar
from causalvar.models.var.var import var
from causalvar.models.vecm.vecm import vecm

SEARCHES: tuple[Any, ...] = ("gets", "graph", "chain", "shape")
SCHEMES = (*SEARCHES, "cholesky", "long-run", "independent", "volatility")
# In the bundled data, output and prices do not react to policy within the quarter.
_POLICY = ("rate", "money")


def chosen_data(data: Data, columns: Any, exog: Any) -> tuple[pd.DataFrame, list[str]]:
    """The columns that the study uses, and which of them are exogenous."""
    frame = us_macro() if data is None else as_frame(data)
    known = list(frame.columns)
    outside = [] if exog is None else typed_names(exog, known, "exog")
    inside = known if columns is None else typed_names(columns, known, "columns")
    return frame[[*(name for name in inside if name not in outside), *outside]], outside


def model_options(
    known: Sequence[str],
    *,
    log: Any,
    diff: Any,
    start: Any,
    end: Any,
    lags: Any,
    rank: Any,
    **rest: Any,
) -> dict[str, Any]:
    """The options that make the reduced form, as plain data."""
    if not (rank is None or (isinstance(rank, str) and rank == "auto")):
        rank = whole(_number(rank), "rank, if not 'auto',")
    return {
        "log": _some_or_all(log, known, "log"),
        "diff": _some_or_all(diff, known, "diff"),
        "start": _date(start),
        "end": _date(end),
        "lags": lags if isinstance(lags := _number(lags), str) else whole(lags, "lags"),
        "rank": rank,
        **rest,
    }


def _some_or_all(typed: Any, known: Sequence[str], argument: str) -> list[str] | None:
    if isinstance(typed, str) and typed == "all" and "all" not in known:
        return list(known)
    return None if typed is None else typed_names(typed, known, argument)


def cumulated(typed: Any, names: Sequence[str], options: dict[str, Any]) -> list[str] | None:
    """The variables whose responses are summed. Long-run zeros are about those sums."""
    if typed is None and options["identify"] == "long-run":
        return [name for name in names if name in (options["diff"] or ())] or None
    return _some_or_all(typed, names, "cumulative")


def _number(value: Any) -> Any:
    return int(value) if isinstance(value, str) and value.lstrip("-").isdecimal() else value


def _date(date: Any) -> str | int | None:
    if isinstance(date, float) and date.is_integer():
        return int(date)
    return date if date is None or isinstance(date, int) else str(date)


def fit_model(data: pd.DataFrame, options: dict[str, Any]) -> Model:
    """The VAR, or with a rank the VECM, of the transformed data."""
    frame = transform(data, **{name: options[name] for name in ("log", "diff", "start", "end")})
    exog = options["exog"] or []
    arguments = {
        "data": frame.drop(columns=exog),
        "exog": frame[exog] if exog else None,
        **{name: options[name] for name in ("lags", "trend", "season")},
    }
    if options["rank"] is None:
        return var(**arguments)
    return vecm(**arguments, rank=None if options["rank"] == "auto" else options["rank"])


def scheme_options(
    names: Sequence[str], *, identify: Any, order: Any, tiers: Any, break_date: Any, bundled: bool
) -> dict[str, Any]:
    """The options that identify the shocks. An order or a break date alone implies its scheme."""
    implied = "cholesky" if order is not None else "gets" if break_date is None else "volatility"
    scheme = choice(implied if identify is None else identify, "identify", SCHEMES)
    for name, value, schemes in [
        ("order", order, ["cholesky"]),
        ("tiers", tiers, SEARCHES),
        ("break_date", break_date, ["volatility"]),
    ]:
        if value is not None and scheme not in schemes:
            raise ModelError(f"{name}= goes with identify='{schemes[0]}', not identify='{scheme}'.")
    if scheme == "volatility" and break_date is None:
        raise ModelError(
            "identify='volatility' needs break_date=, the first date of the new regime."
        )
    if tiers is None and bundled and scheme in SEARCHES:
        tiers = [[name for name in names if (name in _POLICY) == late] for late in (False, True)]
        tiers = tiers if all(tiers) else None
    if isinstance(tiers, str):
        if ">" in tiers and not any(">" in name for name in names):
            raise ModelError("tiers: put the earlier group first and use <, as in 'a,b < c'.")
        tiers = tiers.split("<")
    return {
        "identify": scheme,
        "order": None if order is None else typed_names(order, names, "order"),
        "tiers": None
        if tiers is None
        else [typed_names(group, names, "tiers") for group in as_list(tiers)],
        "break_date": _date(break_date),
    }


def identify_shocks(model: Model, options: dict[str, Any]) -> SVAR:
    """The structural model by the chosen scheme."""
    scheme = options["identify"]
    if scheme in SEARCHES:
        return discover(model, scheme, tiers=options["tiers"])
    return svar(
        model,
        order=options["order"],
        long_run=scheme == "long-run" or None,
        independent=scheme == "independent",
        volatility=options["break_date"],
    )
