"""The evidence of one equation with a sparse set of regressors.

With the prior precisions on the diagonal of the cross-products, one state has the model's
regressors S swept, and another the dependent variable as well. Their determinants are |G| and
|G| (s^2 + R), so the two diagonals give every flip's gain.
"""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel, kernel
from causalvar.kernels.partial_sweep import (
    LEAST_GAIN,
    chance_present,
    copy_state,
    flip,
    log_gamma_ratio,
    log_mixture,
    log_size,
)
from causalvar.kernels.simd import padded

# The rows of a search's table, by column: what adding it gains in prior, +1 if it is out and -1 if
# in, -inf if it is no candidate, the two diagonals, and its flip's gain now and at a peak.
_PRIOR, _SIGN, _BARRED, _PLAIN, _JOINT, _GAIN, _PEAK = range(7)


@fast_kernel
def _best_flip(
    table: Array, m: int, power: float, misfit: float, gammas: Array, current: int
) -> int:
    """Fill in each flip's gain. ``misfit`` is log(1 + R / s^2), and ``power`` its exponent."""
    width = table.shape[1]
    for j in range(width):
        plain, joint = log_size(table[_PLAIN, j]), log_size(table[_JOINT, j])
        sign = table[_SIGN, j]
        table[_GAIN, j] = (
            sign * table[_PRIOR, j]
            + table[_BARRED, j]
            - plain / 2
            - power * (joint - plain)
            - (sign / 2 * (misfit + joint - plain) if j >= m else 0.0)
        )
    for j in range(m, width):
        if table[_BARRED, j] == 0:
            table[_GAIN, j] += gammas[current + int(table[_SIGN, j])] - gammas[current]
    best, most = 0, -np.inf
    for j in range(width):
        if table[_GAIN, j] > most:
            best, most = j, table[_GAIN, j]
    return best


@kernel
def _climb(
    matrix: Array, plain: Array, joint: Array, members: Array, table: Array,
    m: int, nobs: float, gammas: Array, log_g: float, misfit: float,
) -> float:  # fmt: skip
    """Climb from a model to a peak, whose gains stay in the table; return its log weight.

    A move is one flip, or a deletion with any other flip. The weight lacks the prior chance of
    the empty model.
    """
    width, own, both = table.shape[1], members[0], members[1]
    diagonal, current = width * width, own[0]
    for j in range(m):
        current -= table[_SIGN, j] < 0
    for _ in range(20 * width):
        for j in range(width):
            table[_PLAIN, j], table[_JOINT, j] = plain[diagonal + j], joint[diagonal + j]
        power = (3 + current + nobs) / 2
        first, second = _best_flip(table, m, power, misfit, gammas, current), -1
        if not table[_GAIN, first] > LEAST_GAIN:
            for j in range(width):
                table[_PEAK, j] = table[_GAIN, j]
            first, most = -1, LEAST_GAIN
            for each in range(1, own[0] + 1):
                a = own[each]
                row, down, over = a * width, 1 / plain[diagonal + a], 1 / joint[diagonal + a]
                for j in range(width):
                    table[_PLAIN, j] = plain[diagonal + j] - plain[row + j] ** 2 * down
                    table[_JOINT, j] = joint[diagonal + j] - joint[row + j] ** 2 * over
                table[_BARRED, a], fewer = -np.inf, int(a >= m)
                b = _best_flip(
                    table, m, power - fewer / 2, misfit + math.log(down / over), gammas,
                    current - fewer,
                )  # fmt: skip
                table[_BARRED, a] = 0.0
                if table[_PEAK, a] + table[_GAIN, b] > most:
                    first, second, most = a, b, table[_PEAK, a] + table[_GAIN, b]
            if first < 0:
                break
        for j in (first, second):
            if j >= 0:
                step = log_size(flip(plain, own, width, j, matrix, j * width))
                misfit += log_size(flip(joint, both, width, j, matrix, j * width)) - step
                log_g += step
                current += int(table[_SIGN, j]) * (j >= m)
                table[_SIGN, j] *= -1
    weight = gammas[current] - log_g / 2 - (3 + current + nobs) / 2 * misfit
    for each in range(1, own[0] + 1):
        weight += table[_PRIOR, own[each]]
    return weight


@kernel
def equation_evidence(
    moments: Array, nobs: float, variances: Array, present: Array, effects: Array, earlier: Array,
    scales: Array, evidence: Array, chances: Array,
) -> None:  # fmt: skip
    """Weigh each of ``effects`` on the lags and the current values of its ``earlier`` set.

    ``scales`` holds s^2, the residual variance that all those leave. ``variances`` is ``[equation,
    column]`` and ``present`` ``[prior, equation, column]``. The search uses the first prior, and
    its peak serves them all. ``evidence[step, prior]`` gets the log evidence, and
    ``chances[step, column]`` each regressor's chance under the first prior.
    """
    k, n = variances.shape
    m, width = n - k, padded(n)
    cells = width * width + width
    matrix, table = np.zeros(cells), np.zeros((7, width))
    plain, joint = np.zeros(cells), np.zeros(cells)
    members = np.zeros((2, width + 1), np.intp)
    own, both = members[0], members[1]
    gammas, factors = np.zeros(k + 2), np.zeros(width)
    used, inside = np.zeros(n), np.zeros(n, np.bool_)
    for a in range(n):
        for b in range(n):
            matrix[a * width + b] = moments[a, b]
    for current in range(k + 1):
        gammas[current] = log_gamma_ratio(1, 3.0 + current, nobs)
    for step in range(len(effects)):
        i, offer, scale = effects[step], earlier[step], scales[step]
        q, target = present[0, i], m + i
        for j in range(n):
            matrix[j * width + j] = moments[j, j] + scale / variances[i, j]
            table[_PRIOR, j] = math.log(q[j] / (1 - q[j]) * math.sqrt(scale / variances[i, j]))
        matrix[target * width + target] = moments[target, target] + scale
        for j in range(width):
            table[_BARRED, j] = 0.0 if j < m or (j < n and offer >> (j - m) & 1) else -np.inf
        best = -np.inf
        for full in range(2):
            log_g, own[0] = 0.0, 0
            for j in range(width):
                table[_SIGN, j] = -1.0 if full and table[_BARRED, j] == 0 else 1.0
                plain[width * width + j] = matrix[j * width + j] if j < n else 1.0
            for j in range(n):
                if table[_SIGN, j] < 0:
                    log_g += log_size(flip(plain, own, width, j, matrix, j * width))
            copy_state(plain, own, joint, both, width)
            misfit = log_size(flip(joint, both, width, target, matrix, target * width) / scale)
            weight = _climb(matrix, plain, joint, members, table, m, nobs, gammas, log_g, misfit)
            if weight > best:
                best = weight
                for j in range(n):
                    inside[j] = table[_SIGN, j] < 0
                    factors[j] = table[_PEAK, j]
        best -= nobs / 2 * math.log(scale)
        # From the weights under the first prior to likelihoods alone.
        for j in range(n):
            odds = q[j] / (1 - q[j])
            factors[j] = math.exp(factors[j]) * (odds if inside[j] else 1 / odds)
            if inside[j]:
                best -= math.log(odds)
            chances[step, j] = chance_present(q[j], factors[j], inside[j])
        for prior in range(len(present)):
            for j in range(n):
                used[j] = present[prior, i, j] if table[_BARRED, j] == 0 else 0.0
            evidence[step, prior] = best + log_mixture(used, factors, inside, n)
