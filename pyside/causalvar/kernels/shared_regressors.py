"""The evidence of equations that share a sparse set of regressors, and of one equation alone.

With the prior precisions on the diagonal of the cross-products, one state has the model's
regressors S swept, and another the block B as well. Their determinants are |G| and |G| |I + R|, so
the two diagonals give every flip's gain.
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
    size_of,
)
from causalvar.kernels.simd import padded

# The rows of a search's table, by column: what adding it gains in prior, +1 if it is out and -1 if
# in, -inf if it is no candidate, the two diagonals, and its flip's gain now and at a peak.
_PRIOR, _SIGN, _BARRED, _PLAIN, _JOINT, _GAIN, _PEAK = range(7)


@fast_kernel
def _best_flip(
    table: Array, m: int, size: int, power: float, misfit: float, gammas: Array, current: int
) -> int:
    """Fill in each flip's gain. ``misfit`` is log |I + R|, and ``power`` its exponent."""
    width = table.shape[1]
    for j in range(width):
        plain, joint = log_size(table[_PLAIN, j]), log_size(table[_JOINT, j])
        sign = table[_SIGN, j]
        table[_GAIN, j] = (
            sign * table[_PRIOR, j]
            + table[_BARRED, j]
            - size / 2 * plain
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
    m: int, size: int, nobs: float, gammas: Array, log_g: float, misfit: float,
) -> float:  # fmt: skip
    """Climb from a model to a peak, whose gains stay in the table; return its log weight.

    One equation also tries each deletion with any other flip. The weight lacks the prior chance
    of the empty model.
    """
    width, own, both = table.shape[1], members[0], members[1]
    diagonal, current = width * width, own[0]
    for j in range(m):
        current -= table[_SIGN, j] < 0
    for _ in range(20 * width):
        for j in range(width):
            table[_PLAIN, j], table[_JOINT, j] = plain[diagonal + j], joint[diagonal + j]
        power = (size + 2 + current + nobs) / 2
        first, second = _best_flip(table, m, size, power, misfit, gammas, current), -1
        if not table[_GAIN, first] > LEAST_GAIN:
            for j in range(width):
                table[_PEAK, j] = table[_GAIN, j]
            first, most = -1, LEAST_GAIN
            for each in range(1, own[0] + 1 if size == 1 else 0):
                a = own[each]
                row, down, over = a * width, 1 / plain[diagonal + a], 1 / joint[diagonal + a]
                for j in range(width):
                    table[_PLAIN, j] = plain[diagonal + j] - plain[row + j] ** 2 * down
                    table[_JOINT, j] = joint[diagonal + j] - joint[row + j] ** 2 * over
                table[_BARRED, a], fewer = -np.inf, int(a >= m)
                b = _best_flip(
                    table, m, size, power - fewer / 2, misfit + math.log(down / over), gammas,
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
    weight = gammas[current] - size / 2 * log_g - (size + 2 + current + nobs) / 2 * misfit
    for each in range(1, own[0] + 1):
        weight += table[_PRIOR, own[each]]
    return weight


@kernel
def shared_evidence(
    moments: Array, nobs: float, variances: Array, present: Array, blocks: Array, earlier: Array,
    evidence: Array, chances: Array,
) -> None:  # fmt: skip
    """Weigh each of ``blocks`` on the lags and the current values of its ``earlier`` set.

    ``variances`` is ``[equation, column]`` and ``present`` ``[prior, equation, column]``. The
    search uses the first prior, and its peak serves them all. ``evidence[step, prior]`` gets the
    log evidence, and ``chances[step, cause, effect]`` each arrow's under the first prior.
    """
    k, n = variances.shape
    m, width = n - k, padded(n)
    cells = width * width + width
    matrix, table = np.zeros(cells), np.zeros((7, width))
    plain, joint, lagged = np.zeros(cells), np.zeros(cells), np.zeros(cells)
    members = np.zeros((3, width + 1), np.intp)
    own, both, lags = members[0], members[1], members[2]
    gammas, factors = np.zeros(k + 2), np.zeros(width)
    q, used, inside = np.zeros((len(present), n)), np.zeros(n), np.zeros(n, np.bool_)
    for a in range(n):
        for b in range(n):
            matrix[a * width + b] = moments[a, b]
    log_lags = 0.0
    for step in range(len(blocks)):
        block, offer, size = blocks[step], earlier[step], size_of(blocks[step])
        if step == 0 or block != blocks[step - 1]:
            log_lags, lags[0] = 0.0, 0
            for j in range(width):
                lagged[width * width + j] = 1.0
            for j in range(n):
                variance = np.inf
                for prior in range(len(present)):
                    q[prior, j] = 0.0
                for i in range(k):
                    if block >> i & 1:
                        variance = min(variance, variances[i, j])
                        for prior in range(len(present)):
                            q[prior, j] = max(q[prior, j], present[prior, i, j])
                matrix[j * width + j] = lagged[width * width + j] = moments[j, j] + 1 / variance
                table[_PRIOR, j] = math.log(q[0, j] / (1 - q[0, j])) - size / 2 * math.log(variance)
            for j in range(m):
                log_lags += log_size(flip(lagged, lags, width, j, matrix, j * width))
            for current in range(k + 1):
                gammas[current] = log_gamma_ratio(size, size + 2.0 + current, nobs)
        for j in range(width):
            table[_BARRED, j] = 0.0 if j < m or (j < n and offer >> (j - m) & 1) else -np.inf
        best = -np.inf
        for full in range(2):
            log_g = misfit = 0.0
            for j in range(width):
                table[_SIGN, j] = -1.0 if full and table[_BARRED, j] == 0 else 1.0
            if full:
                copy_state(lagged, lags, plain, own, width)
                log_g = log_lags
                for j in range(m, n):
                    if table[_SIGN, j] < 0:
                        log_g += log_size(flip(plain, own, width, j, matrix, j * width))
            else:
                own[0] = 0
                for j in range(width):
                    plain[width * width + j] = matrix[j * width + j] if j < n else 1.0
            copy_state(plain, own, joint, both, width)
            for j in range(m, n):
                if block >> (j - m) & 1:
                    misfit += log_size(flip(joint, both, width, j, matrix, j * width))
            weight = _climb(
                matrix, plain, joint, members, table, m, size, nobs, gammas, log_g, misfit
            )
            if weight > best:
                best = weight
                for j in range(n):
                    inside[j] = table[_SIGN, j] < 0
                    factors[j] = table[_PEAK, j]
        # From the weights under the first prior to likelihoods alone.
        for j in range(n):
            odds = q[0, j] / (1 - q[0, j])
            factors[j] = math.exp(factors[j]) * (odds if inside[j] else 1 / odds)
            if inside[j]:
                best -= math.log(odds)
        for prior in range(len(present)):
            for j in range(n):
                used[j] = q[prior, j] if table[_BARRED, j] == 0 else 0.0
            evidence[step, prior] = best + log_mixture(used, factors, inside, n)
        for j in range(k):
            chance = chance_present(q[0, m + j], factors[m + j], inside[m + j])
            for i in range(k):
                chances[step, j, i] = chance * (offer >> j & block >> i & 1)
