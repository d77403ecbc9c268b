"""The options of a study: names as people type them, and the model that they ask for."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import as_list, choice, in_sequence, whole
from causalvar.core.errors import ModelError
from causalvar.data.names import typed_names
from causalvar.data.runs.exclusion import exclusion_of
from causalvar.discovery.discover import discover
from causalvar.models.base.model import SVAR, Model
from causalvar.models.identification.svar import svar
from causalvar.shocks.any_order.any_order import any_order
from causalvar.shocks.instruments.proxy_svar import proxy_svar
from causalvar.shocks.signs.arguments import parse_signs
from causalvar.shocks.signs.sign_svar import sign_svar

SEARCHES: tuple[Any, ...] = ("gets", "graph", "chain", "shape")
SCHEMES = (
    *SEARCHES,
    "any-order",
    "cholesky",
    "long-run",
    "independent",
    "volatility",
    "instrument",
    "signs",
)
_IMPLIED = {
    "order": "cholesky",
    "break_date": "volatility",
    "instrument": "instrument",
    "signs": "signs",
}
# With an instrument or signs, the tiers serve the bounds that are shown beside.
_WITH_TIERS = (*SEARCHES, "any-order", "instrument", "signs")
WITH_PRIOR = ("any-order", "cholesky", "long-run", "instrument", "signs")
_NEEDED = {
    "break_date": "the first date of the new regime",
    "instrument": "the column that measures the shock",
    "target": "the variable whose shock the instrument measures",
    "signs": "such as 'rate +, prices -'",
}
# In the bundled data, output and prices do not react to policy within the quarter.
_POLICY = ("rate", "money")


def model_options(
    data: pd.DataFrame,
    *,
    log: Any,
    diff: Any,
    start: Any,
    end: Any,
    lags: Any,
    rank: Any,
    trend: Any,
    season: Any,
    exclude: Any,
    **rest: Any,
) -> dict[str, Any]:
    """The options that make the reduced form, as plain data."""
    untouched = [*(rest["instrument"] or ()), rest["by"]]
    known = [name for name in data.columns if name not in untouched]
    if not (rank is None or (isinstance(rank, str) and rank == "auto")):
        rank = whole(_number(rank), "rank, if not 'auto',")
    return {
        "log": _some_or_all(log, known, "log"),
        "diff": _some_or_all(diff, known, "diff"),
        "start": _date(start),
        "end": _date(end),
        "lags": lags if isinstance(lags := _number(lags), str) else whole(lags, "lags"),
        "rank": rank,
        "trend": str(trend) if isinstance(trend, str) else trend,
        "season": None if season is None else whole(season, "season"),
        "exclude": None
        if exclude is None
        else list(exclusion_of(_pieces(exclude), data.index).items) or None,
        **rest,
    }


def _pieces(typed: Any) -> list[Any]:
    """One text with commas between its items, or a list of such."""
    lists = (each.split(",") if isinstance(each, str) else [each] for each in as_list(typed))
    return [piece for pieces in lists for piece in pieces]


def _some_or_all(typed: Any, known: Sequence[str], argument: str) -> list[str] | None:
    if isinstance(typed, str) and typed == "all" and "all" not in known:
        return list(known)
    return None if typed is None else typed_names(typed, known, argument)


def suits_prior(options: dict[str, Any]) -> bool:
    """Whether the reduced form is a VAR with a constant alone, as `bvar` fits."""
    return (options["rank"], options["trend"], options["season"]) == (None, "const", None)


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


def scheme_options(
    names: Sequence[str],
    *,
    identify: Any,
    order: Any,
    tiers: Any,
    break_date: Any,
    bundled: bool,
    instrument: Any = None,
    target: Any = None,
    signs: Any = None,
    through: Any = 0,
    prior: Any = None,
    shock: Any = None,
) -> dict[str, Any]:
    """The options that identify the shocks. What belongs to one scheme alone implies that one."""
    own = {"order": order, "break_date": break_date, "instrument": instrument, "signs": signs}
    implied = [_IMPLIED[name] for name, value in own.items() if value is not None]
    prior = None if prior is None else choice(prior, "prior", ["minnesota"])
    usual = [*implied, "gets" if prior is None else "any-order"][0]
    scheme = choice(usual if identify is None else identify, "identify", SCHEMES)
    through = whole(through, "through", 0, limits.HORIZON)
    for name, value, schemes in [
        *((name, value, [_IMPLIED[name]]) for name, value in own.items()),
        ("target", target, ["instrument"]),
        ("through", through or None, ["signs"]),
        ("tiers", tiers, _WITH_TIERS),
        ("prior", prior, WITH_PRIOR),
    ]:
        if value is not None and scheme not in schemes:
            raise ModelError(f"{name}= goes with identify='{schemes[0]}', not identify='{scheme}'.")
    for name, value in [
        ("break_date", break_date),
        ("instrument", instrument),
        ("target", target),
        ("signs", signs),
    ]:
        if value is None and _IMPLIED.get(name, "instrument") == scheme:
            raise ModelError(f"identify='{scheme}' needs {name}=, {_NEEDED[name]}.")
    if tiers is None and bundled and scheme in _WITH_TIERS:
        tiers = [[name for name in names if (name in _POLICY) == late] for late in (False, True)]
        tiers = tiers if all(tiers) else None
    target = None if target is None else typed_names(target, names, "target")
    return {
        "identify": scheme,
        "order": None if order is None else typed_names(order, names, "order"),
        "tiers": _tiers(tiers, names),
        "break_date": _date(break_date),
        "target": target,
        "signs": _signs(signs, names),
        "through": through,
        "prior": prior,
        "shock": _shock(shock, None if scheme == "signs" else target or names),
    }


def _tiers(tiers: Any, names: Sequence[str]) -> list[list[str]] | None:
    if isinstance(tiers, str):
        if ">" in tiers and not any(">" in name for name in names):
            raise ModelError("tiers: put the earlier group first and use <, as in 'a,b < c'.")
        tiers = tiers.split("<")
    groups = None if tiers is None else in_sequence(tiers, "tiers")
    return groups and [typed_names(group, names, "tiers") for group in groups]


def _signs(signs: Any, names: Sequence[str]) -> dict[str, int] | None:
    if signs is None:
        return None
    signs = parse_signs(signs) if isinstance(signs, str) else signs
    signs = signs.to_dict() if isinstance(signs, pd.Series) else signs
    if (
        not isinstance(signs, Mapping)
        or not signs
        or not all(np.ndim(s) == 0 and s in (-1, 0, 1) for s in signs.values())
    ):
        raise ModelError("signs must be like 'rate +, prices -', or map variables to 1, -1 or 0.")
    return dict(
        zip(typed_names(list(signs), names, "signs"), map(int, signs.values()), strict=True)
    )


def _shock(shock: Any, known: Sequence[str] | None) -> str | None:
    """One of the known shocks or, if the user names it, any text."""
    if not isinstance(shock, str | None):
        raise ModelError(f"shock must be the name of one shock, not {shock!r}.")
    return shock if shock is None or known is None else typed_names([shock], known, "shock")[0]


def identify_shocks(
    model: Model, data: pd.DataFrame, options: dict[str, Any], before: Any = None, **drawing: Any
) -> SVAR:
    """The structural model by the chosen scheme. ``before`` holds the sure arrows."""
    scheme, signs = options["identify"], options["signs"]
    if scheme in SEARCHES:
        return discover(model, scheme, tiers=options["tiers"])
    if scheme == "any-order":
        return any_order(model, tiers=options["tiers"], before=before)
    if scheme == "instrument":
        return proxy_svar(model, instruments_of(data, options), options["target"])
    if scheme == "signs":
        name = options["shock"] or next((name for name in signs if signs[name]), next(iter(signs)))
        return sign_svar(model, {name: signs}, through=options["through"], **drawing)
    return svar(
        model,
        order=options["order"],
        long_run=scheme == "long-run" or None,
        independent=scheme == "independent",
        volatility=options["break_date"],
    )


def instruments_of(data: pd.DataFrame, options: dict[str, Any]) -> pd.DataFrame:
    """The instruments as they were read, with each row's unit in a panel."""
    return data[[*options["instrument"], *filter(None, [options["by"]])]]
