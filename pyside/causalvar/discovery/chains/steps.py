"""The best causal chain as an SVAR, and as a step that a bootstrap repeats."""

import itertools
from collections.abc import Iterator

import numpy as np

from causalvar.core.errors import listed
from causalvar.core.recipe import Step, batched, step
from causalvar.core.types import Array
from causalvar.core.workers import map_pieces
from causalvar.discovery.arrows import MOST_RIVALS, Rival, discovered_model
from causalvar.discovery.chains.check_chain import Pieces, chain_arrows, checked_chain
from causalvar.discovery.chains.ranking import least_cost, link_costs, may_reverse, ranked_chains
from causalvar.discovery.graphs.correlations import require_free_covariance, residual_source
from causalvar.discovery.tiers import Tiers, precedence
from causalvar.identification.recursive import identify_recursive, identify_recursive_draws
from causalvar.models.base import algebra
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import SVAR, Model

# Up to so many variables, a margin is not worth a thread.
_FEW = 12


def discover_chain(model: Model, *, tiers: Tiers, alpha: float, impose: bool) -> SVAR:
    """The chain or broken chain with the least Schwarz criterion; ``alpha`` is for its tests."""
    require_free_covariance(model._fit)
    source, before = residual_source(model._fit), precedence(tiers, model.names)
    cost, k = link_costs(source.corr, source.nobs), source.k
    ranked = ranked_chains(cost, before, MOST_RIVALS + 1)
    least, pieces = ranked[0]
    arrows, margins = chain_arrows(pieces, k), np.zeros((k, k))

    def margin(arrow: Array) -> float:
        without = cost.copy()
        without[tuple(arrow)] = np.inf
        return least_cost(without, before) - least

    margins[arrows] = map_pieces(margin, list(np.argwhere(arrows)), "chains", heavy=k > _FEW)
    check = checked_chain(source, pieces, alpha)
    rejected = " The residuals may not form a chain." if check.joint.pvalue < alpha else ""
    return discovered_model(
        model,
        identify_recursive(model._fit, arrows=arrows),
        Step(
            verb="chain",
            options={"tiers": tiers},
            held=Step(verb="recursive", options={"arrows": arrows}),
        ),
        "SVAR from a causal chain",
        margins=margins,
        rivals=[
            Rival(chain_arrows(turned, k), total - least)
            for total, chain in ranked
            for turned in itertools.islice(_directions(chain, before), MOST_RIVALS + 1)
        ],
        tiers=tiers,
        impose=impose,
        notes=[
            f"The chain {check._verdict}.{rejected}",
            *_fork_notes(pieces, before, model.names),
        ],
    )


def _directions(pieces: Pieces, before: Array) -> Iterator[Pieces]:
    ways = ([p, p[::-1]] if len(p) > 1 and may_reverse(p, before) else [p] for p in pieces)
    return itertools.product(*ways)


def _fork_notes(pieces: Pieces, before: Array, names: list[str]) -> list[str]:
    """Tiers direct a whole piece, though its first arrows could as well point back."""
    arrows = [
        f"{names[piece[end - 1]]} -> {names[piece[end]]}"
        for piece in pieces
        if not may_reverse(piece, before)
        for end in range(1, len(piece))
        if may_reverse(piece[: end + 1], before)
    ]
    text = (
        f"Only the form of a chain directs {listed(arrows, quote=False)}: the tiers also allow a "
        "fork that fits as well. method='graph' considers it."
    )
    return [text] if arrows else []


def _best_chain(cost: Array, before: Array, ties: Array | None) -> Array:
    pieces = ranked_chains(cost, before, 1)[0][1]
    if ties is not None:
        pieces = [
            p[::-1] if ties[p[0]] > ties[p[-1]] and may_reverse(p, before) else p for p in pieces
        ]
    return chain_arrows(pieces, len(cost))


@step("chain", role="identify")
def _search(fit: Fit, *, tiers: Tiers, ties: Array | None) -> Fit:
    cost = link_costs(algebra.correlation(fit.cross), fit.design.nobs)
    return identify_recursive(
        fit, arrows=_best_chain(cost, precedence(tiers, fit.design.names), ties)
    )


@batched("chain")
def _search_draws(draws: Draws, *, tiers: Tiers) -> Draws | None:
    if draws.impact is not None:  # sigma is then restricted, and no longer the residuals'
        return None
    costs = link_costs(algebra.correlation(draws.sigma), draws.design.nobs)
    before, broken = precedence(tiers, draws.design.names), ~np.isfinite(costs).all(axis=(1, 2))
    arrows = np.zeros(costs.shape, dtype=bool)
    for draw in np.flatnonzero(~broken):
        arrows[draw] = _best_chain(costs[draw], before, draws.ties[draw])
    return identify_recursive_draws(draws.updated(inexact=broken), arrows=arrows)
