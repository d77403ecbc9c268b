"""The likelihood of independent Student-t shocks (Lanne, Meitz and Saikkonen 2017).

Shocks have variance 1, and a shock's ``tail`` is one over its degrees of freedom. Rows of data are
``[n, K, T]``. The loss is minus the log-likelihood of an average row.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from causalvar.core.types import Array
from causalvar.identification.ab.pattern import Space, rank_one_parts
from causalvar.models.base.stacks import inverses

# From 100 degrees of freedom, which is all but normal, to 2.2, where the variance barely exists.
THINNEST, FATTEST = 1 / 100, 1 / 2.2
USUAL_TAIL = 1 / 8
_MOST_STEPS, _MOST_HALVINGS = 200, 25
# Newton's decrement is the squared distance to the optimum, and one more step squares it again.
_CONVERGED = 1e-12
# Below this the fall in the loss is too near its rounding error to judge a step by.
_NEAR = 1e-10
_AT_BOUND = 1e-4
_MANY_PARAMETERS = 100


class StudentFit(NamedTuple):
    """For each draw, [A, B], the shocks' tails, and the loss: NaN if no maximum was found."""

    cells: Array
    tails: Array
    loss: Array


def unmixing_of(cells: Array) -> Array:
    """inv(B) A, which turns errors into shocks."""
    k = cells.shape[1]
    return inverses(cells[:, :, k:]) @ cells[:, :, :k]


def shock_losses(shocks: Array, tails: Array) -> Array:
    """Minus the mean log density of each shock, ``[n, K]``."""
    from causalvar.kernels.student_sums import mean_logs

    df = 1 / tails
    constant = special.betaln(df / 2, 0.5) + np.log(df - 2) / 2
    return constant + (df + 1) / 2 * mean_logs(shocks, df)


def loss_of(rows: Array, cells: Array, tails: Array) -> Array:
    """The loss of each draw."""
    unmixing = unmixing_of(cells)
    return shock_losses(unmixing @ rows, tails).sum(axis=1) - np.linalg.slogdet(unmixing)[1]


def derivatives(rows: Array, cells: Array, tails: Array, space: Space) -> tuple[Array, Array]:
    """The loss's gradient and Hessian in the space's parameters, and then in the tails.

    They are found for a change D of the shocks, e + D e, and carried over by the chain rule: to
    second order D is -M + M_B M, where M sums the parameters' x y' and M_B those of B alone.
    """
    from causalvar.kernels.student_sums import derivative_means, mean_logs

    count, k, _ = rows.shape
    shocks, df = unmixing_of(cells) @ rows, 1 / tails
    plain, squared, cross, squared_cross, curvature = derivative_means(shocks, df)
    more = (df + 1)[..., None]
    slope = more * cross - np.eye(k)
    mixed = (more * squared_cross - cross) * df[..., None] ** 2
    curvature *= more[..., None]

    x, y = rank_one_parts(cells, space)
    size, turned = x.shape[2], y.mT @ x
    hessian = np.zeros((count, size + k, size + k))
    hessian[:, :size, :size] = turned * turned.mT
    _add_curvature(hessian, curvature, x, y)
    if (space.targets >= k).any():
        second = (space.targets >= k)[:, None] * turned * (x.mT @ slope @ y)
        hessian[:, :size, :size] += second + second.mT
    hessian[:, size:, :size] = -x * (mixed @ y)
    hessian[:, :size, size:] = hessian[:, size:, :size].mT
    by_tail, hessian[:, range(size, size + k), range(size, size + k)] = _tail_derivatives(
        df, mean_logs(shocks, df), plain, squared
    )
    return np.hstack([-(x * (slope @ y)).sum(axis=1), by_tail]), hessian


def _add_curvature(hessian: Array, curvature: Array, x: Array, y: Array) -> None:
    """Add each shock's own term. With many parameters it pays to find the few that move it."""
    count, k, size = x.shape
    if size <= _MANY_PARAMETERS:
        changes = x[:, :, None, :] * y[:, None, :, :]
        bent = (curvature @ changes).reshape(count, k * k, size)
        hessian[:, :size, :size] += changes.reshape(bent.shape).mT @ bent
        return
    for shock in range(k):
        own = np.flatnonzero(x[:, shock].any(axis=0))
        changes = x[:, shock][:, None, own] * y[:, :, own]
        hessian[:, own[:, None], own] += changes.mT @ curvature[:, shock] @ changes


def _tail_derivatives(df: Array, log: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """The first and second derivative in each tail, from the means of the log, q and q squared."""
    less, half = df - 2, (df + 1) / 2
    slope = half * (first - 1 / less) + (1 / less + log) / 2
    slope -= (special.digamma(half) - special.digamma(df / 2)) / 2
    bend = first - 1 / less + half * (1 / less**2 - second) - 1 / (2 * less**2)
    bend -= (special.zeta(2, half) - special.zeta(2, df / 2)) / 4
    return -slope * df**2, bend * df**4 + 2 * slope * df**3


def maximize(rows: Array, space: Space, start: Array, tails: Array) -> StudentFit:
    """Newton's method from a start, with each draw stopping by itself."""
    count, k, _ = rows.shape
    cells, tails = space.nearest(start), np.broadcast_to(tails, (count, k)).copy()
    loss, done = loss_of(rows, cells, tails), np.zeros(count, dtype=bool)
    active = np.flatnonzero(np.isfinite(loss))
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        steps, decrement = _steps(rows[active], cells[active], tails[active], space.take(active))
        done[active], moved = decrement < _CONVERGED, np.zeros(count, dtype=bool)
        trying = active
        for _ in range(_MOST_HALVINGS):
            new_cells = cells[trying] + space.take(trying).moves(steps[:, :-k])
            new_tails = np.clip(tails[trying] + steps[:, -k:], THINNEST, FATTEST)
            after = loss_of(rows[trying], new_cells, new_tails)
            good = (after < loss[trying]) | (decrement < _NEAR)
            kept = trying[good]
            cells[kept], tails[kept], loss[kept] = new_cells[good], new_tails[good], after[good]
            moved[kept] = True
            trying, steps, decrement = trying[~good], steps[~good] / 2, decrement[~good]
            if not len(trying):
                break
        active = np.flatnonzero(moved & ~done)
    return StudentFit(cells, tails, np.where(done, loss, np.nan))


def _steps(rows: Array, cells: Array, tails: Array, space: Space) -> tuple[Array, Array]:
    """Each draw's step, and its decrement: infinite where the Hessian had to be damped."""
    from causalvar.kernels.small_systems import newton_steps

    gradient, hessian = derivatives(rows, cells, tails, space)
    # A tail that presses against its bound goes there, and takes no part in the rest of the step.
    pull = gradient[:, -tails.shape[1] :]
    gap = tails - np.where(pull > 0, THINNEST, FATTEST)
    draw, shock = np.nonzero(np.abs(gap) < _AT_BOUND)
    place = len(space.targets) + shock
    hessian[draw, place], hessian[draw, :, place] = 0.0, 0.0
    hessian[draw, place, place], gradient[draw, place] = 1.0, gap[draw, shock]
    if len(space.targets) > _MANY_PARAMETERS:
        steps, damping = map(np.array, zip(*map(_large_step, hessian, gradient), strict=True))
    else:
        steps, damping = newton_steps(hessian, np.ascontiguousarray(gradient))
    return steps, np.where(damping == 0, -(gradient * steps).sum(axis=1), np.inf)


def _large_step(hessian: Array, gradient: Array) -> tuple[Array, float]:
    """`kernels.small_systems.newton_step` by LAPACK, which is far faster at this size."""
    sizes = np.abs(np.diag(hessian))

    def factor(damping: float) -> Array | None:
        damped = hessian.copy()
        damped.flat[:: len(sizes) + 1] += damping * sizes
        lower, refused = linalg.lapack.dpotrf(damped.T, lower=True, clean=False, overwrite_a=True)
        return None if refused or not (np.diag(lower) ** 2 > 1e-14 * sizes).all() else lower

    if (lower := factor(0.0)) is not None:
        return -linalg.lapack.dpotrs(lower, gradient, lower=True)[0], 0.0
    # The least damping that works, from the middle of the ladder, where it mostly is.
    ladder, rung = 1e-4 * 8.0 ** np.arange(14), 3
    while rung < len(ladder) and factor(ladder[rung]) is None:
        rung += 1
    if rung == 3:
        while rung and factor(ladder[rung - 1]) is not None:
            rung -= 1
    if rung == len(ladder) or (lower := factor(2 * ladder[rung])) is None:
        return np.zeros_like(gradient), np.nan
    return -linalg.lapack.dpotrs(lower, gradient, lower=True)[0], ladder[rung]


def free_space(count: int, k: int) -> Space:
    """No restrictions: every cell of A is free, and B is the identity."""
    origin = np.broadcast_to(np.eye(k, 2 * k, k), (count, k, 2 * k))
    directions = np.broadcast_to(np.tile(np.eye(k), k), (count, k, k * k))
    return Space(origin, directions, np.repeat(np.arange(k), k))
