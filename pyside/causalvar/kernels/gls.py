"""Generalised least squares for many draws, from their cross-products."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.elimination import eliminate, invert_moments, substitute
from causalvar.kernels.simd import LANES, add_product, load, padded, spread, spread_at, store


@kernel
def _list_cells(
    free: Array, shift: Array, const: int, column: Array, owner: Array, level: Array
) -> int:
    """List each free cell's column and equation, then each target's, and count the former."""
    size, k = free.shape
    n = 0
    for equation in range(k):
        for j in range(size):
            column[n], owner[n] = j, equation
            n += free[j, equation]
    for equation in range(k):
        column[n + equation], owner[n + equation] = size - k + equation, equation
    # An equation without the constant uses the columns with their shifts added back.
    for a in range(n + k):
        raw = const >= 0 and not free[const, owner[a]]
        level[a] = shift[column[a]] if raw else 0.0
    return n


@kernel
def _product(s: Array, const: int, i: int, j: int, level_i: float, level_j: float) -> float:
    """The cross-product of two columns, each with a level added."""
    value = s[i, j] + level_i * s[const, j]
    return value + level_j * (s[const, i] + level_i * s[const, const])


@kernel
def improve_by_gls(
    moments: Array, free: Array, shift: Array, const: int,
    coef: Array, cross: Array, inexact: Array,
    iterations: int, converged: float,
) -> None:  # fmt: skip
    """Turn what ``solve_subsets`` returned into GLS estimates, in place.

    A draw stops once a step lowers ``tr(cross^-1 U'U)`` by less than ``converged``. One that has
    not stopped after ``iterations`` is marked inexact.
    """
    count, size, k = free.shape
    precision, equations = np.empty((k, k)), np.empty(k, np.uintp)
    for equation in range(k):
        equations[equation] = equation
    column, owner = np.empty(size * k + k, np.intp), np.empty(size * k + k, np.intp)
    level = np.empty(size * k + k)
    for draw in range(count):
        if inexact[draw]:
            continue
        s, n = moments[draw], _list_cells(free[draw], shift[draw], const, column, owner, level)
        # X'X over all equations' regressors, and X'U.
        overlap, with_resid = np.empty((n, n)), np.zeros((n, k))
        for a in range(n):
            for b in range(n + k):
                value = _product(s, const, column[a], column[b], level[a], level[b])
                if b < n:
                    overlap[a, b] = value
                    value *= -coef[draw, column[b], owner[b]]
                with_resid[a, owner[b]] += value
        wide = padded(n + 1)
        work, scaled = np.zeros((n + 1) * wide + LANES), np.zeros((n + 1) * wide + LANES)
        solution, score = np.zeros((n + 1) * LANES), np.empty(n)
        inexact[draw] = True
        for _ in range(iterations):
            if not invert_moments(cross[draw], equations, k, precision):
                break
            for a in range(n):
                weights = precision[owner[a]]
                for b in range(a, n):
                    work[np.uintp(a * wide + b)] = overlap[a, b] * weights[np.uintp(owner[b])]
                total = 0.0
                for j in range(k):
                    total += with_resid[a, j] * weights[j]
                work[a * wide + n] = score[a] = total
            work[n * wide + n] = k
            if not eliminate(work, wide, n + 1, scaled):
                break
            substitute(scaled, wide, n, np.intp(1), solution)  # type: ignore[arg-type]
            gain = 0.0
            for a in range(n):
                step, i = -solution[a * LANES], owner[a]
                gain += step * score[a]
                coef[draw, column[a], i] += step
                cross[draw, i, i] += step * step * overlap[a, a]
                for j in range(k):
                    cross[draw, i, j] -= step * with_resid[a, j]
                    cross[draw, j, i] -= step * with_resid[a, j]
                for b in range(n):
                    with_resid[b, i] -= step * overlap[a, b]
            if gain < converged:
                inexact[draw] = False
                break


@kernel
def _invert_unit_triangle(scaled: Array, wide: int, n: int, inverse: Array) -> None:
    """The inverse of the U that ``eliminate`` left, into zeros with the same rows."""
    for left in range(0, n, LANES):
        last = min(left + LANES, n) - 1
        for j in range(last, -1, -1):
            if j >= left:
                inverse[j * wide + j] = 1.0
            even, odd = load(inverse, j * wide + left), spread(0.0)
            for i in range(last, j + 1, -2):
                even = add_product(
                    even, spread_at(scaled, j * wide + i), load(inverse, i * wide + left)
                )
                odd = add_product(
                    odd, spread_at(scaled, j * wide + i - 1), load(inverse, (i - 1) * wide + left)
                )
            if (last - j) % 2:
                odd = add_product(
                    odd, spread_at(scaled, j * wide + j + 1), load(inverse, (j + 1) * wide + left)
                )
            store(inverse, j * wide + left, add_product(even, spread(1.0), odd))


@kernel
def gls_ratios(
    moments: Array, free: Array, shift: Array, const: int,
    coef: Array, cross: Array, inexact: Array, nobs: int,
) -> Array:  # fmt: skip
    """The t-ratios of what :func:`improve_by_gls` left, as ``coefficient_stderr`` has them.

    They are 0 where a cell is not free, and in the draws that are or become ``inexact``.
    """
    count, size, k = free.shape
    ratios, precision = np.zeros((count, size, k)), np.empty((k, k))
    equations, freedom = np.arange(k).astype(np.uintp), np.empty(k)
    column, owner = np.empty(size * k + k, np.intp), np.empty(size * k + k, np.intp)
    level = np.empty(size * k + k)
    for draw in range(count):
        if inexact[draw]:
            continue
        s, n = moments[draw], _list_cells(free[draw], shift[draw], const, column, owner, level)
        inexact[draw] = True
        if not invert_moments(cross[draw], equations, k, precision):
            continue
        freedom[:] = nobs
        for a in range(n):
            freedom[owner[a]] -= 1.0
        for i in range(k):
            for j in range(k):
                precision[i, j] *= np.sqrt(freedom[i] * freedom[j])
        wide = padded(n)
        work, scaled = np.zeros(n * wide + LANES), np.zeros(n * wide + LANES)
        for a in range(n):
            for b in range(a, n):
                overlap = _product(s, const, column[a], column[b], level[a], level[b])
                work[np.uintp(a * wide + b)] = overlap * precision[owner[a], owner[b]]
        if not eliminate(work, wide, n, scaled):
            continue
        inexact[draw] = False
        inverse, weights = np.zeros(n * wide + LANES), np.empty(n)
        _invert_unit_triangle(scaled, wide, n, inverse)
        for b in range(n):
            weights[b] = 1.0 / work[b * wide + b]
        for a in range(n):
            i, root = owner[a], inverse[a * wide : a * wide + n]
            estimate = coef[draw, column[a], i]
            if column[a] == const:
                # The constant of the columns themselves, and not of the shifted ones.
                estimate += shift[draw, size - k + i]
                root = root.copy()
                for other in range(n):
                    if owner[other] == i and other != a:
                        mean = shift[draw, column[other]]
                        estimate -= mean * coef[draw, column[other], i]
                        for b in range(n):
                            root[b] -= mean * inverse[other * wide + b]
            variance = 0.0
            for b in range(n):
                variance += root[b] * root[b] * weights[b]
            ratios[draw, column[a], i] = estimate / np.sqrt(variance)
    return ratios
