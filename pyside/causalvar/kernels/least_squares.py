"""Least squares for many draws, from their cross-products."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.elimination import eliminate, substitute
from causalvar.kernels.simd import (
    LANES,
    accumulate,
    padded,
)


@kernel
def solve_systems(moments: Array, m: int) -> tuple[Array, Array, Array]:
    """Regress each draw's last columns on its first m.

    Returns the coefficients ``[n, m, K]``, the residual cross-products, and which draws are too
    badly conditioned to be solved this way.
    """
    count, size, _ = moments.shape
    k, wide = size - m, padded(size)
    row = padded(k)
    coef, cross = np.zeros((count, m, k)), np.zeros((count, k, k))
    inexact = np.zeros(count, np.bool_)
    work, scaled = np.zeros(size * wide + LANES), np.zeros(size * wide + LANES)
    solution = np.zeros(m * row)
    for draw in range(count):
        for i in range(size):
            for j in range(size):
                work[np.uintp(i * wide + j)] = moments[draw, i, j]
        if not eliminate(work, wide, size, scaled):
            inexact[draw] = True
            continue
        substitute(scaled, wide, m, k, solution)
        for i in range(m):
            for j in range(k):
                coef[draw, i, j] = -solution[np.uintp(i * row + j)]
        for i in range(k):
            for j in range(i + 1):
                total = 0.0
                for step in range(j + 1):
                    at = (m + step) * wide + m
                    total -= scaled[np.uintp(at + i)] * work[np.uintp(at + j)]
                cross[draw, i, j] = cross[draw, j, i] = total
    return coef, cross, inexact


@kernel
def solve_subsets(
    moments: Array, free: Array, shift: Array, const: int
) -> tuple[Array, Array, Array]:
    """Regress each of the last K columns on the columns that ``free[draw, :, equation]`` marks.

    The moments are those of columns less ``shift``, which is added back for an equation without
    the constant, whose column is ``const`` (or -1). Returns as :func:`solve_systems`, with
    coefficients shaped like ``free``.
    """
    count, size, k = free.shape
    row = padded(k)
    coef, cross = np.zeros((count, size, k)), np.zeros((count, k, k))
    inexact = np.zeros(count, np.bool_)
    work, scaled = np.zeros(size * padded(size) + LANES), np.zeros(size * padded(size) + LANES)
    solution, columns = np.zeros(size * LANES), np.empty(size, np.uintp)
    # Each equation's residual as a combination of the shifted columns.
    weights, half, both = np.empty(size * row), np.empty(size * row), np.empty(k * row)
    flat = moments.reshape(count * size * size)
    for draw in range(count):
        s, mean = moments[draw], shift[draw]
        for cell in range(size * row):
            weights[cell] = half[cell] = 0.0
        for equation in range(k):
            used = 0
            for j in range(size):
                columns[used] = j
                used += free[draw, j, equation]
            columns[used] = size - k + equation
            raw = const >= 0 and not free[draw, const, equation]
            wide = padded(used + 1)
            for i in range(used + 1):
                a = columns[i]
                for j in range(i, used + 1):
                    b = columns[np.uintp(j)]
                    value = s[a, b]
                    if raw:
                        value += mean[a] * s[const, b] + mean[b] * (
                            s[const, a] + mean[a] * s[const, const]
                        )
                    work[np.uintp(i * wide + j)] = value
            if not eliminate(work, wide, used + 1, scaled):
                inexact[draw] = True
                break
            substitute(scaled, wide, used, np.intp(1), solution)  # type: ignore[arg-type]
            offset = mean[size - k + equation]
            weights[(size - k + equation) * row + equation] = 1.0
            for i in range(used):
                coef[draw, columns[i], equation] = -solution[i * LANES]
                weights[np.intp(columns[i]) * row + equation] = solution[i * LANES]
                offset += solution[i * LANES] * mean[columns[i]]
            if raw:
                weights[const * row + equation] = offset
        for cell in range(k * row):
            both[cell] = 0.0
        accumulate(half, 0, row, flat, draw * size * size, size, 1, weights, 0, row, size, k, size)
        accumulate(both, 0, row, weights, 0, 1, row, half, 0, row, k, k, size)
        for i in range(k):
            for j in range(i + 1):
                value = 1.0 * (i == j) if inexact[draw] else both[i * row + j]
                cross[draw, i, j] = cross[draw, j, i] = value
    return coef, cross, inexact
