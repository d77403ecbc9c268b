"""The evidence of equations that each have their own sparse regressors, and a free covariance.

With the covariance held at its estimate the coefficients are normal, with precision
Sigma^-1 (x) X'X. Its rows are made as they are needed. The evidence is Laplace's approximation.
"""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel, kernel
from causalvar.kernels.partial_sweep import (
    LEAST_GAIN,
    chance_present,
    flip,
    log_gamma_ratio,
    log_mixture,
    log_size,
    size_of,
)
from causalvar.kernels.simd import padded

# The rows of a search's table, by coefficient: what adding it gains in prior, +1 if it is out and
# -1 if in, its prior precision, its estimate (or score, if it is out), and its flip's gain.
_PRIOR, _SIGN, _RIDGE, _SCORE, _GAIN = range(5)


@kernel
def _invert(matrix: Array, size: int) -> float:
    """Turn the leading block into minus its inverse, and return its log determinant."""
    total = 0.0
    for pivot in range(size):
        total += math.log(matrix[pivot, pivot])
        _sweep(matrix, size, pivot)
    return total


@kernel
def _sweep(matrix: Array, size: int, pivot: int) -> None:
    inverse = 1 / matrix[pivot, pivot]
    for a in range(size):
        if a != pivot:
            factor = matrix[a, pivot] * inverse
            for b in range(size):
                matrix[a, b] -= factor * matrix[pivot, b]
            matrix[a, pivot] = factor
    for b in range(size):
        matrix[pivot, b] *= inverse
    matrix[pivot, pivot] = -inverse


@fast_kernel
def _climb(
    local: Array, precision: Array, state: Array, members: Array, table: Array, raw: Array,
    size: int, columns: int,
) -> float:  # fmt: skip
    """Sweep in the table's model, and climb by single flips; return log |W + diag(1 / v)|.

    ``local`` holds the cross-products of ``columns`` regressors and then ``size`` equations.
    """
    count = size * columns
    width = padded(count)
    diagonal, members[0] = width * width, 0
    for j in range(count, width):
        state[diagonal + j], raw[j] = 1.0, 0.0
    for i in range(size):
        for a in range(columns):
            j, score = i * columns + a, 0.0
            for other in range(size):
                score += precision[i, other] * local[a, columns + other]
            state[diagonal + j] = precision[i, i] * local[a, a] + table[_RIDGE, j]
            table[_SCORE, j] = score
    volume, waiting, pivots = 0.0, 0, state[diagonal:]
    for _ in range(20 * count):
        while waiting < count and table[_SIGN, waiting] > 0:
            waiting += 1
        pivot, waiting = waiting, waiting + 1
        if pivot >= count:
            for j in range(count):
                table[_GAIN, j] = (
                    table[_SIGN, j] * table[_PRIOR, j]
                    + (table[_SCORE, j] ** 2 / pivots[j] - log_size(pivots[j])) / 2
                )
            pivot, most = -1, LEAST_GAIN
            for j in range(count):
                if table[_GAIN, j] > most:
                    pivot, most = j, table[_GAIN, j]
            if pivot < 0:
                break
            table[_SIGN, pivot] *= -1
        if table[_SIGN, pivot] < 0:
            i, a = pivot // columns, pivot % columns
            for other in range(size):
                weight, start = precision[i, other], np.uintp(other * columns)
                for b in range(np.uintp(columns)):
                    raw[start + b] = weight * local[a, b]
        old, score = flip(state, members, width, pivot, raw, 0), table[_SCORE, pivot]
        volume += log_size(old)
        weight, start = -score if old < 0 else score, np.uintp(pivot * width)
        for b in range(np.uintp(count)):
            table[_SCORE, b] -= weight * state[start + b]
        table[_SCORE, pivot] = score / abs(old)
    return volume


@kernel
def _residual_cross(
    local: Array, members: Array, table: Array, size: int, columns: int, scale: Array, cross: Array
) -> None:
    """The prior's ``scale`` plus the cross-products of the equations' residuals."""
    for i in range(size):
        for other in range(size):
            cross[i, other] = local[columns + i, columns + other] + scale[i, other]
    for first in range(1, members[0] + 1):
        i, a = divmod(members[first], columns)
        coef = table[_SCORE, members[first]]
        for other in range(size):
            cross[i, other] -= coef * local[a, columns + other]
            cross[other, i] -= coef * local[a, columns + other]
        for second in range(1, members[0] + 1):
            its, b = divmod(members[second], columns)
            cross[i, its] += coef * local[a, b] * table[_SCORE, members[second]]


@kernel
def separate_evidence(
    moments: Array, nobs: float, variances: Array, present: Array, blocks: Array, earlier: Array,
    evidence: Array, chances: Array, covariance: Array, largest: int, start: float, rounds: int,
) -> None:  # fmt: skip
    """Weigh each of ``blocks``, of at most ``largest`` variables, after its ``earlier`` set.

    The arguments are those of `equation_evidence`, but ``chances`` is ``[step, cause, effect]``.
    What the earlier set leaves of the residuals' ``covariance`` is the scale of the inverse Wishart
    prior. A search starts there and from the regressors whose prior chance is over ``start``, and
    updates the covariance ``rounds`` times.
    """
    k, n = variances.shape
    m, most = n - k, padded(largest * n)
    state, members = np.zeros(most * most + most), np.zeros(most + 1, np.intp)
    table, raw, inside = np.zeros((5, most)), np.zeros(most), np.zeros(most, np.bool_)
    local, cross, left = np.zeros((n, n)), np.zeros((k, k)), np.zeros((k, k))
    places, factors, q = np.arange(n), np.zeros(most), np.zeros(most)
    priors, scale = np.zeros((k, n)), np.zeros((k, k))
    for i in range(k):
        for a in range(n):
            priors[i, a] = math.log(present[0, i, a] / (1 - present[0, i, a]))
            priors[i, a] -= math.log(variances[i, a]) / 2
    for step in range(len(blocks)):
        columns, size, placed = m + size_of(earlier[step]), size_of(blocks[step]), m
        for variables in (earlier[step], blocks[step]):
            for i in range(k):
                if variables >> i & 1:
                    places[placed] = m + i
                    placed += 1
        for a in range(columns + size):
            for b in range(columns + size):
                local[a, b] = moments[places[a], places[b]]
                if a >= m and b >= m:
                    left[a - m, b - m] = covariance[places[a] - m, places[b] - m]
        for a in range(columns - m):
            _sweep(left, columns + size - m, a)
        for i in range(size):
            own = places[columns + i] - m
            for other in range(size):
                cross[i, other] = scale[i, other] = left[columns - m + i, columns - m + other]
            for a in range(columns):
                j = i * columns + a
                table[_PRIOR, j], table[_RIDGE, j] = (
                    priors[own, places[a]],
                    1 / variances[own, places[a]],
                )
                table[_SIGN, j] = -1.0 if present[0, own, places[a]] > start else 1.0
        freedom, log_scale = size + 2 + nobs, _invert(cross, size)
        volume = misfit = 0.0
        for turn in range(rounds):
            for i in range(size):
                for other in range(size):
                    cross[i, other] *= -freedom if turn else -1.0
            volume = _climb(local, cross, state, members, table, raw, size, columns)
            _residual_cross(local, members, table, size, columns, scale, cross)
            misfit = _invert(cross, size)
        peak = log_gamma_ratio(size, size + 2.0, nobs) - (freedom * misfit + volume) / 2
        peak += (size + 2) / 2 * log_scale
        for i in range(size):
            for a in range(columns):
                j, chance = i * columns + a, present[0, places[columns + i] - m, places[a]]
                inside[j], odds = table[_SIGN, j] < 0, chance / (1 - chance)
                factors[j] = math.exp(table[_GAIN, j]) * (odds if inside[j] else 1 / odds)
                if inside[j]:
                    peak -= (
                        table[_SCORE, j] ** 2 * table[_RIDGE, j] - math.log(table[_RIDGE, j])
                    ) / 2
                if a >= m:
                    cause, effect = places[a] - m, places[columns + i] - m
                    chances[step, cause, effect] = chance_present(chance, factors[j], inside[j])
        for prior in range(len(present)):
            for i in range(size):
                for a in range(columns):
                    q[i * columns + a] = present[prior, places[columns + i] - m, places[a]]
            evidence[step, prior] = peak + log_mixture(q, factors, inside, size * columns)
