"""Adding and deleting regressors on a cross-product matrix, without rewriting the matrix.

Sweeping pivot j, with d = S[j, j], takes ``v v' / d`` from S off its diagonal, where v is row j
with ``d - sign(d)`` in place j. A walk keeps those vectors, the diagonal and the target's row,
which are all that the choice of a move needs; any other row is rebuilt on demand. A column is in
the model when its diagonal is negative, and the target's diagonal is the sum of squares.

A move is valued by the sum of squares that it leaves, times ``price = T ** (1 / T)`` for an
addition or over it for a deletion. The Schwarz criterion falls if that is below the present sum.

Arrays are flat, with rows ``wide`` apart. A matrix is square, and its diagonal is held in one
more row. A ``walk`` has the rows named here, and then two for each move: v, and ``-v / d``.
"""

import numpy as np
from numba import types

from causalvar.core.types import Array
from causalvar.kernels.compile import typed_kernel
from causalvar.kernels.lane_minima import (
    if_negative,
    if_place,
    keep_least,
    keep_least_as,
    less_ratio,
    place_of,
    smallest,
    times,
)
from causalvar.kernels.simd import LANES, add_product, load, spread, spread_at, store

# BARRED holds 0 for a candidate, and NEVER for any other column. The private rows are scratch.
_DIAGONAL, CROSS, BARRED, _INVERSE, _SQUARES, _PRICE, _PARTNER, MOVES = range(8)
NEVER = 1e300
# A move must gain more than rounding could, or a walk might go round in circles.
GAIN = 1 - 1e-10

_FLAT, _INT, _REAL = types.float64[::1], types.intp, types.float64


@typed_kernel(_REAL(_FLAT, _FLAT, _INT, _INT, _REAL))
def begin(walk: Array, matrix: Array, wide: int, target: int, price: float) -> float:
    """Start a walk at a matrix. Returns the best move's value, marked with its column."""
    squares, least = spread_at(matrix, wide * wide + target), spread(NEVER)
    for left in range(0, wide, LANES):
        diagonal, crosses = load(matrix, wide * wide + left), load(matrix, target * wide + left)
        store(walk, left, diagonal)
        store(walk, CROSS * wide + left, crosses)
        value = add_product(
            load(walk, BARRED * wide + left),
            less_ratio(squares, crosses, diagonal),
            if_negative(diagonal, spread(1 / price), spread(price)),
        )
        least = keep_least(least, value, left)
    return smallest(least)


@typed_kernel(_REAL(_FLAT, _FLAT, _INT, _INT, _INT, _INT, _REAL))
def move(
    walk: Array, matrix: Array, wide: int, depth: int, j: int, target: int, price: float
) -> float:
    """Add or delete column j as move number ``depth``. Returns as `begin`."""
    pivot, cross = walk[j], walk[CROSS * wide + j]
    inverse = -1 / pivot
    own = spread(pivot - 1 if pivot > 0 else pivot + 1)
    squares, least = spread(walk[target] + cross * cross * inverse), spread(NEVER)
    first = MOVES * wide
    last = first + 2 * depth * wide
    for left in range(0, wide, LANES):
        # Two sums, as each addition must wait for the one before.
        even, odd, at = load(matrix, j * wide + left), spread(0.0), first
        while at + 2 * wide < last:
            even = add_product(even, spread_at(walk, at + wide + j), load(walk, at + left))
            at += 2 * wide
            odd = add_product(odd, spread_at(walk, at + wide + j), load(walk, at + left))
            at += 2 * wide
        if at < last:
            even = add_product(even, spread_at(walk, at + wide + j), load(walk, at + left))
        row = if_place(left, j, own, add_product(even, spread(1.0), odd))
        scaled = times(row, spread(inverse))
        diagonal = if_place(left, j, spread(inverse), add_product(load(walk, left), scaled, row))
        crosses = add_product(load(walk, CROSS * wide + left), scaled, spread(cross))
        store(walk, last + left, row)
        store(walk, last + wide + left, scaled)
        store(walk, left, diagonal)
        store(walk, CROSS * wide + left, crosses)
        value = add_product(
            load(walk, BARRED * wide + left),
            less_ratio(squares, crosses, diagonal),
            if_negative(diagonal, spread(1 / price), spread(price)),
        )
        least = keep_least(least, value, left)
    return smallest(least)


@typed_kernel(types.void(_FLAT, _FLAT, _FLAT, _INT, _INT, _INT, _INT, types.boolean))
def fold(
    into: Array, matrix: Array, walk: Array, wide: int, size: int, since: int, depth: int,
    upper: bool,
) -> None:  # fmt: skip
    """Write out the matrix after moves ``since`` to ``depth - 1``, or only its upper part."""
    for top in range(0, size, 4):
        for left in range(top // LANES * LANES if upper else 0, wide, LANES):
            cell = top * wide + left
            s0, s1 = load(matrix, cell), load(matrix, cell + wide)
            s2, s3 = load(matrix, cell + 2 * wide), load(matrix, cell + 3 * wide)
            at = (MOVES + 2 * since) * wide
            for _ in range(depth - since):
                row, scaled = load(walk, at + left), at + wide + top
                s0 = add_product(s0, spread_at(walk, scaled), row)
                s1 = add_product(s1, spread_at(walk, scaled + 1), row)
                s2 = add_product(s2, spread_at(walk, scaled + 2), row)
                s3 = add_product(s3, spread_at(walk, scaled + 3), row)
                at += 2 * wide
            store(into, cell, s0)
            store(into, cell + wide, s1)
            store(into, cell + 2 * wide, s2)
            store(into, cell + 3 * wide, s3)
    for left in range(0, wide, LANES):
        store(into, wide * wide + left, load(walk, left))


@typed_kernel(types.UniTuple(_INT, 2)(_FLAT, _FLAT, _INT, _INT, _INT, _REAL))
def best_pair(
    walk: Array, matrix: Array, wide: int, size: int, target: int, price: float
) -> tuple[int, int]:
    """The best two moves, read off the folded matrix; -1 if no pair lowers the criterion."""
    for j in range(size):
        matrix[np.uintp(j * wide + j)] = np.nan  # no column pairs with itself
    for left in range(0, wide, LANES):
        diagonal, crosses = load(walk, left), load(walk, CROSS * wide + left)
        inverse = less_ratio(spread(0.0), spread(1.0), diagonal)
        squares = add_product(spread_at(walk, target), times(crosses, inverse), crosses)
        prices = if_negative(diagonal, spread(1 / price), spread(price))
        store(walk, _INVERSE * wide + left, inverse)
        store(walk, _PRICE * wide + left, prices)
        barred = load(walk, BARRED * wide + left)
        store(walk, _SQUARES * wide + left, add_product(squares, barred, spread(1.0)))
    least = spread(NEVER)
    for left in range(0, wide, LANES):
        diagonal, crosses = load(walk, left), load(walk, CROSS * wide + left)
        after = spread(NEVER)
        for j in range(min(left + LANES, size) - 1):
            row = load(matrix, j * wide + left)
            scaled = times(row, spread_at(walk, _INVERSE * wide + j))
            squares = less_ratio(
                spread_at(walk, _SQUARES * wide + j),
                add_product(crosses, scaled, spread_at(walk, CROSS * wide + j)),
                add_product(diagonal, scaled, row),
            )
            after = keep_least_as(after, times(squares, spread_at(walk, _PRICE * wide + j)), j)
        store(walk, _PARTNER * wide + left, after)
        barred, prices = load(walk, BARRED * wide + left), load(walk, _PRICE * wide + left)
        least = keep_least(least, add_product(barred, after, prices), left)
    best = smallest(least)
    if not best < walk[target] * GAIN:
        return -1, -1
    return place_of(walk[_PARTNER * wide + place_of(best)]), place_of(best)
