"""Linear algebra on stacks of small matrices, in which a singular one gives NaN and no error."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel


@fast_kernel
def multiply(left: Array, right: Array, out: Array) -> None:
    """``out = left @ right``, passing over the zeros of ``left``."""
    for i in range(out.shape[0]):
        for j in range(out.shape[1]):
            out[i, j] = 0.0
        for inner in range(right.shape[0]):
            factor = left[i, inner]
            if factor != 0.0:
                for j in range(out.shape[1]):
                    out[i, j] += factor * right[inner, j]


@fast_kernel
def invert(matrix: Array, swaps: Array) -> float:
    """Invert in place by Gauss-Jordan elimination, and return the determinant's size."""
    k, volume = len(matrix), 1.0
    for j in range(k):
        best = j
        for i in range(j + 1, k):
            if abs(matrix[i, j]) > abs(matrix[best, j]):
                best = i
        swaps[j] = best
        if best != j:
            for c in range(k):
                matrix[j, c], matrix[best, c] = matrix[best, c], matrix[j, c]
        volume *= abs(matrix[j, j])
        factor = 1.0 / matrix[j, j] if matrix[j, j] != 0.0 else np.nan
        matrix[j, j] = 1.0
        for c in range(k):
            matrix[j, c] *= factor
        for i in range(k):
            factor = matrix[i, j]
            if i != j and factor != 0.0:
                matrix[i, j] = 0.0
                for c in range(k):
                    matrix[i, c] -= factor * matrix[j, c]
    for j in range(k - 1, -1, -1):
        if swaps[j] != j:
            for i in range(k):
                matrix[i, j], matrix[i, swaps[j]] = matrix[i, swaps[j]], matrix[i, j]
    return volume


@fast_kernel
def invert_each(stack: Array) -> None:
    """Invert every matrix in place."""
    swaps = np.empty(stack.shape[1], np.intp)
    for draw in range(len(stack)):
        invert(stack[draw], swaps)


@fast_kernel
def _factor(hessian: Array, damping: float, lower: Array) -> bool:
    """The Cholesky factor of a damped lower triangle, if any, with its diagonal inverted."""
    for j in range(len(hessian)):
        for i in range(j, len(hessian)):
            total = hessian[i, j]
            for c in range(j):
                total -= lower[i, c] * lower[j, c]
            if i > j:
                lower[i, j] = total * lower[j, j]
                continue
            total += damping * abs(hessian[j, j])
            if not total > 1e-14 * abs(hessian[j, j]):
                return False
            lower[j, j] = 1.0 / np.sqrt(total)
    return True


@fast_kernel
def newton_step(hessian: Array, gradient: Array, lower: Array, step: Array) -> float:
    """A step downhill: Newton's, with Marquardt's damping if the Hessian is not positive.

    Returns the damping, or NaN if there is no step. Only the lower triangle is read.
    """
    size, damping = len(gradient), 0.0
    while not _factor(hessian, damping, lower):
        damping = max(8.0 * damping, 1e-4)
        if damping > 1e8:
            return np.nan
    if damping > 0.0:
        # The least damping that works leaves the matrix nearly singular, and the step too long.
        _factor(hessian, 2.0 * damping, lower)
    for i in range(size):
        total = -gradient[i]
        for c in range(i):
            total -= lower[i, c] * step[c]
        step[i] = total * lower[i, i]
    for i in range(size - 1, -1, -1):
        step[i] *= lower[i, i]
        for c in range(i):
            step[c] -= lower[i, c] * step[i]
    return damping


@fast_kernel
def newton_steps(hessians: Array, gradients: Array) -> tuple[Array, Array]:
    """The step and the damping of :func:`newton_step` for each of a stack of problems."""
    count, size = gradients.shape
    steps, dampings, lower = np.zeros((count, size)), np.empty(count), np.empty((size, size))
    for draw in range(count):
        dampings[draw] = newton_step(hessians[draw], gradients[draw], lower, steps[draw])
    return steps, dampings


@fast_kernel
def _remove(rows: Array, row: int, basis: Array, first: int | np.intp, stop: int) -> float:
    """Take from a row its part along some rows of ``basis``, and return its squared length."""
    k = basis.shape[1] - 1
    for each in range(first, stop):
        along = 0.0
        for c in range(k):
            along += rows[row, c] * basis[each, c]
        for c in range(k + 1):
            rows[row, c] -= along * basis[each, c]
    length = 0.0
    for c in range(k):
        length += rows[row, c] * rows[row, c]
    return length


@fast_kernel
def solve_equations(equations: Array, rank: int) -> tuple[Array, Array]:
    """All solutions of linear equations ``[n, equation, K + 1]``, right-hand side last.

    Returns the shortest solution ``[n, K]`` and an orthonormal basis ``[n, K - rank, K]`` of the
    directions left free, by Gram-Schmidt with pivoting. The equations are overwritten.
    """
    count, size, k = equations.shape[0], equations.shape[1], equations.shape[2] - 1
    solution, free = np.zeros((count, k)), np.empty((count, k - rank, k))
    basis, covered = np.empty((k, k + 1)), np.empty(k)
    for draw in range(count):
        rows = equations[draw]
        for c in range(k):
            covered[c] = 0.0
        for found in range(k):
            best, longest = 0, -1.0
            for row in range(size if found < rank else k):
                length = 1.0 - covered[row] if found >= rank else 0.0
                if found < rank:
                    length = _remove(rows, row, basis, max(found - 1, 0), found)
                if length > longest:
                    best, longest = row, length
            for c in range(k + 1):
                basis[found, c] = rows[best, c] if found < rank else 1.0 * (c == best)
            # For an equation this is a second pass, which restores the digits that the first lost.
            factor = 1.0 / np.sqrt(_remove(basis, found, basis, np.intp(0), found))
            for c in range(k + 1):
                basis[found, c] *= factor
            for c in range(k):
                covered[c] += basis[found, c] * basis[found, c]
                if found < rank:
                    solution[draw, c] += basis[found, c] * basis[found, k]
                else:
                    free[draw, found - rank, c] = basis[found, c]
    return solution, free
