"""The means over rows in a Student-t likelihood and its derivatives.

Shocks are ``[n, K, T]``. With df degrees of freedom, q stands for 1 / (df - 2 + shock squared).
"""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel

# Terms multiplied before one logarithm is taken; too few to overflow at any plausible shock.
_RUN = 8


@fast_kernel
def mean_logs(shocks: Array, df: Array) -> Array:
    """The mean of log(1 + shock squared / (df - 2)), ``[n, K]``."""
    count, k, nobs = shocks.shape
    means = np.zeros((count, k))
    for draw in range(count):
        for i in range(k):
            e, factor = shocks[draw, i], 1.0 / (df[draw, i] - 2.0)
            for first in range(0, nobs, _RUN):
                product = 1.0
                for t in range(first, min(first + _RUN, nobs)):
                    product *= 1.0 + factor * e[np.uintp(t)] ** 2
                means[draw, i] += np.log(product)
            means[draw, i] /= nobs
    return means


@fast_kernel
def derivative_means(shocks: Array, df: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Means of q_i and q_i^2, of each times e_i e_j, and of (2 (df - 2) q_i^2 - q_i) e_j e_l."""
    count, k, nobs = shocks.shape
    plain, squared = np.empty((count, k)), np.empty((count, k))
    cross, squared_cross = np.empty((count, k, k)), np.empty((count, k, k))
    curvature, q, bent = np.empty((count, k, k, k)), np.empty(nobs), np.empty(nobs)
    for draw in range(count):
        e = shocks[draw]
        for i in range(k):
            less, first, second = df[draw, i] - 2.0, 0.0, 0.0
            for t in range(nobs):
                q[t] = 1.0 / (less + e[i, t] * e[i, t])
                first += q[t]
                second += q[t] * q[t]
            plain[draw, i], squared[draw, i] = first / nobs, second / nobs
            for j in range(k):
                first, second = 0.0, 0.0
                for t in range(nobs):
                    term = q[t] * e[i, t] * e[j, t]
                    first += term
                    second += term * q[t]
                    bent[t] = (2.0 * less * q[t] - 1.0) * q[t] * e[j, t]
                cross[draw, i, j], squared_cross[draw, i, j] = first / nobs, second / nobs
                for other in range(j + 1):
                    total = 0.0
                    for t in range(nobs):
                        total += bent[t] * e[other, t]
                    curvature[draw, i, j, other] = curvature[draw, i, other, j] = total / nobs
    return plain, squared, cross, squared_cross, curvature
