"""The options of a study: names as people type them, and the model that they ask for."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import as_list, choice, in_sequence, whole
from causalvar.core.errors import ModelError, warn
from causalvar.data.runs.exclusion import Exclusion, exclusion_of
from causalvar.identification.signs.arguments import parse_signs
from causalvar.io.names import typed_names
from causalvar.study.schemes import IDENTIFICATIONS, scheme_of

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
    untouched = [*(rest["instrument"] or ()), rest["by"], rest.get("state")]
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
        "exclude": _excluded(exclude, data.index),
        **rest,
    }


def _excluded(typed: Any, index: pd.Index) -> list[str] | None:
    """The spans as text. One outside the data is harmless, so one command serves many files."""
    items = []
    for piece in [] if typed is None else _pieces(typed):
        if isinstance(piece, str) and not Exclusion((piece.strip(),)).within(index).items:
            warn(f"The excluded {piece.strip()} lies outside the data, so it leaves nothing out.")
            items.append(piece.strip())
        else:
            items += exclusion_of([piece], index).items
    return list(dict.fromkeys(items)) or None


def _pieces(typed: Any) -> list[Any]:
    """One text with commas between its items, or a list of such."""
    lists = (each.split(",") if isinstance(each, str) else [each] for each in as_list(typed))
    return [piece for pieces in lists for piece in pieces]


def _some_or_all(typed: Any, known: Sequence[str], argument: str) -> list[str] | None:
    if isinstance(typed, str) and typed == "all" and "all" not in known:
        return list(known)
    return None if typed is None else typed_names(typed, known, argument)


def suits_prior(options: dict[str, Any]) -> bool:
    """Whether the reduced form is a VAR with a constant and no trend, as `bvar` fits."""
    return (options["rank"], options["trend"]) == (None, "const")


def cumulated(typed: Any, names: Sequence[str], options: dict[str, Any]) -> list[str] | None:
    """The variables whose responses are summed. Long-run zeros are about those sums."""
    if typed is None and scheme_of(options).lasting:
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
    state: Any = None,
    volatility: Any = None,
) -> dict[str, Any]:
    """The options that identify the shocks. What belongs to one scheme alone implies that one."""
    prior = None if prior is None else choice(prior, "prior", ["minnesota"])
    through = whole(through, "through", 0, limits.HORIZON)
    given = {"order": order, "break_date": break_date, "instrument": instrument, "signs": signs}
    given |= {"target": target, "through": through or None, "tiers": tiers, "prior": prior}
    given |= {"state": state, "volatility": volatility}
    scheme = _chosen_scheme(identify, [name for name in given if given[name] is not None])
    if tiers is None and bundled and "tiers" in IDENTIFICATIONS[scheme].takes:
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
        "prior": "minnesota" if volatility else prior,
        "shock": _shock(shock, target or names if signs is None else None),
    }


def _chosen_scheme(identify: Any, given: list[str]) -> str:
    """The scheme named or implied, if the options ``given`` are those that it takes and needs."""
    implied = [name for name, each in IDENTIFICATIONS.items() if each.own and each.own[0] in given]
    usual = [*implied, "any-order" if {"prior", "volatility"} & set(given) else "gets"][0]
    scheme = choice(usual if identify is None else identify, "identify", list(IDENTIFICATIONS))
    for option in given:
        suited = [name for name, each in IDENTIFICATIONS.items() if option in each.own + each.takes]
        if scheme not in suited:
            raise ModelError(
                f"{option}= goes with identify='{suited[0]}', not identify='{scheme}'."
            )
    for option in IDENTIFICATIONS[scheme].own:
        if option in _NEEDED and option not in given:
            raise ModelError(f"identify='{scheme}' needs {option}=, {_NEEDED[option]}.")
    return scheme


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
