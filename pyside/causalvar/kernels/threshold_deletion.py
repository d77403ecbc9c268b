"""Dropping the regressor of smallest t-ratio until none is small, for many draws."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.elimination import SMALLEST_PIVOT, invert_moments


@kernel
def thin_equations(
    centred: Array, raw: Array, shift: Array, const: int, free: Array, nobs: int, threshold: float
) -> Array:
    """Thin ``free[draw, :, equation]`` in place; return which draws are badly conditioned.

    ``centred`` and ``raw`` are the cross-products of Z less ``shift``, and of Z.
    """
    count, size, k = free.shape
    inexact = np.zeros(count, np.bool_)
    shared, inverse = np.empty((size, size)), np.empty((size, size))
    coef, start, dropped = np.empty(size), np.empty(size), np.empty(size)
    columns = np.empty(size, np.uintp)
    inverted = np.zeros(size, np.bool_)
    for draw in range(count):
        for equation in range(k):
            target, used, at, same = size - k + equation, 0, -1, equation > 0
            for j in range(size):
                same &= inverted[j] == free[draw, j, equation]
                inverted[j] = free[draw, j, equation]
                if inverted[j]:
                    at = used if j == const else at
                    columns[used] = j
                    used += 1
            s = centred[draw] if at >= 0 else raw[draw]
            if not same and not invert_moments(s, columns, used, shared):
                inexact[draw] = True
                break
            squares = s[target, target]
            for i in range(used):
                total = 0.0
                for j in range(used):
                    inverse[i, j] = shared[i, j]
                    total += shared[i, j] * s[target, columns[j]]
                coef[i] = total
                squares -= total * s[target, columns[i]]
            inexact[draw] |= not squares > SMALLEST_PIVOT * s[target, target]
            if at >= 0:
                # The constant that may be dropped is that of the columns without their shifts.
                coef[at] += shift[draw, target]
                for i in range(used):
                    level = shift[draw, columns[i]]
                    coef[at] -= level * coef[i]
                    for j in range(used):
                        inverse[at, j] -= level * inverse[i, j]
                for i in range(used):
                    inverse[at, at] -= shift[draw, columns[i]] * inverse[at, i]
                    inverse[i, at] = inverse[at, i]
            for i in range(used):
                start[i] = inverse[i, i]
            while used:
                weakest, cost = 0, np.inf
                for i in range(used):
                    inexact[draw] |= not inverse[i, i] > SMALLEST_PIVOT * start[i]
                    rise = coef[i] * coef[i] / inverse[i, i]
                    if rise < cost:
                        weakest, cost = i, rise
                if not cost * (nobs - used) < threshold * threshold * squares:
                    break
                free[draw, columns[weakest], equation] = False
                squares += cost
                scale, value = 1.0 / inverse[weakest, weakest], coef[weakest]
                for i in range(used):
                    dropped[i] = inverse[weakest, i]
                # The last regressor takes the place of the one that goes.
                used -= 1
                for i in range(used + 1):
                    inverse[weakest, i] = inverse[used, i]
                for i in range(used):
                    inverse[i, weakest] = inverse[i, used]
                columns[weakest], start[weakest] = columns[used], start[used]
                coef[weakest], dropped[weakest] = coef[used], dropped[used]
                for i in range(used):
                    factor = dropped[i] * scale
                    coef[i] -= factor * value
                    for j in range(used):
                        inverse[i, j] -= factor * dropped[j]
    return inexact
