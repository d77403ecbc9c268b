"""Recursive structures: a same-period graph without cycles.

An ``arrows`` array is boolean, ``[cause, effect]``.
"""

import dataclasses
import heapq
import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from causalvar.core.arguments import positions
from causalvar.core.errors import ModelError, listed
from causalvar.core.notes import Note
from causalvar.core.recipe import Step, batched, step
from causalvar.core.types import Array
from causalvar.identification.build import identified_model, reduced_form_of
from causalvar.models.base import algebra
from causalvar.models.base.build import build
from causalvar.models.base.covariance import coefficient_stderr
from causalvar.models.base.draws import Draws, Many
from causalvar.models.base.fit import POSTERIOR, Fit
from causalvar.models.base.model import SVAR, Model
from causalvar.models.base.ols import ols_stderr, regress_equations
from causalvar.models.base.step_options import Arrows, RecursiveCells
from causalvar.models.bayes.structural import structural_deviations


def arrows_of_order(order: Any, names: Sequence[str]) -> Array:
    """Every arrow from an earlier variable of ``order`` to a later one."""
    places = positions(order, names, "order")
    if missing := [name for place, name in enumerate(names) if place not in places]:
        raise ModelError(f"order must name every variable, and lacks {listed(missing)}.")
    rank = np.argsort(places)
    return rank[:, None] < rank


def assumed_order_note(names: Sequence[str]) -> str:
    """The doubt about shocks that were made orthogonal in the order of the columns."""
    return Note(
        f"The shocks rest on a Cholesky order that was assumed, not found: {', '.join(names)}. "
        "cv.discover looks for one in the data, and cv.svar's order= sets one.",
        "assumed_order",
    )


def arrows_of_parents(parents: Any, names: Sequence[str]) -> Array:
    """The arrows of ``{"effect": ["cause", ...]}``, refusing a cycle by name."""
    if not isinstance(parents, Mapping):
        raise ModelError(
            f'parents maps each effect to its causes, as in {{"y": ["x"]}}, not {parents!r}.'
        )
    arrows = np.zeros((len(names), len(names)), dtype=bool)
    for effect, causes in parents.items():
        causes = [] if causes is None else causes
        arrows[positions(causes, names, "parents"), positions([effect], names, "parents")[0]] = True
    if cycle := algebra.cycle_in(arrows):
        path = " -> ".join(f"'{names[place]}'" for place in cycle)
        raise ModelError(
            f"parents has a cycle: {path}. A recursive model cannot have one; svar's a= and b= can."
        )
    return arrows


def parents_of(arrows: Array, names: Sequence[str]) -> dict[str, list[str]]:
    """Each variable's same-period causes."""
    return {name: list(itertools.compress(names, arrows[:, i])) for i, name in enumerate(names)}


def causal_order(arrows: Array) -> list[int]:
    """An order in which causes come before their effects; ties go to the earlier column."""
    waiting = arrows.sum(axis=0)
    ready, order = np.flatnonzero(waiting == 0).tolist(), []
    while ready:
        order.append(heapq.heappop(ready))
        for effect in np.flatnonzero(arrows[order[-1]]):
            waiting[effect] -= 1
            if not waiting[effect]:
                heapq.heappush(ready, int(effect))
    return order


def regress_on_parents(covariance: Array, arrows: Array) -> tuple[Array, Array]:
    """Each variable on its parents: coefficients ``[cause, effect]`` and residual variances.

    ``covariance`` and ``arrows`` may each be one matrix or a stack of them.
    """
    scale, standard = algebra.deviations(covariance), algebra.correlation(covariance)
    used = arrows.mT
    # One K by K system for each effect, in which the variables that are not parents stand apart.
    systems = np.where(
        used[..., :, None] & used[..., None, :], standard[..., None, :, :], np.eye(scale.shape[-1])
    )
    slopes = np.linalg.solve(systems, (standard * used)[..., None])[..., 0]
    variances = (1 - (slopes * standard).sum(axis=-1)) * scale**2
    return slopes.mT * scale[..., None, :] / scale[..., :, None], variances


def recursive_impact(same_period: Array, variances: Array) -> tuple[Array, Array, Array]:
    """The total effects, ``impact`` and ``sigma`` of a recursive system, or of a stack of them."""
    scale = np.sqrt(variances)
    total = algebra.total_effects(same_period, scale)
    transposed = total * scale[..., :, None]
    impact = np.ascontiguousarray(transposed.mT)
    return total, impact, impact @ transposed


@step("recursive", role="identify", traits=("recursive",), quick=True, from_parameters=True)
def identify_recursive(fit: Fit, *, arrows: Arrows) -> Fit:
    """Identify a fit's shocks by regressing each residual on its parents' (Krolzig, 5 to 8)."""
    base, m = fit.base or fit, fit.design.m
    same_period, variances = regress_on_parents(base.sigma, arrows)
    _, impact, sigma = recursive_impact(same_period, variances)
    direct = base.reduced - base.reduced @ same_period
    used = base.free[:m] | (base.reduced != 0)
    return dataclasses.replace(
        base,
        coef=np.vstack([direct, same_period]),
        free=np.vstack([used | (used @ arrows), arrows]),
        sigma=sigma,
        impact=impact,
        base=base,
        shocks=None,
    )


@batched("recursive")
def identify_recursive_draws(draws: Many, *, arrows: Array) -> Many:
    """The batch form of :func:`identify_recursive`; ``arrows`` may differ from draw to draw."""
    k, m = draws.design.k, draws.design.m
    free = draws.free.copy()
    if not free[:, :m].all():
        free[:, :m] |= free[:, :m] @ arrows
    free[:, m:] = arrows
    if arrows.ndim == 2 and arrows.sum() == k * (k - 1) // 2:
        order = np.argsort(arrows.sum(axis=0))
        rank = np.argsort(order)
        factor = np.linalg.cholesky(draws.sigma[:, order[:, None], order])
        return draws.updated(impact=factor[:, rank[:, None], rank], free=free)
    _, impact, sigma = recursive_impact(*regress_on_parents(draws.sigma, arrows))
    return draws.updated(impact=impact, sigma=sigma, free=free)


@step("equations")
def fit_equations(fit: Fit, *, free: RecursiveCells) -> Fit:
    """The recursive system with these regressors, by OLS (Krolzig, proposition 2)."""
    design = fit.design
    coef, squares = regress_equations(design, free)
    _, impact, sigma = recursive_impact(coef[design.m :], squares / design.divisor)
    return Fit(design=design, coef=coef, free=free, sigma=sigma, impact=impact)


@batched("equations")
def fit_equations_draws(draws: Draws, *, free: Array) -> Draws:
    """The batch form of :func:`fit_equations`; ``free`` may differ from draw to draw."""
    m = draws.design.m
    coef, cross, inexact = regress_equations_draws(draws, free)
    variances = np.diagonal(cross, axis1=1, axis2=2) / draws.design.divisor
    total, impact, sigma = recursive_impact(coef[:, m:], variances)
    return draws.refitted(
        draws.unshift(coef, free)[:, :m] @ total, sigma, free, impact=impact, inexact=inexact
    )


def regress_equations_draws(draws: Draws, free: Array) -> tuple[Array, Array, Array]:
    """Each equation of each draw by OLS on its own columns of Z.

    Returns the coefficients ``[n, m + K, K]`` (the constant's is that of the shifted columns),
    the cross-products of the equations' residuals, and which draws are badly conditioned.
    """
    from causalvar.kernels.least_squares import solve_subsets

    free = np.array(np.broadcast_to(free, (len(draws), *free.shape[-2:])), order="C")
    return solve_subsets(draws.moments, free, *draws.centring)


def recursive_model(
    parent: Model, fit: Fit, last: Step, title: str, order: Sequence[int] | None = None, **more: Any
) -> SVAR:
    """A recursive fit as an SVAR with its ``order`` and ``parents``; ``more`` goes to `build`."""
    names, arrows = fit.design.names, fit.free[fit.design.m :]
    more["order"] = [names[place] for place in (causal_order(arrows) if order is None else order)]
    more["parents"] = parents_of(arrows, names)
    if fit.base is None or not np.array_equal(fit.base.coef, reduced_form_of(parent)._fit.coef):
        return build(SVAR, fit, last, title, parent=parent, **more)
    if fit.estimator == POSTERIOR:
        more["stderr"] = structural_deviations(reduced_form_of(parent), fit)
    elif "stderr" not in more:
        more["stderr"] = _structural_stderr(fit, fit.base)
    size = len(names) + int(arrows.sum())
    return identified_model(parent, fit, last, title, shock_parameters=size, **more)


def _structural_stderr(fit: Fit, base: Fit) -> Array:
    """Those of OLS if the reduced form is unrestricted, and otherwise by the delta method."""
    if base.unrestricted:
        return ols_stderr(fit.design, fit.free)
    return coefficient_stderr(fit)
