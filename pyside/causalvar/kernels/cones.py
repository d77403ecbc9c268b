"""Projection on a polyhedral cone, by Lawson and Hanson's non-negative least squares."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel

_SLACK = 1e-12


@kernel
def projected_lengths(points: Array, rows: Array) -> Array:
    """The length of each point's projection on the cone ``rows @ q >= 0``. Rows have length 1.

    The projection is the point plus the non-negative mix of rows that leaves it shortest.
    """
    count, size = rows.shape
    lengths = np.empty(len(points))
    active, mix, trial = np.empty(size, np.int64), np.empty(size), np.empty(size)
    basis, triangle, rest = np.empty((size, size)), np.empty((size, size)), np.empty(size)
    for place in range(len(points)):
        point, used = points[place], 0
        for i in range(size):
            rest[i] = point[i]
        slack = _SLACK * np.sqrt(_dot(point, point))
        for _ in range(30 * count):
            worst, lowest = -1, -slack
            for row in range(count):
                value = 0.0
                for i in range(size):
                    value += rows[row, i] * rest[i]
                if value < lowest:
                    worst, lowest = row, value
            if worst < 0 or used == size:
                break
            active[used], mix[used] = worst, 0.0
            changed, used = used, used + 1
            while changed >= 0:
                for at in range(changed, used):
                    _extend(basis, triangle, rows[active[at]], at)
                _solve(basis, triangle, point, used, trial, rest)
                changed, used = _advance(active, mix, trial, used)
        lengths[place] = np.sqrt(_dot(rest, rest))
    return lengths


@kernel
def _dot(left: Array, right: Array) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@kernel
def _extend(basis: Array, triangle: Array, row: Array, at: int) -> None:
    """Add a row to a QR decomposition, by Gram-Schmidt twice over."""
    size = len(row)
    for i in range(size):
        basis[at, i], triangle[i, at] = row[i], 0.0
    for _ in range(2):
        for earlier in range(at):
            overlap = 0.0
            for i in range(size):
                overlap += basis[earlier, i] * basis[at, i]
            triangle[earlier, at] += overlap
            for i in range(size):
                basis[at, i] -= overlap * basis[earlier, i]
    triangle[at, at] = np.sqrt(_dot(basis[at], basis[at]))
    for i in range(size):
        basis[at, i] /= triangle[at, at]


@kernel
def _solve(basis: Array, triangle: Array, point: Array, used: int, mix: Array, rest: Array) -> None:
    """The mix of active rows, of any signs, that leaves the point shortest, and what is left."""
    for i in range(len(point)):
        rest[i] = point[i]
    for at in range(used - 1, -1, -1):
        along = 0.0
        for i in range(len(point)):
            along += basis[at, i] * point[i]
        for i in range(len(point)):
            rest[i] -= along * basis[at, i]
        for later in range(at + 1, used):
            along += triangle[at, later] * mix[later]
        mix[at] = -along / triangle[at, at]


@kernel
def _advance(active: Array, mix: Array, trial: Array, used: int) -> tuple[int, int]:
    """Move toward the trial until a weight is zero, and drop that row.

    Returns its place, or -1 if the trial was reached, and how many rows are left.
    """
    step, dropped = 1.0, -1
    for at in range(used):
        if trial[at] < 0 and mix[at] / (mix[at] - trial[at]) <= step:
            step, dropped = mix[at] / (mix[at] - trial[at]), at
    for at in range(used):
        mix[at] = max(mix[at] + step * (trial[at] - mix[at]), 0.0)
    if dropped < 0:
        return -1, used
    for at in range(dropped, used - 1):
        active[at], mix[at] = active[at + 1], mix[at + 1]
    return dropped, used - 1
