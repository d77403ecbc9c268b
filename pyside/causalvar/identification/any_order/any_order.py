"""Every Cholesky order that outside knowledge and the sure arrows allow."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import as_list, positions
from causalvar.core.errors import ModelError, counted
from causalvar.core.notes import Note
from causalvar.core.recipe import Step, batched, provides, step
from causalvar.core.types import Array
from causalvar.discovery.tiers import checked_tiers, precedence
from causalvar.dynamics.estimate import Estimate, PathStatistic, Request
from causalvar.dynamics.historical import History
from causalvar.identification.any_order.ranges import history_over_orders, ranges
from causalvar.identification.build import identified_model, reduced_form_of, with_impact
from causalvar.identification.order_sets import SAMPLED_ORDERS, orders_within, precedence_of
from causalvar.identification.recursive import causal_order
from causalvar.models.base import algebra
from causalvar.models.base.draws import Many
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import LINEAR, SVAR, Model, fit_of
from causalvar.models.base.sampler import Settings
from causalvar.models.base.step_options import Arrows

_EXAMPLE = '[("output", "rate")]'


@by_case()
def any_order(
    model: Model,
    *,
    tiers: Sequence[Sequence[str]] | None = None,
    before: Sequence[Sequence[str]] | None = None,
) -> SVAR:
    r"""Identify the shocks by every Cholesky order that is allowed, and not by one.

    .. math:: b_j(P) = \frac{\Sigma_{\cdot j} - \Sigma_{\cdot P} \Sigma_{PP}^{-1} \Sigma_{Pj}}
              {\sqrt{\Sigma_{jj} - \Sigma_{jP} \Sigma_{PP}^{-1} \Sigma_{Pj}}}

    The shock to variable j depends only on the set P of those before it, so the extremes over all
    orders are exact up to 12 variables, and with tiers far beyond. Past that, orders are sampled.
    The truth is still assumed to be recursive in one of the orders.

    Parameters
    ----------
    model : VAR, VECM, SEM or SVAR
        The model. An SVAR is identified anew from its reduced form.
    tiers : list of lists of str, optional
        Groups of variables, earliest first. A variable in no group may stand anywhere.
    before : list of pairs, optional
        ``(earlier, later)`` pairs, such as the ``sure`` arrows of `weigh`.

    Returns
    -------
    SVAR
        Its `irf` and `fevd` add ``least`` and ``most``, the extremes over the orders. Their
        ``point`` and its history are means over the orders, and the bands cover the whole range.
        ``impact`` and ``shocks`` are those of one allowed order, which the notes give.

    See Also
    --------
    weigh, svar

    References
    ----------
    Sims (1980)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["prices", "unemployment", "rate"]], lags=4)
    >>> orders = cv.any_order(model, before=[["prices", "rate"]])
    >>> cv.irf(orders, 8, draws=200, seed=1).least.shape
    (9, 3, 3)
    """
    fit_of(model, "any_order", LINEAR)
    parent, names = reduced_form_of(model), model.names
    allowed = _checked_precedence(tiers, before, names)
    last, count = Step(verb="any_order", options={"before": allowed}), orders_within(allowed).number
    first = ", ".join(names[place] for place in causal_order(allowed))
    notes = []
    if count != 1:
        text = f"impact and shocks are those of one allowed order: {first}."
        notes.append(Note(text, "one_allowed_order"))
    if count is None:
        text = (
            f"There are too many orders to visit, so {SAMPLED_ORDERS} random ones stand for them, "
            "with each variable's earliest and latest place. The range is an inner one: the true "
            "one may be wider. Tiers can make it exact."
        )
        notes.append(Note(text, "sampled_orders"))
    which = "any Cholesky order" if count is None else counted(count, "Cholesky order")
    return identified_model(parent, last.run(parent._fit), last, f"SVAR in {which}", notes=notes)


def _checked_precedence(tiers: Any, before: Any, names: list[str]) -> Array:
    """``[earlier, later]``, with all that follows from the tiers and the pairs together."""
    by_tier, by_pair = (
        precedence(checked_tiers(tiers, names), names),
        np.zeros((len(names),) * 2, bool),
    )
    if isinstance(before, pd.DataFrame):
        before = before.iloc[:, :2].to_numpy()
    pairs = [] if before is None else as_list(before)
    for pair in [pairs] if pairs and all(isinstance(each, str) for each in pairs) else pairs:
        if isinstance(pair, set | frozenset) or len(ends := as_list(pair)) != 2:
            raise ModelError(
                f"before lists (earlier, later) pairs, as in {_EXAMPLE}, not {pair!r}."
            )
        by_pair[*positions(ends, names, "before")] = True
    for arrows, fault in ((by_pair, "has a cycle"), (by_pair | by_tier, "goes against the tiers")):
        if cycle := algebra.cycle_in(arrows):
            path = " before ".join(f"'{names[place]}'" for place in cycle)
            raise ModelError(f"before {fault}: no order has {path}.")
    return algebra.reachable(by_pair | by_tier) & ~np.eye(len(names), dtype=bool)


def _factor(sigma: Array, before: Array) -> Array:
    order = np.array(causal_order(before))
    rank = np.argsort(order)
    return np.linalg.cholesky(sigma[..., order[:, None], order])[..., rank[:, None], rank]


@step("any_order", role="identify", traits=("many_orders",), quick=True, from_parameters=True)
def _identify(fit: Fit, *, before: Arrows) -> Fit:
    base = fit.base or fit
    return with_impact(base, _factor(base.sigma, before))


@batched("any_order")
def _identify_draws(draws: Many, *, before: Array) -> Many:
    return dataclasses.replace(draws, impact=_factor(draws.sigma, before))


@provides("any_order", "remake")
def _remake(parent: Model, last: Step, old: Model) -> SVAR:
    names = parent.names
    return any_order(
        parent, before=[(names[a], names[b]) for a, b in np.argwhere(precedence_of(old))]
    )


@provides("any_order", "paths")
def _paths(model: Model, statistic: PathStatistic, request: Request) -> Estimate:
    return ranges(model, statistic, request, precedence_of(model))


@provides("any_order", "history")
def _history(model: Model, cumulated: list[int], level: float, settings: Settings) -> History:
    return history_over_orders(model, precedence_of(model), cumulated, level, settings)
