"""The order search as a step of a recipe: score, take the best order, and reduce."""

import dataclasses
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from causalvar.core.progress import bar
from causalvar.core.recipe import Step, batched, provides, step
from causalvar.core.types import Array
from causalvar.discovery.equivalence import break_ties
from causalvar.discovery.orders.best_order import (
    MOST_EXACT,
    Families,
    Lattice,
    arrows_of,
    chosen_parents,
    explore,
)
from causalvar.discovery.orders.shape_score import ShapeScorer
from causalvar.discovery.orders.sparsity_score import SparsityScorer, sparsity_of
from causalvar.discovery.reduction.search import (
    Reduction,
    const_column,
    kept_cells,
    reduce_draws,
    reduce_equations,
)
from causalvar.discovery.tiers import Tiers, precedence
from causalvar.identification.recursive import fit_equations, fit_equations_draws
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.step_options import Levels

# Draws are scored a few at a time, so that their families stay within this many numbers.
_MOST_SCORES = 2_000_000
# With fewer regressors than this, screening them costs more than it saves.
_FEWEST_SCREENED = 60


class Search(NamedTuple):
    """One sample's scores, its best structure before the reduction, and that reduction."""

    lattice: Lattice
    families: Families
    winner: Array
    reduction: Reduction


def search_orders(
    fit: Fit, method: str, before: Array, levels: dict[str, float], ties: Array | None = None
) -> Search:
    """Search one sample. ``ties`` is None on real data, which alone is diagnosed."""
    design = fit.design
    score = ShapeScorer(fit.weighted_resid[None]) if method == "shape" else sparsity_of(fit)
    priority = np.arange(design.k)[None] if ties is None else ties[None]
    with bar(2, None, "search") as advance:
        with advance.step(1, "orders"):
            lattice, families = explore(score, before)
        winner = _best_arrows(lattice, families, priority)[0]
        with advance.step(1, "reduction"):
            reduction = reduce_within(fit, winner, levels, diagnose=ties is None)
    if method == "gets":
        free = break_ties(reduction.free[None], before, priority)[0]
        reduction = reduction._replace(free=free, general=_turned(reduction, free))
    return Search(lattice, families, winner, reduction)


def reduce_within(
    fit: Fit, arrows: Array, levels: Mapping[str, float], diagnose: bool
) -> Reduction:
    """Reduce the equations that have a fit's own regressors and these parents."""
    general = np.vstack([fit.free[: fit.design.m], arrows])
    keep = kept_cells(fit.design, None)
    return reduce_equations(fit.design, general, keep, levels, diagnose=diagnose)


def _turned(reduction: Reduction, free: Array) -> Array:
    """The general model with its arrows turned as those of ``free`` are."""
    return reduction.general & ~reduction.free | free


def _best_arrows(lattice: Lattice, families: Families, ties: Array) -> Array:
    return arrows_of(chosen_parents(families, lattice.cheapest(families, ties).offers))


@step("order")
def _search_fit(
    fit: Fit, *, method: str, tiers: Tiers, levels: Levels, ties: Array | None, quick: bool = False
) -> Fit:
    searched = fit
    if quick:
        free = _screened(fit.design, fit.design.moments()[None], fit.free[None])[0]
        searched = dataclasses.replace(fit, free=free)
    search = search_orders(searched, method, precedence(tiers, fit.design.names), levels, ties)
    return fit_equations(fit, free=search.reduction.free)


@batched("order")
def _search_draws(
    draws: Draws, *, method: str, tiers: Tiers, levels: dict[str, float], quick: bool = False
) -> Draws | None:
    design = draws.design
    if quick and design.k <= MOST_EXACT:
        draws = dataclasses.replace(draws, free=_screened(design, draws.moments, draws.free))
    before = precedence(tiers, design.names)
    if (best := best_arrows_draws(draws, method, before)) is None:
        return None
    general = np.concatenate([draws.free[:, : design.m], best[0]], axis=1)
    free = reduce_draws(draws, general, kept_cells(design, None), levels)
    if method == "gets":
        free = break_ties(free, before, draws.ties)
    return fit_equations_draws(draws.updated(inexact=best[1]), free=free)


@provides("order", "quick")
def _quick_search(each: Step, design: Design) -> Step:
    if each.options["method"] != "gets" or design.m < _FEWEST_SCREENED:
        return each
    return dataclasses.replace(each, options=each.options | {"quick": True})


def _screened(design: Design, moments: Array, free: Array) -> Array:
    """Each sample's ``free`` less the lags that SC drops both first and last in the order."""
    from causalvar.kernels.screening import needed_regressors

    moments, keep = np.require(moments, float, ["C", "W"]), kept_cells(design, None)[: design.m]
    free = np.array(free)
    needed = needed_regressors(moments, const_column(design), keep, design.nobs)
    free[:, : design.m] &= needed
    return free


def best_arrows_draws(draws: Draws, method: str, before: Array) -> tuple[Array, Array] | None:
    """Each draw's winner, and which are badly conditioned; None if they need the plain form."""
    from causalvar.kernels.elimination import SMALLEST_PIVOT

    design = draws.design
    k, allowed = design.k, draws.free[:, : design.m]
    if k > MOST_EXACT or (method == "shape" and not (type(design) is Design and allowed.all())):
        return None
    keep = kept_cells(design, None)
    resid = draws.weighted_resid() if method == "shape" else None
    centred = design.const is None or allowed[:, design.const].all()
    raw = draws.moments if centred else draws.raw_moments
    # After an earlier search, each draw has its own regressors.
    together = max(1, _MOST_SCORES // (k << k)) if (allowed == allowed[0]).all() else 1
    arrows, inexact = np.empty((len(draws), k, k), dtype=bool), np.zeros(len(draws), dtype=bool)
    for first in range(0, len(draws), together):
        some = slice(first, first + together)
        if resid is None:
            score = SparsityScorer(design, draws.moments[some], raw[some], allowed[first], keep)
            scored = explore(score, before)
            inexact[some] = ~(score.least > SMALLEST_PIVOT)
        else:
            scored = explore(ShapeScorer(resid[some]), before)
        arrows[some] = _best_arrows(*scored, draws.ties[some])
    return arrows, inexact
