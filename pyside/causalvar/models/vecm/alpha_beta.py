"""Maximum-likelihood alpha and beta, with or without restrictions, for a stack of factors."""

from typing import NamedTuple

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base.reduced_rank import reduced_rank, whitened_effects
from causalvar.models.vecm.restrictions import Columns, RelationRestrictions, span_of

_MOST_STEPS, _WARM_STEPS = 300, 40
# Squared lengths of the standardised gradient: where the search stops, and what still counts.
_SETTLED, _CONVERGED = 1e-21, 1e-13
# Each start alternates this often between the unrestricted space and a relation's own.
_START_PROJECTIONS = (30, 3, 1, 0) * 6


class Relations(NamedTuple):
    """``alpha [n, K, r]``, ``beta [n, rows, r]``, and where no maximum was found."""

    alpha: Array
    beta: Array
    failed: Array


def estimate_relations(
    factor: Array, k: int, rank: int, restrictions: RelationRestrictions | None
) -> Relations:
    """The estimates. Without restrictions, the top block of beta is the identity."""
    if restrictions is None:
        alpha, beta = reduced_rank(factor, k, rank)
        # Rows in comparable units, so that the inversion picks its pivots well.
        units = np.linalg.norm(factor[:, :, -k:], axis=1)[:, :rank, None]
        top = beta[:, :rank]
        beta = beta @ np.linalg.inv(top * units) * units.mT
        beta[:, :rank] = np.eye(rank)
        alpha, failed = alpha @ top.mT, np.zeros(len(factor), dtype=bool)
    else:
        solve = _by_search if restrictions.rotation is None else _in_closed_form
        alpha, beta, failed = solve(factor, k, rank, restrictions)
        alpha = np.where(restrictions.alpha.moving, alpha, restrictions.alpha.origin)
        beta = np.where(restrictions.beta.moving, beta, restrictions.beta.origin)
    return Relations(alpha, beta, failed | ~np.isfinite(beta.sum(axis=(1, 2))))


def _in_closed_form(
    factor: Array, k: int, rank: int, restrictions: RelationRestrictions
) -> Relations:
    """Beta = H phi and alpha = A psi (Johansen 1995)."""
    units, rows = restrictions.units[:, None], restrictions.rotation
    h = span_of(restrictions.beta.scaled(units[:, 0]))
    a = span_of(restrictions.alpha.scaled(1 / units[:k, 0]))
    unmoved = np.linalg.svd(a)[0][:, a.shape[1] :]
    levels, changes = factor[..., :-k] / units.T, factor[..., -k:] / units[:k].T
    stacked = np.concatenate([changes @ unmoved, levels @ h, changes @ a], axis=2)
    given = unmoved.shape[1]
    psi, phi = reduced_rank(np.linalg.qr(stacked, "r")[:, given:, given:], a.shape[1], rank)
    beta = h @ phi
    values = (restrictions.beta.origin * units)[rows, np.arange(rank)[:, None]]
    rotation = np.linalg.solve(beta[:, rows], values[None, ..., None])[..., 0].mT
    alpha = a @ psi @ np.linalg.inv(rotation).mT
    return Relations(alpha * units[:k], beta @ rotation / units, np.zeros(len(factor), dtype=bool))


class _Whitened(NamedTuple):
    """Allowed matrices: ``origin`` plus, for each p, a multiple of ``vectors[..., p]``.

    ``places[p]`` marks the column to which that vector belongs.
    """

    origin: Array
    vectors: Array
    places: Array

    def move(self, theta: Array) -> Array:
        return (self.vectors * theta[:, None]) @ self.places

    def nearest(self, matrix: Array) -> Array:
        theta = (self.vectors * ((matrix - self.origin) @ self.places.T)).sum(axis=1)
        return self.origin + self.move(theta)

    def of(self, chosen: Array) -> "_Whitened":
        return _Whitened(self.origin[chosen], self.vectors[chosen], self.places)


def _whitened(columns: Columns, root: Array, loose: Array) -> _Whitened:
    """The allowed matrices times ``root``. The ``loose`` columns may take any scale."""
    bases = [
        np.column_stack([basis, columns.origin[:, j]]) if loose[j] else basis
        for j, basis in enumerate(columns.bases)
    ]
    return _Whitened(
        root @ (columns.origin * ~loose),
        np.concatenate([np.linalg.qr(root @ basis)[0] for basis in bases], axis=2),
        np.repeat(np.eye(len(bases)), [basis.shape[1] for basis in bases], axis=0),
    )


def _by_search(factor: Array, k: int, rank: int, restrictions: RelationRestrictions) -> Relations:
    """Any restrictions, column by column, in coordinates that have no units.

    A relation's normalisation is imposed afterwards, so that the search can cross the points at
    which its coefficient is zero.
    """
    origin, warm = restrictions.beta.origin, restrictions.start is not None
    root, noise, effects = factor[:, :-k, :-k], factor[:, -k:, -k:].mT, whitened_effects(factor, k)
    loose = origin.any(axis=0) & ~restrictions.alpha.origin.any(axis=0)
    alphas = _whitened(restrictions.alpha, np.linalg.inv(noise), np.zeros(rank, dtype=bool))
    betas = _whitened(restrictions.beta, root, loose)
    directions = _whitened(restrictions.beta, root, origin.any(axis=0))
    a, b = np.zeros(alphas.origin.shape), np.zeros(betas.origin.shape)
    loss = np.full(len(factor), np.inf)
    if warm:
        b = _warm_start(effects, root @ restrictions.start, alphas, betas)
        a, b, loss = _minimise(effects, b, alphas, betas, loose, _WARM_STEPS)
    if len(left := np.flatnonzero(~np.isfinite(loss))):
        tries = np.repeat(left, len(_START_PROJECTIONS))
        c, these, those = effects[tries], alphas.of(tries), betas.of(tries)
        starts = those.nearest(_starts(c, these, directions.of(tries)))
        ends = _minimise(c, starts, these, those, loose, _WARM_STEPS if warm else _MOST_STEPS)
        best = ends[2].reshape(len(left), -1).argmin(axis=1)
        best += np.arange(len(left)) * len(_START_PROJECTIONS)
        a[left], b[left], loss[left] = (each[best] for each in ends)
    alpha, beta = noise @ a, np.linalg.solve(root, b)
    fixed = np.abs(origin * restrictions.units[:, None] * ~restrictions.beta.moving).argmax(axis=0)
    cells = (fixed[loose], np.flatnonzero(loose))
    scale = np.ones((len(factor), 1, rank))
    scale[:, 0, loose] = beta[:, cells[0], cells[1]] / origin[cells]
    return Relations(alpha * scale, beta / scale, ~np.isfinite(loss))


def _warm_start(effects: Array, start: Array, alphas: _Whitened, betas: _Whitened) -> Array:
    """The best of ``start`` and of some allowed relations nearer the unrestricted space."""
    space = np.linalg.eigh(effects @ effects.mT)[1][..., -start.shape[2] :]
    tries = [betas.nearest(start)]
    for _ in range(3):
        tries.append(betas.nearest(space @ (space.mT @ tries[-1])))
    weight = np.eye(effects.shape[2])
    losses = [_loss(effects, _adjustments(effects, b, alphas, weight), b) for b in tries]
    return np.array(tries)[np.argmin(losses, axis=0), np.arange(len(start))]


def _starts(effects: Array, alphas: _Whitened, directions: _Whitened) -> Array:
    """Allowed relations, from those nearest the unrestricted space to some chosen at random."""
    rank, tries = directions.origin.shape[2], len(_START_PROJECTIONS)
    space = np.linalg.svd(effects)[0][..., :rank]
    repeats = len(effects) // tries
    random = np.random.default_rng(0).standard_normal((tries, effects.shape[1], rank))
    b = directions.nearest(np.tile(random, (repeats, 1, 1)))
    for done in range(max(_START_PROJECTIONS)):
        more = np.tile(_START_PROJECTIONS, repeats)[:, None, None] > done
        b = np.where(more, directions.nearest(space @ (space.mT @ b)), b)
        b /= np.linalg.norm(b, axis=1, keepdims=True)
    sizes = np.linalg.norm(alphas.origin, axis=1, keepdims=True)
    return b / np.where(sizes > 0, 3 * sizes, 1.0)


def _loss(effects: Array, a: Array, b: Array) -> Array:
    errors = effects - b @ a.mT
    # The bound always holds, and saves a wild step from a determinant that is all rounding error.
    bound = np.log1p(np.square(errors).sum(axis=(1, 2)))
    return np.maximum(np.linalg.slogdet(np.eye(a.shape[1]) + errors.mT @ errors)[1], bound)


def _derivatives(
    effects: Array, a: Array, b: Array, alphas: _Whitened, betas: _Whitened
) -> tuple[Array, Array, Array, Array]:
    """Half the loss's gradient and Hessian, its information matrix, and the errors' weight.

    Parameter p adds a multiple of ``left[p] right[p]'`` to the long-run matrix.
    """
    errors = effects - b @ a.mT
    weight = np.linalg.inv(np.eye(a.shape[1]) + errors.mT @ errors)
    left = np.concatenate([b @ alphas.places.T, betas.vectors], axis=2)
    right = np.concatenate([alphas.vectors, a @ betas.places.T], axis=2)
    pulled = errors.mT @ left
    mixed, rights, lefts = pulled.mT @ weight @ right, right.mT @ weight @ right, left.mT @ left
    hessian = (lefts - pulled.mT @ weight @ pulled) * rights - mixed * mixed.mT
    count = len(alphas.places)
    product = mixed[:, count:, :count] * (betas.places @ alphas.places.T)
    hessian[:, count:, :count] -= product
    hessian[:, :count, count:] -= product.mT
    return -np.diagonal(mixed, axis1=1, axis2=2), hessian, lefts * rights, weight


def _adjustments(effects: Array, b: Array, alphas: _Whitened, weight: Array) -> Array:
    """Alpha given beta, by generalised least squares."""
    left, right = b @ alphas.places.T, weight @ alphas.vectors
    normal = (left.mT @ left) * (alphas.vectors.mT @ right)
    pull = (left * ((effects - b @ alphas.origin.mT) @ right)).sum(axis=1)
    # A little is added to the diagonal, as relations may coincide on the way.
    normal *= 1 + 1e-14 * np.eye(normal.shape[1])
    return alphas.origin + alphas.move(np.linalg.solve(normal, pull[..., None])[..., 0])


def _minimise(
    effects: Array, b: Array, alphas: _Whitened, betas: _Whitened, loose: Array, steps: int
) -> tuple[Array, Array, Array]:
    """Newton's method, damped toward scoring. The loss is infinite where it did not converge."""
    a = _adjustments(effects, b, alphas, np.eye(effects.shape[2]))
    loss, count = _loss(effects, a, b), len(alphas.places)
    damping, slope = np.full(len(a), 0.1), np.full(len(a), np.inf)
    same_column = (betas.places * loose) @ betas.places.T
    active = np.flatnonzero(np.isfinite(loss))
    for _ in range(steps):
        c, these, those = effects[active], alphas.of(active), betas.of(active)
        gradient, hessian, information, weight = _derivatives(c, a[active], b[active], these, those)
        scale = np.sqrt(np.diagonal(information, axis1=1, axis2=2)) + 1e-150
        damped = (hessian + damping[active, None, None] * information) / scale[:, None]
        damped = damped / scale[..., None] + 1e-14 * np.eye(scale.shape[1])
        # A step along a loose relation would only change its scale, so that is made costly.
        towards = b[active] / np.linalg.norm(b[active], axis=1, keepdims=True) @ those.places.T
        along = (those.vectors * towards).sum(axis=1)
        damped[:, count:, count:] += 1e3 * along[:, None] * along[..., None] * same_column
        theta = -np.linalg.solve(damped, (gradient / scale)[..., None])[..., 0] / scale
        slope[active] = np.square(gradient / scale).sum(axis=1)
        new_b = b[active] + those.move(theta[:, count:])
        new_a = _adjustments(c, new_b, these, weight)
        new_loss = _loss(c, new_a, new_b)
        going = (slope[active] > _SETTLED) & (damping[active] < 1e6)
        better = going & (new_loss <= loss[active] + 1e-14)
        taken = active[better]
        a[taken], b[taken], loss[taken] = new_a[better], new_b[better], new_loss[better]
        damping[active] = np.where(better, 0.1 * damping[active], 5 * damping[active] + 0.05)
        active = active[going]
        if not len(active):
            break
    return a, b, np.where(slope < _CONVERGED, loss, np.inf)
