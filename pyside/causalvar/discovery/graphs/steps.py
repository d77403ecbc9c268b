"""Directing an independence graph, for one sample or many, as steps of a recipe.

For every causal order each variable is regressed on its neighbours that come before it, idle links
are dropped, and the order with the least Schwarz criterion wins. Where a residual still correlates
with another, or with a lag, the graph gains that link and is directed again.

Cells are ``[node, effect]``.
"""

import math
from typing import NamedTuple

import numpy as np

from causalvar.core.errors import ModelError
from causalvar.core.recipe import batched, step
from causalvar.core.types import Array
from causalvar.discovery.equivalence import break_ties
from causalvar.discovery.graphs.correlations import (
    Correlations,
    lagged_columns,
    lagged_source,
    residual_source,
)
from causalvar.discovery.graphs.independence_graph import given_the_rest, links_of, threshold_of
from causalvar.discovery.orders.best_order import (
    MOST_EXACT,
    Families,
    chosen_parents,
    explore,
    masks_of,
)
from causalvar.discovery.tiers import Tiers, precedence
from causalvar.identification import recursive
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import Fit
from causalvar.models.base.step_options import Significance

# A pruning costs about the cube of its columns; this much takes a fraction of a second.
_WORK_PER_CALL = 3e8
# Draws are directed a few at a time, so that their arrays stay within this many numbers.
_MOST_CELLS = 2_000_000
_SMALLEST_EIGENVALUE = 1e-9


class Directed(NamedTuple):
    """Each sample's DAG, and the links that it was chosen from: the graph's, and all."""

    cells: Array
    graph: Array
    links: Array


class Pruner:
    """The `Scorer` of n samples' correlations, in which only ``links`` may be arrows."""

    def __init__(self, corr: Array, links: Array, nobs: int) -> None:
        self._corr, self._links, self._nobs = np.array(corr, order="C"), links, float(nobs)
        self._k = links.shape[-1]
        self._bits = 1 << np.arange(self._k)
        self._done: list[tuple[Array, Array, Array]] = []

    def __call__(self, variables: Array, offers: Array) -> Families:
        """What pruning leaves of each offer. Offers with the same neighbours are scored once."""
        from causalvar.kernels.schwarz_deletion import prune

        count, k = len(self._corr), self._k
        near = offers & masks_of(self._links[:, -k:])[:, variables]
        owners = np.arange(count)[:, None] * k + variables
        sequence = np.lexsort((near.ravel(), owners.ravel()))
        changes = np.diff(near.flat[sequence]) | np.diff(owners.flat[sequence])
        first = sequence[np.append(True, changes != 0)]
        sample, variable = np.divmod(owners.flat[first], k)
        kept, found = self._links[sample, :, variable], np.empty(len(first))
        kept[:, -k:] = near.flat[first][:, None] >> np.arange(k) & 1
        targets = variable + kept.shape[1] - k
        most = int(_WORK_PER_CALL / (kept.sum(axis=1).max() + 4) ** 3) + 1
        for some in (slice(start, start + most) for start in range(0, len(first), most)):
            prune(self._corr, sample[some], targets[some], self._nobs, kept[some], found[some])
        if not np.isfinite(found).all():
            raise ModelError(
                "the variables are so nearly collinear that directing their graph would rest on "
                "rounding error. Take logs or differences, or leave one out."
            )
        self._done.append((owners.flat[first], kept, found))
        parents, scores = np.zeros_like(near), np.full(near.shape, np.inf)
        parents.flat[first], scores.flat[first] = kept[:, -k:] @ self._bits, found
        return Families(variables, parents, scores, True)

    def cells(self, parents: Array) -> Array:
        """The best equations seen with these same-period ``parents[n, K]``, lags and all."""
        owners, kept, scores = map(np.concatenate, zip(*self._done, strict=True))
        wrong = kept[:, -self._k :] @ self._bits != parents.flat[owners]
        sequence = np.lexsort((scores, wrong, owners))
        best = sequence[np.unique(owners[sequence], return_index=True)[1]]
        return np.swapaxes(kept[best].reshape(*parents.shape, -1), 1, 2)


def direct(
    corr: Array, df: Array, nobs: int, alpha: float, before: Array, ties: Array, *, lagged: bool
) -> Directed:
    """The DAGs of n samples, whose partial correlations have ``df[n]`` degrees of freedom."""
    k = len(before)
    graph = links_of(given_the_rest(corr), k, threshold_of(df, alpha, lagged=lagged)[:, None, None])
    links, cells, pending = graph.copy(), np.zeros_like(graph), np.arange(len(corr))
    worthwhile = math.sqrt(-math.expm1(-math.log(nobs) / nobs))
    limit = np.maximum(threshold_of(np.maximum(df + k - 2, 1), alpha, lagged=False), worthwhile)
    while len(pending):
        pruner = Pruner(corr[pending], links[pending], nobs)
        lattice, families = explore(pruner, before)
        offers = lattice.cheapest(families, ties[pending]).offers
        found = pruner.cells(chosen_parents(families, offers))
        cells[pending] = break_ties(found, before, ties[pending])
        leftover = np.abs(_leftover_correlations(corr[pending], cells[pending]))
        called = (leftover > limit[pending, None, None]) & ~links[pending]
        links[pending] |= called
        pending = pending[called.any(axis=(1, 2))]
    return Directed(cells, graph, links)


def _leftover_correlations(corr: Array, cells: Array) -> Array:
    """Each structural residual's correlation with the others, and with lags given its parents."""
    nodes, k = cells.shape[1:]
    used, identity = cells.mT, np.eye(nodes)
    systems = np.where(used[..., None] & used[..., None, :], corr[:, None], identity)
    # ``slopes[sample, effect, :, node]`` regresses any node on that effect's parents.
    slopes = np.linalg.solve(systems, corr[:, None] * used[..., None])
    unexplained = np.maximum(1 - (slopes * corr[:, None]).sum(axis=2), _SMALLEST_EIGENVALUE)
    weights = identity[-k:] - np.diagonal(slopes[..., -k:], axis1=1, axis2=3).swapaxes(1, 2)
    with_nodes = weights @ corr
    covariance = with_nodes @ weights.mT
    leftover = with_nodes / algebra.deviations(covariance)[..., None] / np.sqrt(unexplained)
    leftover[..., -k:] = algebra.correlation(covariance) * (1 - np.eye(k))
    return leftover.mT


def direct_source(source: Correlations, tiers: Tiers, alpha: float, ties: Array | None) -> Directed:
    """One sample's DAG. Without ``ties``, the column order breaks them."""
    df = np.array([source.freedom - len(source.labels) + 1])
    priority = np.arange(source.k, dtype=float) if ties is None else ties
    before, lagged = precedence(tiers, source.names), source.columns is not None
    stacked = direct(
        source.corr[None], df, source.nobs, alpha, before, priority[None], lagged=lagged
    )
    return Directed(*(part[0] for part in stacked))


def free_of(design: Design, columns: Array, cells: Array) -> Array:
    """The equations of lagged DAGs whose nodes are these columns of Z; each keeps the terms."""
    free = np.zeros((*cells.shape[:-2], design.m + design.k, design.k), dtype=bool)
    free[..., np.flatnonzero(design.lag_of == 0), :] = True
    free[..., columns, :] = cells
    return free


@step("graph", role="identify")
def _search(fit: Fit, *, tiers: Tiers, alpha: Significance, ties: Array | None) -> Fit:
    arrows = direct_source(residual_source(fit), tiers, alpha, ties).cells
    return recursive.identify_recursive(fit, arrows=arrows)


@step("lagged_graph")
def _search_lagged(fit: Fit, *, tiers: Tiers, alpha: Significance, ties: Array | None) -> Fit:
    source = lagged_source(fit)
    assert source.columns is not None
    cells = direct_source(source, tiers, alpha, ties).cells
    return recursive.fit_equations(fit, free=free_of(fit.design, source.columns, cells))


@batched("graph")
def _search_draws(draws: Draws, *, tiers: Tiers, alpha: float) -> Draws | None:
    if draws.impact is not None:  # sigma is then restricted, and no longer the residuals'
        return None
    design = draws.design
    df = design.free_rows - draws.free[:, : design.m].any(axis=2).sum(axis=1) - design.k + 1
    corr = algebra.correlation(draws.sigma)
    arrows, inexact = _direct_draws(draws, corr, df, tiers, alpha, lagged=False)
    return recursive.identify_recursive_draws(draws.updated(inexact=inexact), arrows=arrows)


@batched("lagged_graph")
def _search_lagged_draws(draws: Draws, *, tiers: Tiers, alpha: float) -> Draws | None:
    if draws.impact is not None:
        return None
    from causalvar.kernels.least_squares import solve_systems

    design = draws.design
    terms, nodes = lagged_columns(design, np.ones(design.m, dtype=bool))
    columns = np.append(terms, nodes)
    moments = np.ascontiguousarray(draws.moments[:, columns[:, None], columns])
    _, cross, collinear = solve_systems(moments, len(terms))
    # A lag that a draw's model leaves out stands apart from all the rest.
    used = draws.free[:, nodes].any(axis=2) | (nodes >= design.m)
    corr = np.where(used[:, None] & used[..., None], algebra.correlation(cross), np.eye(len(nodes)))
    df = design.free_rows - len(terms) - used.sum(axis=1) + 1
    cells, inexact = _direct_draws(draws, corr, df, tiers, alpha, lagged=True)
    draws = draws.updated(inexact=inexact | collinear)
    return recursive.fit_equations_draws(draws, free=free_of(design, nodes, cells))


def _direct_draws(
    draws: Draws, corr: Array, df: Array, tiers: Tiers, alpha: float, *, lagged: bool
) -> tuple[Array, Array]:
    """Each draw's cells, and which draws are too badly conditioned to be directed here."""
    design, nodes = draws.design, corr.shape[-1]
    k, before = design.k, precedence(tiers, design.names)
    inexact = np.linalg.eigvalsh(np.where(np.isfinite(corr), corr, 0))[:, 0] < _SMALLEST_EIGENVALUE
    cells, sound = np.zeros((len(draws), nodes, k), dtype=bool), np.flatnonzero(~inexact)
    together = 1 if k > MOST_EXACT else max(1, _MOST_CELLS // (k * (4 * 2**k + nodes**2)))
    for some in (sound[first : first + together] for first in range(0, len(sound), together)):
        found = direct(
            corr[some], df[some], design.nobs, alpha, before, draws.ties[some], lagged=lagged
        )
        cells[some] = found.cells
    return cells, inexact
