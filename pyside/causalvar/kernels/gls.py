"""Generalised least squares for many draws, from their cross-products."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.elimination import eliminate, invert_moments, substitute
from causalvar.kernels.simd import LANES, padded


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
        s, n = moments[draw], 0
        for equation in range(k):
            for j in range(size):
                column[n], owner[n] = j, equation
                n += free[draw, j, equation]
        for equation in range(k):
            column[n + equation], owner[n + equation] = size - k + equation, equation
        # An equation without the constant uses the columns with their shifts added back.
        for a in range(n + k):
            raw = const >= 0 and not free[draw, const, owner[a]]
            level[a] = shift[draw, column[a]] if raw else 0.0
        # X'X over all equations' regressors, and X'U.
        overlap, with_resid = np.empty((n, n)), np.zeros((n, k))
        for a in range(n):
            for b in range(n + k):
                value = s[column[a], column[b]] + level[a] * s[const, column[b]]
                value += level[b] * (s[const, column[a]] + level[a] * s[const, const])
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
