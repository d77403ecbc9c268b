"""Outside knowledge of the causal order: groups of variables, earliest first.

A later tier has no same-period effect on an earlier one, by an arrow or by a path through
variables that no tier names. Arrays here are ``[cause, effect]``.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from causalvar.core.arguments import as_list, positions
from causalvar.core.errors import ModelError, warn
from causalvar.core.types import Array
from causalvar.identification.recursive import causal_order
from causalvar.io.names import typed_names
from causalvar.models.base.step_options import Tiers

_EXAMPLE = '[["output", "prices"], ["rate"]]'


def checked_tiers(tiers: Any, names: Sequence[str]) -> Tiers:
    """Tiers as lists of known names. A lone name is a tier of one; None is no tiers."""
    if tiers is None:
        return []
    if isinstance(tiers, str) and "<" in tiers:  # as the command takes them
        tiers = [typed_names(group, names, "tiers") for group in tiers.split("<")]
    if isinstance(tiers, Mapping):  # R's named list
        tiers = list(tiers.values())
    if isinstance(tiers, str | Set) or not isinstance(tiers, Iterable):
        raise ModelError(
            f"tiers must be a list of groups of names, earliest first, as in {_EXAMPLE}, "
            f"not {tiers!r}."
        )
    groups = [[] if group is None else as_list(group) for group in tiers]
    positions([name for group in groups for name in group], names, "tiers")
    places = [sorted(positions(group, names, "tiers")) for group in groups if group]
    if len(places) == 1 and len(places[0]) < len(names):
        warn(
            "One tier alone restricts nothing: a variable in no tier may come before it or after. "
            "Put the others in a tier too."
        )
    return [[names[place] for place in group] for group in places]


def precedence(tiers: Tiers, names: Sequence[str]) -> Array:
    """``[a, b]``: whether a is in an earlier tier than b, and so comes before it in any order."""
    tier_of = {name: place for place, group in enumerate(tiers) for name in group}
    rank = np.array([tier_of.get(name, np.nan) for name in names])
    return rank[:, None] < rank


def order_within(arrows: Array, before: Array) -> list[int] | None:
    """An order that fits the arrows and the `precedence`; ties go to the earlier column.

    None if the graph has a cycle, or a path from a later tier to an earlier one.
    """
    order = causal_order(arrows | before)
    return order if len(order) == len(arrows) else None
