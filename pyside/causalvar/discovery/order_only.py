"""A search of which only the order is kept: the shocks come from the full Cholesky factor.

That is how Swanson and Granger (1997, equation 3.2) use their chain.
"""

from dataclasses import replace
from typing import Annotated, Any, TypeAlias

import numpy as np

from causalvar.core.recipe import Step, batched, provides, quick_form, step
from causalvar.core.types import Array
from causalvar.discovery.orders.steps import best_arrows_draws, search_orders
from causalvar.discovery.tiers import precedence
from causalvar.identification.recursive import identify_recursive, identify_recursive_draws
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.load_checks import _require_step

# What `discover` calls each search, where its options do not say.
_ARGUMENTS: dict[str, dict[str, Any]] = {
    "order": {},
    "graph": {"method": "graph"},
    "lagged_graph": {"method": "graph", "lagged": True},
    "chain": {"method": "chain"},
}


def _is_search(value: Step, design: Design) -> bool:
    if value.verb not in _ARGUMENTS or value.held is None:
        return False
    for form in (value, value.held):
        _require_step(form, design)
    return True


_Search: TypeAlias = Annotated[Step, _is_search]


def _by_shape(search: Step) -> bool:
    """Shape orders every pair, even one whose link the reduction then deletes."""
    return search.options.get("method") == "shape"


def _completed(arrows: Array, ties: Array) -> Array:
    """Every arrow of an order that fits each of n graphs; the least of ``ties`` goes first."""
    draws, rank = np.arange(len(arrows)), np.full(arrows.shape[:2], -1)
    for place in range(arrows.shape[1]):
        waiting = rank < 0
        ready = waiting & ~(arrows & waiting[:, :, None]).any(axis=1)
        rank[draws, np.where(ready, ties, np.inf).argmin(axis=1)] = place
    return rank[:, :, None] < rank[:, None]


@step("order_only", role="identify")
def _search(fit: Fit, *, search: _Search, ties: Array | None) -> Fit:
    design = fit.design
    before = precedence(search.options["tiers"], design.names)
    if _by_shape(search):
        found = search_orders(fit, "shape", before, search.options["levels"], ties).winner
    else:
        found = search.run(fit, ties).free[design.m :]
    priority = np.arange(design.k) if ties is None else ties
    return identify_recursive(fit, arrows=_completed((found | before)[None], priority)[0])


@batched("order_only")
def _search_draws(draws: Draws, *, search: Step) -> Draws | None:
    design = draws.design
    before = precedence(search.options["tiers"], design.names)
    if _by_shape(search):
        if (best := best_arrows_draws(draws, "shape", before)) is None:
            return None
        found, draws = best[0], draws.updated(inexact=best[1])
    else:
        assert search.kind.batch is not None
        if (searched := search.kind.batch(draws, **search.options)) is None:
            return None
        found = searched.free[:, design.m :]
        draws = draws.updated(failed=searched.failed, inexact=searched.inexact)
    return identify_recursive_draws(draws, arrows=_completed(found | before, draws.ties))


@provides("order_only", "quick")
def _quick_search(last: Step, design: Design) -> Step:
    search = quick_form(last.options["search"], design)
    return last if search is last.options["search"] else replace(last, options={"search": search})


def search_arguments(search: Step) -> dict[str, Any]:
    """The arguments with which `discover` makes this search."""
    options = {"strategy" if name == "levels" else name: v for name, v in search.options.items()}
    return options | _ARGUMENTS[search.verb]
