"""Taking the constants of units and dates out of many draws' lags."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel


@kernel
def swept_lags(
    series: Array,
    positions: Array,
    lags: int,
    many: Array,
    few: Array,
    shares: Array,
    inverse: Array,
) -> Array:
    """``[n, row, K p + K]``: the lags and current values at ``positions``, less both effects.

    Each row is in a group of ``many`` and one of ``few``. ``shares`` holds its weight and its share
    of the first group's. ``inverse`` gives the second kind's effects from their sums, and is empty
    if there is only one kind.
    """
    count, length, k = series.shape
    rows, width, groups = len(positions), k * (lags + 1), len(inverse)
    flat = series.reshape(count, length * k)
    offsets = np.empty(width, np.intp)
    for j in range(width):
        offsets[j] = j % k - (j // k + 1) % (lags + 1) * k
    swept = np.empty((count, rows, width))
    means = np.empty((many.max() + 1, width))
    sums, own = np.empty((groups, width)), np.empty((groups, width))
    for draw in range(count):
        table = swept[draw]
        means[:] = 0.0
        for t in range(rows):
            at, group, share = positions[t] * k, np.uintp(many[t]), shares[t, 1]
            for j in range(width):
                value = flat[draw, np.uintp(at + offsets[j])]
                table[t, j] = value
                means[group, j] += share * value
        if groups:
            sums[:] = 0.0
            own[:] = 0.0
            for t in range(rows):
                group, other, weight = np.uintp(many[t]), np.uintp(few[t]), shares[t, 0]
                for j in range(width):
                    sums[other, j] += weight * (table[t, j] - means[group, j])
            for a in range(groups):
                for b in range(groups):
                    for j in range(width):
                        own[a, j] += inverse[a, b] * sums[b, j]
            for t in range(rows):
                group, other, share = np.uintp(many[t]), np.uintp(few[t]), shares[t, 1]
                for j in range(width):
                    table[t, j] -= own[other, j]
                    means[group, j] -= share * own[other, j]
        for t in range(rows):
            group = np.uintp(many[t])
            for j in range(width):
                table[t, j] -= means[group, j]
    return swept
