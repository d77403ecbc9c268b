"""The Gaussian likelihood of ``A u = B e``, maximised by Newton's method with exact derivatives.

``cells`` is [A, B], K by 2K. Parameter p adds a multiple of ``directions[:, p]`` to its column
``targets[p]``. With C = inv(A) B and W = inv(C) sigma inv(C)', the loss is log|det C| + tr(W) / 2.
Each parameter changes C by C x y', a matrix of rank one, so the derivatives are products of
inner products: x is inv(B) times the direction, and y is a row of [-C; I].
"""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel
from causalvar.kernels.small_systems import invert, multiply, newton_step

_MOST_STEPS, _MOST_HALVINGS = 150, 30
# Newton's decrement is the squared distance to the optimum, and one more step squares it again.
_CONVERGED = 1e-11
# Below this the fall in the loss is too near its rounding error to judge a step by.
_NEAR = 1e-7
# The matrices that `_loss` leaves in its work space.
_B_INVERSE, _IMPACT, _W, _FIRST, _SECOND = range(5)


@fast_kernel
def _loss(cells: Array, sigma: Array, work: Array, swaps: Array) -> float:
    k = len(sigma)
    for i in range(k):
        for j in range(k):
            work[_FIRST, i, j], work[_B_INVERSE, i, j] = cells[i, j], cells[i, k + j]
    invert(work[_B_INVERSE], swaps)
    multiply(work[_B_INVERSE], work[_FIRST], work[_IMPACT])
    multiply(work[_IMPACT], sigma, work[_FIRST])
    for i in range(k):
        for j in range(k):
            work[_SECOND, i, j] = work[_FIRST, j, i]
    multiply(work[_IMPACT], work[_SECOND], work[_W])
    loss = -np.log(invert(work[_IMPACT], swaps))
    for i in range(k):
        loss += work[_W, i, i] / 2
    return loss


@fast_kernel
def maximize(sigma: Array, cells: Array, directions: Array, targets: Array) -> Array:
    """Move each draw's ``cells`` to a maximum. Returns the loss there, or NaN if none was found."""
    count, k, size = directions.shape
    losses = np.empty(count)
    work, swaps, trial = np.empty((5, k, k)), np.empty(k, np.intp), np.empty((k, 2 * k))
    y, y_t, yw = np.zeros((2 * k, k)), np.zeros((k, 2 * k)), np.empty((2 * k, k))
    x, yx, ywx = np.empty((k, size)), np.empty((2 * k, size)), np.empty((2 * k, size))
    ywy, hessian, lower = np.empty((2 * k, 2 * k)), np.empty((size, size)), np.empty((size, size))
    gradient, step = np.empty(size), np.empty(size)
    for i in range(k):
        y[k + i, i] = y_t[i, k + i] = 1.0
    # Rows of y that no parameter uses stay zero, and `multiply` passes over them.
    uses_a = size > 0 and targets[0] < k
    for draw in range(count):
        losses[draw] = np.nan
        now, along = cells[draw], directions[draw]
        loss = _loss(now, sigma[draw], work, swaps)
        for _ in range(_MOST_STEPS):
            if not np.isfinite(loss):
                break
            for i in range(k if uses_a else 0):
                for j in range(k):
                    y[i, j] = y_t[j, i] = -work[_IMPACT, i, j]
            multiply(work[_B_INVERSE], along, x)
            multiply(y, work[_W], yw)
            multiply(y, x, yx)
            multiply(yw, x, ywx)
            multiply(yw, y_t, ywy)
            for p in range(size):
                s = targets[p]
                gradient[p] = yx[s, p] - ywx[s, p]
                for q in range(p + 1):
                    hessian[p, q] = 0.0
                for i in range(k):
                    if x[i, p] != 0.0:
                        for q in range(p + 1):
                            hessian[p, q] += x[i, p] * x[i, q]
                for q in range(p + 1):
                    t = targets[q]
                    both = yx[s, q] * yx[t, p]
                    total = hessian[p, q] * ywy[s, t] + both
                    if s >= k:
                        total += yx[s, q] * ywx[t, p] - both
                    if t >= k:
                        total += yx[t, p] * ywx[s, q] - both
                    hessian[p, q] = total
            damping = newton_step(hessian, gradient, lower, step)
            decrement = 0.0
            for p in range(size):
                decrement -= gradient[p] * step[p]
            length, moved = 1.0, False
            for _ in range(_MOST_HALVINGS if damping >= 0.0 else 0):
                for i in range(k):
                    for j in range(2 * k):
                        trial[i, j] = now[i, j]
                    for p in range(size):
                        trial[i, targets[p]] += length * step[p] * along[i, p]
                if damping == 0.0 and decrement < _CONVERGED:
                    losses[draw], moved = loss - decrement / 2, True
                    break
                after = _loss(trial, sigma[draw], work, swaps)
                if after < loss or (damping == 0.0 and decrement < _NEAR):
                    loss, moved = after, True
                    break
                length /= 2
            if not moved:
                break
            for i in range(k):
                for j in range(2 * k):
                    now[i, j] = trial[i, j]
            if np.isfinite(losses[draw]):
                break
    return losses
