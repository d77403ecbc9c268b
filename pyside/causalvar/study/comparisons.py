"""The leading shock in two periods or two states, and whether its effects differ."""

from typing import Any

import numpy as np

from causalvar.cases.result import Cases
from causalvar.core.errors import CausalVarError, abridged
from causalvar.dynamics.irf import Responses, irf
from causalvar.evaluation.over_time.over_time import over_time
from causalvar.identification.svar import svar
from causalvar.models.base.model import SVAR
from causalvar.study.answer import Answer
from causalvar.study.effects import Effect
from causalvar.study.selection import clear_of_chance

_PERIOD_DRAWS = 500


def by_period(
    answer: Answer, structure: SVAR, lead: Responses, impact: Effect, date: Any
) -> Cases | None:
    """The responses before and from a date, at one size; None if a period is too short."""
    options, shock = answer.options, lead.shock_names[impact.shock]
    if structure._is("many_orders"):
        structure = svar(answer.reduced, order=_one_order(structure, options, shock))
    try:
        periods: Any = over_time(structure, breaks=[date], **answer.drawing)
        responses: Any = irf(
            periods,
            options["horizon"],
            draws=min(options["draws"], _PERIOD_DRAWS),
            level=options["level"],
            cumulative=options["cumulative"] or False,
            size=float(lead.point[impact]),
            **answer.drawing,
        )
    except CausalVarError:
        return None
    return responses


def by_state(answer: Answer, structure: SVAR, lead: Responses, impact: Effect) -> Cases:
    """Local projections in each state, for a shock of the answer's size."""
    options, shock = answer.options, lead.shock_names[impact.shock]
    more = {"size": float(lead.point[impact]), "state": options["state"]}
    if not options["instrument"]:
        order = _one_order(structure, options, shock)
        more["before"] = order[: order.index(shock)]
    return answer.projections(shock, **more)


def _one_order(structure: SVAR, options: dict[str, Any], shock: str) -> list[str]:
    """The order that was assumed, or else one with the shock as late as the tiers allow."""
    if not (structure._is("many_orders") or structure._is_discovered):
        return list(structure.order)
    tier_of = {name: place for place, tier in enumerate(options["tiers"] or ()) for name in tier}
    tier_of.setdefault(shock, len(structure.names))
    return sorted(structure.names, key=lambda name: (tier_of.get(name, -1), name == shock))


def differing(cases: Cases, shock: str) -> list[str]:
    """The variables whose responses differ, allowing for the search over them and the horizons."""
    difference = cases.difference
    clear = clear_of_chance(difference, difference.point[:, :, 0].size)
    found = clear[:, :, difference.shock_names.index(shock)].any(axis=0)
    return np.array(difference.names)[found].tolist()


def verdict_on(cases: Cases, shock: str, between: str) -> str:
    """A clause that calls a difference real only if its band says so."""
    if names := differing(cases, shock):
        return f"the effect on {abridged(names, 'variable', 3)} differs between {between}"
    return f"no effect differs clearly between {between}"
