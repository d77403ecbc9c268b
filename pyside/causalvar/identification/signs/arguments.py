"""Reading and checking the restrictions that a user writes."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.arguments import as_list, flag, positions, whole
from causalvar.core.errors import ModelError, counted, listed
from causalvar.identification.signs.bound_arguments import BOUNDS_FORM, Limits
from causalvar.identification.signs.narrative import labelled_window, window_of
from causalvar.identification.signs.restrictions import (
    LONG_RUN,
    CholeskyResponses,
    Episode,
    EquationSign,
    ResponseSign,
    SignRestrictions,
)
from causalvar.models.base.build import require_stable
from causalvar.models.base.design import Design
from causalvar.models.base.draws import parameters_of
from causalvar.models.base.fit import Fit
from causalvar.models.base.shocks import OTHER

_SIGNS = {"+": 1, "-": -1, "\N{MINUS SIGN}": -1, "0": 0}
_COLUMNS = ("shock", "response", "horizon", "sign")
_KEYS = ("shock", "date", "sign", "drives", "overwhelming", "until")
_SIGNS_FORM = (
    'signs maps each shock to its signs, as in {"policy": {"rate": 1, "prices": -1, "gdp": 0}}, '
    f"or is a table with the columns {listed(_COLUMNS)}."
)
_EQUATION_FORM = (
    "equation maps a shock to the signs of the current values in its own equation, all on one "
    'side, as in {"policy": {"rate": 1, "gdp": -1, "reserves": 0}}.'
)
_NARRATIVE_FORM = (
    'narrative is a list such as [{"shock": "policy", "date": "1979-10", "sign": 1, "drives": '
    '"rate"}]: each has a shock, a date, and a sign or a variable that the shock drives.'
)


def parse_signs(text: str) -> dict[str, int]:
    """One shock's signs from words: ``'rate +, prices -, gdp 0'``."""
    signs: dict[str, int] = {}
    for part in filter(None, map(str.strip, text.split(","))) if text.strip(", ") else [text]:
        # A zero stands apart, since a name may end in one.
        found = re.fullmatch(r"(.*?[^\s:=])(?:[\s:=]*([-+\N{MINUS SIGN}])1?|[\s:=]+(0))", part)
        if not found:
            raise ModelError(
                f"signs: '{part}' is not a variable followed by +, - or 0. Write them as in "
                "'rate +, prices -'."
            )
        name, sign = found[1], _SIGNS[found[2] or found[3]]
        if signs.setdefault(name, sign) != sign:
            raise ModelError(f"signs contradict each other: '{name}' is given two.")
    return signs


def checked_restrictions(
    fit: Fit, signs: Any, through: Any, narrative: Any, bounds: Any = None, equation: Any = None
) -> SignRestrictions:
    """The arguments of `sign_svar`, if some model could meet them."""
    names, through = fit.design.names, whole(through, "through", 0, limits.HORIZON)
    _require_room_for_responses(through, len(names))
    signs, equation = _or_empty(signs), _or_empty(equation)
    shocks, rows = (
        _from_mapping(signs, through) if _is_nested(signs) else _from_table(signs, through)
    )
    if not _is_nested(equation):
        raise ModelError(_EQUATION_FORM)
    bound_rows = _bound_rows(bounds)
    if not shocks:
        shocks = list(dict.fromkeys([*equation, *(str(row["shock"]) for row in bound_rows)]))
    _require_names(shocks, len(names))
    signed = _consistent([_response(row, shocks, names, "signs") for row in rows], shocks, names)
    known = Limits(signed, shocks, names)
    known.add_all(bound_rows, lambda row: _response(row | {"sign": 0}, shocks, names, "bounds"))
    restrictions = SignRestrictions(
        shocks=tuple(shocks),
        responses=tuple(known.signs.values()),
        bounds=tuple(known.bounds),
        equation=tuple(_equation_signs(equation, shocks, names)),
        episodes=tuple(
            episode
            for entry in _entries(narrative)
            for episode in _episodes(entry, shocks, fit.design)
        ),
    )
    restricted = {each.shock for each in restrictions.every}
    if free := [name for shock, name in enumerate(shocks) if shock not in restricted]:
        raise ModelError(f"signs: nothing is said of {listed(free)}. Restrict it, or leave it out.")
    require_possible(restrictions, fit)
    return restrictions


def require_possible(restrictions: SignRestrictions, fit: Fit) -> None:
    """Refuse restrictions that no rotation of such a fit could meet."""
    if any(each.horizon == LONG_RUN for each in (*restrictions.responses, *restrictions.bounds)):
        require_stable(fit, "A long-run restriction")
    _require_room_for_responses(restrictions.last_horizon, fit.design.k)
    _require_room_for_zeros(restrictions, fit)
    _require_one_story(restrictions, fit.design)


def _require_room_for_responses(horizon: int, k: int) -> None:
    what, way_out = "numbers in the restricted responses", "Restrict fewer horizons."
    limits.within_limit((horizon + 1) * k * k, limits.CELLS // 10, what, way_out)


def _or_empty(argument: Any) -> Any:
    return {} if argument is None or (isinstance(argument, list) and not argument) else argument


def _is_nested(signs: Any) -> bool:
    # R writes a shock's signs as named numbers, and none as an empty list.
    return isinstance(signs, Mapping) and all(
        isinstance(each, Mapping | pd.Series) or (isinstance(each, list) and not each)
        for each in signs.values()
    )


def _from_mapping(signs: Mapping[str, Any], through: int) -> tuple[list[str], list[dict[str, Any]]]:
    return list(signs), [
        {"shock": shock, "response": name, "horizon": horizon, "sign": sign}
        for shock, given in signs.items()
        for name, sign in (given.items() if len(given) else ())
        for horizon in range(through + 1 if _sign(sign, "signs") else 1)
    ]


def _from_table(signs: Any, through: int) -> tuple[list[str], list[dict[str, Any]]]:
    table = _as_table(signs, _SIGNS_FORM)
    if not set(_COLUMNS) <= set(table.columns) <= {*_COLUMNS, "cumulative"}:
        raise ModelError(_SIGNS_FORM)
    if through:
        raise ModelError("through is for signs given as a dict: a table lists its own horizons.")
    rows: list[Any] = table.to_dict("records")
    return list(dict.fromkeys(str(row["shock"]) for row in rows)), rows


def _bound_rows(bounds: Any) -> list[Any]:
    if bounds is None:
        return []
    is_one_row = isinstance(bounds, Mapping) and all(np.ndim(v) == 0 for v in bounds.values())
    table = _as_table([bounds] if is_one_row else bounds, BOUNDS_FORM)
    needed = {"shock", "response", "horizon"}
    if not needed <= set(table.columns) <= {*needed, "lower", "upper", "per", "cumulative"}:
        raise ModelError(BOUNDS_FORM)
    if "cumulative" in table:
        table = table.assign(cumulative=table["cumulative"].astype(object).fillna(False))
    return table.to_dict("records")


def _equation_signs(
    equation: Mapping[str, Any], shocks: list[str], names: Sequence[str]
) -> Iterator[EquationSign]:
    for shock, given in equation.items():
        for name, sign in given.items() if len(given) else ():
            yield EquationSign(
                shock=_place(shock, shocks, "equation's shock"),
                variable=_place(name, names, "equation"),
                sign=_sign(sign, "equation"),
            )


def _as_table(table: Any, form: str) -> pd.DataFrame:
    try:
        return pd.DataFrame(_by_columns(table))
    except (TypeError, ValueError):
        raise ModelError(form) from None


def _by_columns(table: Any) -> Any:
    """A polars or Arrow table as a dict; anything else as it is."""
    if hasattr(table, "to_pydict"):
        return table.to_pydict()
    return table.to_dict(as_series=False) if hasattr(table, "to_dicts") else table


def _require_names(shocks: list[str], k: int) -> None:
    if not shocks:
        raise ModelError(_SIGNS_FORM)
    if wrong := [name for name in shocks if not isinstance(name, str) or not name.strip()]:
        raise ModelError(f"signs: a shock's name must be text, not {wrong[0]!r}.")
    if len(shocks) > k:
        raise ModelError(
            f"signs has {len(shocks)} shocks, and the model only {counted(k, 'variable')}."
        )
    if OTHER in shocks and len(shocks) < k:
        raise ModelError(f"signs: '{OTHER}' stands for the shocks that are not identified.")


def _sign(value: Any, argument: str) -> int:
    sign = _SIGNS.get(value) if isinstance(value, str) else value
    if not isinstance(sign, Real) or isinstance(sign, bool) or sign not in (-1, 0, 1):
        raise ModelError(f"{argument}: a sign is 1 (up), -1 (down) or 0, not {value!r}.")
    return int(float(sign))


def _place(name: Any, known: Sequence[str], argument: str) -> int:
    return positions(str(name), known, argument)[0]


def _response(
    row: dict[str, Any], shocks: list[str], names: Sequence[str], argument: str
) -> ResponseSign:
    given = row["horizon"]
    endless = isinstance(given, Real) and given == math.inf
    horizon = LONG_RUN if endless else whole(given, f"{argument}: a horizon", 0, limits.HORIZON)
    return ResponseSign(
        shock=_place(row["shock"], shocks, argument),
        variable=_place(row["response"], names, argument),
        horizon=horizon,
        sign=_sign(row["sign"], argument),
        cumulative=flag(row.get("cumulative", False), f"{argument}: cumulative") and horizon > 0,
    )


def _consistent(
    responses: list[ResponseSign], shocks: list[str], names: Sequence[str]
) -> tuple[ResponseSign, ...]:
    """Each restriction once."""
    seen: dict[tuple[int, ...], ResponseSign] = {}
    for each in responses:
        other = seen.setdefault(each.cell, each)
        if other.sign != each.sign:
            raise ModelError(
                f"signs contradict each other: {other.words(shocks, names)}, and "
                f"{each.words(shocks, names)}. Keep one of the two."
            )
    return tuple(seen.values())


def _require_room_for_zeros(restrictions: SignRestrictions, fit: Fit) -> None:
    """The shock with the jth most zeros is orthogonal to j - 1 others, so it can bear K - j."""
    k, shocks = fit.design.k, restrictions.shocks
    responses = CholeskyResponses(parameters_of(fit), restrictions.last_horizon)
    if not np.isfinite(responses.paths).all():
        raise ModelError("the model is so explosive that it overflows. Restrict fewer horizons.")
    for place, shock in enumerate(restrictions.order):
        zeros = responses.rows(restrictions.zeros_of(shock))[0]
        if len(zeros) >= k - place:
            earlier = listed(shocks[j] for j in restrictions.order[:place])
            raise ModelError(
                f"signs: '{shocks[shock]}' has {counted(len(zeros), 'zero')}, but with "
                f"{counted(k, 'variable')}{f', and beside {earlier},' if place else ''} it can "
                f"bear at most {k - place - 1}. Drop a zero, or add a variable."
            )
        lengths = np.linalg.norm(zeros, axis=1, keepdims=True)
        if len(zeros) and not (
            lengths.all() and np.linalg.matrix_rank(zeros / lengths) == len(zeros)
        ):
            raise ModelError(
                f"signs: one of the zeros of '{shocks[shock]}' follows from the model and the "
                "others. Drop it."
            )


def _entries(narrative: Any) -> Iterator[dict[str, Any]]:
    if isinstance(narrative, pd.DataFrame):
        narrative = narrative.to_dict("records")
    entries = [narrative] if isinstance(narrative, Mapping) else as_list(narrative)
    for entry in [] if narrative is None else entries:
        if not isinstance(entry, Mapping):
            raise ModelError(_NARRATIVE_FORM)
        positions(entry, _KEYS, "narrative")
        # A table leaves empty the cells that a row does not use.
        yield {key: value for key, value in entry.items() if pd.isna(value) is not True}


def _episodes(entry: dict[str, Any], shocks: list[str], design: Design) -> Iterator[Episode]:
    if not {"shock", "date"} <= entry.keys() or not {"sign", "drives"} & entry.keys():
        raise ModelError(_NARRATIVE_FORM)
    overwhelming = flag(entry.get("overwhelming", False), "narrative: overwhelming")
    if overwhelming and "drives" not in entry:
        raise ModelError("narrative: overwhelming needs drives, the variable that the shock drove.")
    date, until = labelled_window(design, entry["date"], entry.get("until"))
    common: dict[str, Any] = {"date": date, "until": until}
    common["shock"] = _place(entry["shock"], shocks, "narrative's shock")
    if "sign" in entry:
        if not (sign := _sign(entry["sign"], "narrative")):
            raise ModelError("narrative: a shock's sign is 1 or -1. Leave it out if it is unknown.")
        yield Episode(**common, sign=sign, drives=None, overwhelming=False)
    if "drives" in entry:
        drives = _place(entry["drives"], design.names, "narrative's drives")
        yield Episode(**common, sign=0, drives=drives, overwhelming=overwhelming)


def _require_one_story(restrictions: SignRestrictions, design: Design) -> None:
    """Refuse two signs for one shock at one date, and two main drivers of one movement."""
    claims: dict[tuple[Any, ...], tuple[int, Episode]] = {}
    for each in restrictions.episodes:
        window = window_of(design, each)
        about: list[Any] = (
            [(each.shock, row) for row in window] if each.sign else [(window, each.drives)]
        )
        for subject in about:
            answer, other = claims.setdefault(subject, (each.sign or each.shock, each))
            if answer != (each.sign or each.shock):
                first, second = (e.words(restrictions.shocks, design.names) for e in (other, each))
                raise ModelError(f"the narratives contradict each other: {first}, and {second}.")
