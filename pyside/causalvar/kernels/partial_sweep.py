"""The sweep operator, keeping only the rows of the swept columns and the diagonal.

That is all that a search by single flips reads, and a flip then costs the model's size times the
matrix's, not the matrix's squared. A state is flat: ``width`` rows of ``width`` numbers, as in
`kernels.sweep`, and then the diagonal. ``members`` counts the swept columns, and then lists them.
"""

import math

import numpy as np
from numba import types

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel, kernel, typed_kernel
from causalvar.kernels.simd import LANES, add_product, load, spread, store

# A climb ends when no move gains this much log evidence.
LEAST_GAIN = 1e-7
_FLAT, _INT = types.float64[::1], types.intp
_ROOT_HALF = 0x3FE6A09E667F3BCD


@typed_kernel(types.float64(_FLAT, _INT[::1], _INT, _INT, _FLAT, _INT))
def flip(state: Array, members: Array, width: int, pivot: int, raw: Array, at: int) -> float:
    """Sweep a column in or out, and return its old diagonal, which is negative if it was in.

    The column's row in the matrix itself starts at ``raw[at]``.
    """
    count, row, diagonal = members[0], pivot * width, width * width
    old, zero = state[diagonal + pivot], spread(0.0)
    place = 1
    while place <= count and members[place] != pivot:
        place += 1
    leaves = place <= count
    if leaves:
        members[place] = members[count]
        count -= 1
    else:
        for left in range(0, width, LANES):
            total = load(raw, at + left)
            for each in range(1, count + 1):
                s = members[each]
                total = add_product(total, spread(-raw[at + s]), load(state, s * width + left))
            store(state, row + left, total)
        for each in range(1, count + 1):
            state[row + members[each]] = state[members[each] * width + pivot]
    inverse = 1 / old
    for each in range(1, count + 1):
        other, entry = members[each] * width, state[row + members[each]]
        factor = spread(-entry * inverse)
        for left in range(0, width, LANES):
            moved = add_product(load(state, other + left), factor, load(state, row + left))
            store(state, other + left, moved)
        state[other + pivot] = entry * abs(inverse)
    for left in range(0, width, LANES):
        entries = load(state, row + left)
        scaled = add_product(zero, entries, spread(-inverse))
        store(state, diagonal + left, add_product(load(state, diagonal + left), scaled, entries))
        store(state, row + left, add_product(zero, entries, spread(abs(inverse))))
    state[row + pivot] = state[diagonal + pivot] = -inverse
    if not leaves:
        count += 1
        members[count] = pivot
    members[0] = count
    return old


@typed_kernel(types.void(_FLAT, _INT[::1], _FLAT, _INT[::1], _INT))
def copy_state(state: Array, members: Array, into: Array, its_members: Array, width: int) -> None:
    """Overwrite one state with another."""
    for each in range(members[0] + 1):
        its_members[each] = members[each]
        row = (members[each] if each else width) * width
        for left in range(row, row + width, LANES):
            store(into, left, load(state, left))


@fast_kernel
def log_size(value: float) -> float:
    """``log(abs(value))`` to 1e-14, in arithmetic that a loop can do several at a time."""
    bits = np.float64(abs(value)).view(np.int64)
    exponent = (bits - _ROOT_HALF) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    z = (mantissa - 1) / (mantissa + 1)
    square = z * z
    series = 2 / 9 + square * (2 / 11 + square * (2 / 13 + square * (2 / 15)))
    series = 2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7 + square * series)))
    return np.int32(exponent) * math.log(2.0) + z * series


@kernel
def log_mixture(present: Array, factors: Array, inside: Array, count: int) -> float:
    """The log of the prior-weighted sum over the models near a peak, relative to its likelihood.

    ``factors`` are the likelihood ratios of flipping each of ``count`` regressors, which are taken
    to act independently, and ``present`` the prior chances.
    """
    total, product = 0.0, 1.0
    for j in range(count):
        stays = present[j] if inside[j] else 1 - present[j]
        product *= stays + (1 - stays) * factors[j]
        if not 1e-100 < product < 1e100:
            total, product = total + math.log(product), 1.0
    return total + math.log(product)


@kernel
def chance_present(present: float, factor: float, inside: bool) -> float:
    """The posterior chance of one such regressor."""
    kept, left_out = (
        (present, (1 - present) * factor) if inside else (present * factor, 1 - present)
    )
    return kept / (kept + left_out)


@kernel
def log_gamma_ratio(size: int, freedom: float, nobs: float) -> float:
    """The log of the multivariate gamma function at (freedom + nobs) / 2, less at freedom / 2."""
    total = 0.0
    for each in range(size):
        total += math.lgamma((freedom + nobs - each) / 2) - math.lgamma((freedom - each) / 2)
    return total


@kernel
def size_of(variables: int) -> int:
    """How many variables a bit mask holds."""
    size = 0
    while variables:
        size, variables = size + 1, variables & variables - 1
    return size
