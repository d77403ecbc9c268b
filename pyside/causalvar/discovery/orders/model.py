"""The structure that a search over causal orders finds, with its margins, rivals and notes."""

import dataclasses
import math
from typing import Any

import numpy as np

from causalvar.core.errors import ModelError
from causalvar.core.limits import within_limit
from causalvar.core.recipe import Step
from causalvar.core.types import Array
from causalvar.discovery.arrows import STRONG, Rival, discovered_model
from causalvar.discovery.equivalence import equivalents
from causalvar.discovery.orders.best_order import MOST_EXACT, MOST_VARIABLES
from causalvar.discovery.orders.margins import Ranking, local_search_notes
from causalvar.discovery.orders.shape_evidence import beats_shared_volatility, shape_notes
from causalvar.discovery.orders.steps import Search, reduce_within, search_orders
from causalvar.discovery.reduction.report import describe
from causalvar.discovery.reduction.search import MOST_REGRESSORS
from causalvar.discovery.reduction.strategy import levels_for, strategy_text
from causalvar.discovery.tiers import Tiers, order_within, precedence
from causalvar.identification.recursive import fit_equations
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import SEM, SVAR, Model
from causalvar.models.base.ols import regress_equation


def discover_order(model: Model, method: str, *, tiers: Tiers, strategy: Any, impose: bool) -> SVAR:
    """`discover` by ``gets`` or ``shape``."""
    fit, levels = model._fit, levels_for(strategy)
    design = fit.design
    _refuse_unsuitable(model, method)
    before = precedence(tiers, design.names)
    search = search_orders(fit, method, before, levels)
    reduced = fit_equations(fit, free=search.reduction.free)
    found, ranking = reduced.free[design.m :], Ranking(search.lattice, search.families)
    if method == "gets":
        margins, rivals = _by_sparsity(search, ranking, before)
        notes, by_shape = [], None
    else:
        margins, rivals = _by_shape(search, ranking, fit)
        by_shape = beats_shared_volatility(fit, ranking)
        notes = shape_notes(fit, ranking, found, by_shape)
    parts, doubts = describe(search.reduction, reduced) if impose else ({}, [])
    held = Step(verb="equations", options={"free": reduced.free})
    options = {"method": method, "tiers": tiers, "levels": levels}
    how = "exact" if design.k <= MOST_EXACT else "local"
    evidence = "sparsity" if method == "gets" else "shape"
    return discovered_model(
        model,
        reduced,
        Step(verb="order", options=options, held=held),
        f"SVAR from the {how} order search by {evidence} ({strategy_text(levels)})",
        margins=margins,
        rivals=rivals,
        tiers=tiers,
        impose=impose,
        by_shape=by_shape,
        notes=[*doubts, *local_search_notes(design.k), *notes],
        order=order_within(found if method == "gets" else search.winner, before),
        **parts,
    )


def _refuse_unsuitable(model: Model, method: str) -> None:
    design = model._fit.design
    if isinstance(model, SVAR | SEM):
        raise ModelError(
            f"discover's method '{method}' needs a reduced form, and this {type(model).__name__} "
            "has a same-period structure already. Give it a model from cv.var, cv.restrict or "
            "cv.vecm; a search's own is in its field general."
        )
    within_limit(design.k, MOST_VARIABLES, "variables in an order search", "Choose fewer.")
    most = int(model._fit.free.sum(axis=0).max()) + design.k - 1
    within_limit(most, MOST_REGRESSORS, "regressors in an order search", "Fit fewer lags.")


def _by_sparsity(search: Search, ranking: Ranking, before: Array) -> tuple[Array, list[Rival]]:
    free, k = search.reduction.free, len(before)
    found, margins = free[-k:], np.zeros((k, k))
    witnesses = [ranking.without(*arrow) for arrow in np.argwhere(found)]
    margins[found] = [witness.cost for witness in witnesses]
    # A link that the reduction deleted is not what sets a rival apart.
    deleted = search.winner & ~found & ~found.T
    rivals = [Rival(each[-k:], 0.0) for each in equivalents(free, before)]
    for arrows, cost in [*ranking.nearest(), *witnesses]:
        if cost <= STRONG:
            rivals.append(Rival(arrows & ~deleted & ~deleted.T, cost))
    return margins, rivals


def _by_shape(search: Search, ranking: Ranking, fit: Fit) -> tuple[Array, list[Rival]]:
    design, levels = fit.design, search.reduction.levels
    found, margins = search.reduction.free[design.m :], np.zeros((design.k, design.k))
    turned, rivals = [ranking.without(*arrow) for arrow in np.argwhere(found)], []
    margins[found] = [order.cost for order in turned]
    for cause, effect in np.argwhere(np.isinf(margins)):
        margins[cause, effect] = _deletion_cost(design, search.reduction.free, cause, effect)
    orders = [*ranking.nearest(), *turned]
    for arrows, cost in {order.arrows.tobytes(): order for order in orders}.values():
        if cost <= STRONG and (found & ~arrows).any():
            # An equation with the same predecessors stays as it was found, so it is not searched.
            same = (arrows == search.winner).all(axis=0)
            others = dataclasses.replace(fit, free=fit.free & ~same)
            reduction = reduce_within(others, arrows & ~same, levels, diagnose=False)
            rivals.append(Rival(np.where(same, found, reduction.free[design.m :]), cost))
    return margins, rivals


def _deletion_cost(design: Design, free: Array, cause: int, effect: int) -> float:
    """The Schwarz points that an equation loses without an arrow which the tiers fix."""
    shorter = free.copy()
    shorter[design.m + cause, effect] = False
    without, kept = (regress_equation(design, each, effect).cross[0, 0] for each in (shorter, free))
    return design.nobs * math.log(without / kept) - math.log(design.nobs)
