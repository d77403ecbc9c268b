"""Solving and inverting cross-products. There is no pivoting, which mixed units would mislead."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.simd import LANES, add_product, load, padded, spread, spread_at, store

# A pivot is the share of a column's sum of squares that the columns before it leave. Normal
# equations lose about 1e-15 over the smallest one, so below this a draw is left to QR.
SMALLEST_PIVOT = 1e-6


@kernel
def eliminate(work: Array, wide: int, size: int, scaled: Array) -> bool:
    """Factor the upper triangle of ``work`` as U' D U, leaving D U there and -U in ``scaled``.

    Returns whether every pivot was large enough.
    """
    for j in range(size):
        diagonal = work[j * wide + j]
        for left in range(j // LANES * LANES, size, LANES):
            # Two sums, as each addition must wait for the one before.
            even, odd = load(work, j * wide + left), spread(0.0)
            for i in range(0, j - 1, 2):
                even = add_product(
                    even, spread_at(scaled, i * wide + j), load(work, i * wide + left)
                )
                odd = add_product(
                    odd, spread_at(scaled, (i + 1) * wide + j), load(work, (i + 1) * wide + left)
                )
            if j % 2:
                odd = add_product(
                    odd, spread_at(scaled, (j - 1) * wide + j), load(work, (j - 1) * wide + left)
                )
            store(work, j * wide + left, add_product(even, spread(1.0), odd))
        pivot = work[j * wide + j]
        if not SMALLEST_PIVOT * diagonal < pivot < np.inf:
            return False
        factor = spread(-1.0 / pivot)
        for left in range(j // LANES * LANES, size, LANES):
            store(
                scaled,
                j * wide + left,
                add_product(spread(0.0), factor, load(work, j * wide + left)),
            )
    return True


@kernel
def substitute(scaled: Array, wide: int, m: int, k: int, solution: Array) -> None:
    """Minus the coefficients of the last k columns on the first m, in rows of ``padded(k)``."""
    row = padded(k)
    for left in range(0, k, LANES):
        for j in range(m - 1, -1, -1):
            total = load(scaled, j * wide + m + left)
            for i in range(m - 1, j, -1):
                total = add_product(
                    total, spread_at(scaled, j * wide + i), load(solution, i * row + left)
                )
            store(solution, j * row + left, total)


@kernel
def invert_moments(s: Array, columns: Array, used: int, inverse: Array) -> bool:
    """Invert the cross-products of ``columns[:used]``; False if they are badly conditioned."""
    for i in range(used):
        for j in range(used):
            inverse[i, j] = s[columns[i], columns[j]]
    for pivot in range(used):
        if not SMALLEST_PIVOT * s[columns[pivot], columns[pivot]] < inverse[pivot, pivot] < np.inf:
            return False
        scale = 1.0 / inverse[pivot, pivot]
        inverse[pivot, pivot] = 1.0
        for j in range(used):
            inverse[pivot, j] *= scale
        for i in range(used):
            if i != pivot:
                factor = inverse[i, pivot]
                inverse[i, pivot] = 0.0
                for j in range(used):
                    inverse[i, j] -= factor * inverse[pivot, j]
    return True
