"""The search for a threshold, and paths on which the regime switches."""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel, kernel

# The share of a column's sum of squares in a regime that those before it must leave.
_SINGULAR = 1e-11


@kernel
def _add_residual_cross(cross: Array, m: int, work: Array, total: Array) -> bool:
    """Add what the first m columns leave of the others' cross-products; all in lower triangles.

    The pivots stay on the diagonal of ``work``. The answer is False if any columns are collinear.
    """
    width = len(cross)
    for i in range(width):
        for j in range(i + 1):
            work[i, j] = cross[i, j]
    for pivot in range(width):
        if pivot == m:
            for i in range(m, width):
                for j in range(m, i + 1):
                    total[i - m, j - m] += work[i, j]
        if not work[pivot, pivot] > _SINGULAR * cross[pivot, pivot]:
            return False
        for i in range(pivot + 1, width):
            slope = work[i, pivot] / work[pivot, pivot]
            for j in range(pivot + 1, i + 1):
                work[i, j] -= slope * work[j, pivot]
    return True


@kernel
def split_log_dets(rows: Array, m: int, splits: Array) -> Array:
    """The log determinant of the residuals' cross-product, if a regression breaks at each split.

    ``rows`` holds m regressors and then the variables, and ``splits`` rise. Where a regime's
    columns are collinear, the value is infinite.
    """
    count, width = rows.shape
    k, work = width - m, np.empty((width, width))
    totals, values = np.zeros((len(splits), k, k)), np.zeros(len(splits))
    for side in range(2):
        cross, taken = np.zeros((width, width)), 0
        for turn in range(len(splits)):
            place = len(splits) - 1 - turn if side else turn
            while taken < (count - splits[place] if side else splits[place]):
                row = count - 1 - taken if side else taken
                for i in range(width):
                    for j in range(i + 1):
                        cross[i, j] += rows[row, i] * rows[row, j]
                taken += 1
            if not _add_residual_cross(cross, m, work, totals[place]):
                values[place] = np.inf
    for place in range(len(splits)):
        if not _add_residual_cross(totals[place], k, work, cross):
            values[place] = np.inf
            continue
        for i in range(k):
            values[place] += math.log(work[i, i])
    return values


@fast_kernel
def switching_paths(
    coef: Array, lags: int, state: int, delay: int, threshold: float, inputs: Array, paths: Array
) -> None:
    """Fill in the last steps of ``paths[time, variable, path]``, which holds the rows before them.

    ``coef[regime, equation, regressor]`` is on the lags, and then on ``inputs[step, input, path]``:
    the terms and the shocks. Both regimes are computed, so that the paths go through SIMD lanes.
    """
    steps, width, count = inputs.shape
    k, low, high = paths.shape[1], np.empty(count), np.empty(count)
    for step in range(steps):
        now = len(paths) - steps + step
        for i in range(k):
            for path in range(count):
                low[path] = high[path] = 0.0
            for j in range(k * lags + width):
                below, above = coef[0, i, j], coef[1, i, j]
                if below == 0.0 and above == 0.0:
                    continue
                x = paths[now - 1 - j // k, j % k] if j < k * lags else inputs[step, j - k * lags]
                for path in range(count):
                    low[path] += below * x[path]
                    high[path] += above * x[path]
            level, out = paths[now - delay, state], paths[now, i]
            for path in range(count):
                out[path] = low[path] if level[path] <= threshold else high[path]
