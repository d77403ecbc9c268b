"""Checks on the arguments of verbs. Each returns the value in its one canonical form."""

import difflib
import math
import sys
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from causalvar.core.errors import CausalVarError, DataError, ModelError, listed
from causalvar.core.limits import within_limit

# Lists of names whose order is the point, or becomes the order of the variables.
ORDERED = frozenset({"order", "columns", "names", "chain", "target"})


class _NoOrderError(DataError, ModelError):
    """A set where the order counts; a fault of the data in `read`, and of the model in `svar`."""


def _is_number(value: Any) -> bool:
    real = isinstance(value, Real) and not isinstance(value, bool)
    # Unlike isfinite, this takes an integer of any size.
    return real and bool(abs(value) < math.inf)


def whole(value: Any, name: str, least: int = 0, limit: int | None = None) -> int:
    """An integer of at least ``least``. A whole float passes, as R sends ``2`` that way."""
    if not _is_number(value) or value != int(value) or value < least:
        raise ModelError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    if limit is not None:
        within_limit(int(value), limit, name)
    return int(value)


def number(value: Any, name: str, least: float = -math.inf) -> float:
    """A finite float of at least ``least``."""
    if not _is_number(value) or not max(least, -sys.float_info.max) <= value <= sys.float_info.max:
        bound = f", {least:g} or more" if math.isfinite(least) else ""
        raise ModelError(f"{name} must be a finite number{bound}, not {value!r}.")
    return float(value)


def probability(value: Any, name: str) -> float:
    """A float strictly between 0 and 1."""
    if not _is_number(value) or not 0 < value < 1:
        hint = (
            (f" For {value:g}%, write {value / 100:g}." if 1 < value < 100 else "")
            if _is_number(value)
            else ""
        )
        raise ModelError(f"{name} must lie between 0 and 1, not {value!r}.{hint}")
    return float(value)


def flag(value: Any, name: str) -> bool:
    """True or False, and nothing that merely acts like them."""
    if not isinstance(value, bool | np.bool_):
        raise ModelError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def choice(value: Any, name: str, options: Iterable[str]) -> Any:
    """One of a few words."""
    options = list(options)
    if not isinstance(value, str) or value not in options:
        raise ModelError(f"{name} must be {listed(options, 'or')}, not {value!r}.")
    return value


def as_list(value: Any) -> list[Any]:
    """One item or several, as a list. A set is sorted, so that every run sees one order."""
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    if isinstance(value, np.ndarray):
        return list(np.atleast_1d(value).tolist())
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [value]
    return list(value)


def in_sequence(value: Any, name: str) -> list[Any]:
    """`as_list` of an argument whose order matters, which a set therefore cannot be."""
    if isinstance(value, set | frozenset) and len(value) > 1:
        raise _NoOrderError(
            f"{name} is a set, which has no order, but here the order matters. Give a list, as in "
            f"{as_list(value)[:4]!r}."
        )
    return as_list(value)


def positions(
    chosen: Any, known: Sequence[str], name: str, error: type[CausalVarError] = ModelError
) -> list[int]:
    """Where one name, or each of several, stands in ``known``. A wrong one gets the nearest."""
    places = {label: place for place, label in enumerate(known)}
    found: list[int] = []
    for label in map(str, in_sequence(chosen, name) if name in ORDERED else as_list(chosen)):
        if label not in places:
            raise error(f"{name}: there is no '{label}'. {_nearest(label, known)}")
        if places[label] in found:
            raise error(f"{name} names '{label}' twice.")
        found.append(places[label])
    return found


def selection(chosen: Any, known: Sequence[str], name: str) -> list[int]:
    """The positions of one or more of the ``known`` variables; None chooses them all."""
    places = positions(known if chosen is None else chosen, known, name)
    if not places:
        raise ModelError(f"{name} names no variable.")
    return places


def _nearest(label: str, known: Sequence[str]) -> str:
    folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(label.casefold(), folded, n=1)
    guess = f"Did you mean '{folded[close[0]]}'? " if close else ""
    shown = listed(known) if len(known) <= 15 else f"{listed(known[:15])}, among {len(known)}"
    return f"{guess}The names are {shown}."
