"""Maximum likelihood under a pattern, and the recipe steps that use it."""

import dataclasses
from typing import Annotated, NamedTuple, TypeAlias

import numpy as np

from causalvar.core import seeds
from causalvar.core.errors import ModelError
from causalvar.core.recipe import batched, step
from causalvar.core.types import Array
from causalvar.identification import recursive
from causalvar.identification.ab.long_run import multipliers
from causalvar.identification.ab.pattern import Pattern, Space, impact_of
from causalvar.identification.build import with_impact
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Many
from causalvar.models.base.fit import Fit
from causalvar.models.base.stacks import solutions
from causalvar.models.base.step_options import are_among, is_finite

# A draw starts from the estimate, and tries a few of the estimate's own starts if that fails.
STARTS, _RESTARTS = 64, 4
# One compiled call gets this many parameters cubed, and so stays well under a second.
_CALL_SIZE = 5_000_000


class Solution(NamedTuple):
    """Each draw's [A, B] of the relaxed pattern, without units, and its loss: NaN if it failed."""

    cells: Array
    loss: Array


def starts(k: int, count: int) -> Array:
    """Fixed starting values [A, B] for the optimiser, ever further from the identity."""
    spread = np.minimum(0.1 + 0.3 * np.arange(count), 2.0)[:, None, None]
    return np.tile(np.eye(k), 2) + spread * seeds.generator(0).standard_normal((count, k, 2 * k))


def climb(correlation: Array, space: Space, start: Array) -> Solution:
    """The maximum that each draw reaches from a start."""
    from causalvar.kernels.structural_likelihood import maximize

    cells, loss = np.ascontiguousarray(space.nearest(start)), np.empty(len(correlation))
    correlation = np.require(correlation, float, ["C", "W"])
    directions = np.require(space.directions, float, ["C", "W"])
    targets = np.ascontiguousarray(space.targets)
    run = max(1, _CALL_SIZE // max(len(targets), cells.shape[1]) ** 3)
    for first in range(0, len(loss), run):
        part = slice(first, first + run)
        loss[part] = maximize(correlation[part], cells[part], directions[part], targets)
    return Solution(cells, loss)


def solve(
    pattern: Pattern, correlation: Array, scale: Array, multiplier: Array | None, start: Array
) -> Solution:
    """Each draw's estimate: in closed form if there is one, else by Newton's method."""
    if pattern.is_triangular:
        return _triangular(pattern, correlation, scale, multiplier)
    space = pattern.relaxed.space(scale, multiplier)
    cells, loss = climb(correlation, space, start)
    for other in starts(pattern.k, _RESTARTS):
        if len(again := np.flatnonzero(np.isnan(loss))):
            cells[again], loss[again] = climb(correlation[again], space.take(again), other)
    return Solution(cells, loss)


def _triangular(
    pattern: Pattern, correlation: Array, scale: Array, multiplier: Array | None
) -> Solution:
    """B = L Q, where each column of Q is orthogonal to its restrictions and to those before it."""
    count, k = scale.shape
    factor, rotation = np.linalg.cholesky(correlation), np.empty((count, k, k))
    order = np.argsort(pattern.counts)[::-1]
    for found, shock in enumerate(order):
        rows = pattern.equations(shock, scale, factor if multiplier is None else multiplier)[0]
        rows = np.concatenate([rows @ factor, rotation[:, order[:found]]], axis=1)
        rotation[:, shock] = solutions(rows, 0.0, k - 1)[1][:, 0]
    b = np.where(pattern.b == 0, 0.0, factor @ rotation.mT)
    cells = np.concatenate([np.broadcast_to(np.eye(k), b.shape), b], axis=2)
    return Solution(cells, np.log(np.diagonal(factor, axis1=1, axis2=2)).sum(axis=1) + k / 2)


def signs(impact: Array, multiplier: Array | None, anchors: Array) -> Array:
    """What each shock is multiplied by, ``[n, K]``, to make its anchor positive.

    An anchor is a row of the impact, or K plus a row of the long-run effects, or -1 for a shock
    whose sign a fixed cell has set.
    """
    effects = impact if multiplier is None else np.hstack([impact, multiplier @ impact])
    return np.where((effects[:, anchors, np.arange(len(anchors))] < 0) & (anchors >= 0), -1.0, 1.0)


def impacts(
    sigma: Array, lag_matrices: Array, *, pattern: Pattern, anchors: Array, start: Array
) -> Array:
    """Each draw's impact matrix in the data's units, with NaN where there is no estimate."""
    scale = algebra.deviations(sigma)
    multiplier = multipliers(lag_matrices, scale, pattern.rank) if pattern.reads_lags else None
    cells, loss = solve(pattern, algebra.correlation(sigma), scale, multiplier, start)
    impact = impact_of(cells)
    impact *= signs(impact, multiplier, anchors)[:, None, :] * scale[:, :, None]
    impact[:, ~pattern.moves_on_impact] = 0.0
    impact[np.isnan(loss)] = np.nan
    return impact


def _fits(pattern: Pattern, design: Design) -> bool:
    k, cells = design.k, (pattern.a, pattern.b, pattern.long_run)
    counts = all(0 <= count <= 2 * k for count in (pattern.rank, *pattern.counts))
    squares = all(a.shape == (k, k) and a.dtype == float for a in cells)
    return squares and counts and len(pattern.counts) == k


_Pattern: TypeAlias = Annotated[Pattern, _fits]
_Start: TypeAlias = Annotated[Array, lambda value, design: is_finite(value, design.k, 2 * design.k)]
_Anchors: TypeAlias = Annotated[
    Array, lambda value, design: are_among(value, (design.k,), range(-1, 2 * design.k))
]


@step("long_run", role="long_run", from_parameters=True)
@step("ab", role="identify", from_parameters=True)
def identify_pattern(fit: Fit, *, pattern: _Pattern, anchors: _Anchors, start: _Start) -> Fit:
    """Identify a fit's shocks by a pattern, starting from the estimate on the real data."""
    base = fit.base or fit
    with np.errstate(all="ignore"):
        impact = impacts(
            base.sigma[None], base.lag_matrices[None], pattern=pattern, anchors=anchors, start=start
        )[0]
    if not np.isfinite(impact).all():
        raise ModelError("the likelihood of A and B did not converge.")
    return with_impact(base, impact)


@batched("long_run")
@batched("ab")
def identify_pattern_draws(draws: Many, *, pattern: Pattern, anchors: Array, start: Array) -> Many:
    """The batch form of :func:`identify_pattern`."""
    if (arrows := pattern.arrows) is not None:
        identified = recursive.identify_recursive_draws(draws, arrows=arrows)
        return dataclasses.replace(identified, free=draws.free)
    impact = impacts(draws.sigma, draws.lag_matrices, pattern=pattern, anchors=anchors, start=start)
    failed = ~np.isfinite(impact.sum(axis=(1, 2)))
    return draws.updated(impact=impact, sigma=impact @ impact.mT, failed=failed)
