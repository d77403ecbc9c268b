"""How well a Student-t distribution fits each variable's residual on each set of the others."""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel

# Factors are multiplied this many at a time, to spare their logarithms.
_BLOCK = 256
# Newton's method stops when its next step would gain less, and adds that gain.
_ENOUGH = 0.02
_MOST_STEPS = 30
_NORMAL = math.log(2 * math.pi) + 1


@fast_kernel
def _fit_scale(squares: Array, freedom: float, rate: float) -> tuple[float, float]:
    """Minimise ``(freedom + 1) sum(log(1 + a z^2)) - T log a`` from a = ``rate``; it is convex."""
    nobs, value = len(squares), 0.0
    for _ in range(_MOST_STEPS):
        logs = first = second = 0.0
        for start in range(0, nobs, _BLOCK):
            product, stop = 1.0, np.uintp(min(start + _BLOCK, nobs))
            for t in range(np.uintp(start), stop):
                factor = 1 + rate * squares[t]
                weight = 1 / factor
                product, first, second = product * factor, first + weight, second + weight * weight
            if product < np.inf:
                logs += math.log(product)
            else:
                for t in range(np.uintp(start), stop):
                    logs += math.log(1 + rate * squares[t])
        slope = (freedom + 1) * (nobs - first) - nobs
        step = min(max(-slope / ((freedom + 1) * (first - second)), -1.0), 1.0)
        gain = -slope * step / 2
        value = (freedom + 1) * logs - nobs * math.log(rate) - gain
        rate *= math.exp(step)
        if gain < _ENOUGH:
            break
    return value, rate


@fast_kernel
def _project_out(left: Array, offered: int) -> None:
    """Take the offered rows out of all later or unoffered ones, by Gram and Schmidt."""
    k, nobs = left.shape
    for j in range(k):
        if offered >> j & 1:
            length = 0.0
            for t in range(nobs):
                length += left[j, t] * left[j, t]
            for i in range(k):
                if i > j or not offered >> i & 1:
                    row, pivot, inner = left[i], left[j], 0.0
                    for t in range(nobs):
                        inner += row[t] * pivot[t]
                    inner /= length
                    for t in range(nobs):
                        row[t] -= inner * pivot[t]


@fast_kernel
def student_scores(
    resid: Array, variables: Array, offers: Array, freedoms: Array, constants: Array, fits: Array
) -> None:
    """Fit the residual of each of ``variables`` on those in ``offers``, from ``resid[n, K, T]``.

    ``fits[n, search]`` gets minus twice the log-likelihood, the degrees of freedom (infinite if
    the normal fits best) and the squared scale. ``freedoms`` fall, and ``constants`` holds
    minus twice the logarithm of each density's constant.
    """
    count, k, nobs = resid.shape
    left, squares = np.empty((k, nobs)), np.empty(nobs)
    for draw in range(count):
        for search in range(len(variables)):
            if search == 0 or offers[search] != offers[search - 1]:
                for i in range(k):
                    for t in range(nobs):
                        left[i, t] = resid[draw, i, t]
                _project_out(left, offers[search])
            row, variance = left[variables[search]], 0.0
            for t in range(nobs):
                squares[t] = row[t] * row[t]
                variance += squares[t]
            variance /= nobs
            best, best_freedom, best_scale = nobs * (_NORMAL + math.log(variance)), np.inf, variance
            scale, before, drift = variance, 0.0, -2.0
            for place in range(len(freedoms)):
                # The logarithm of the best scale is nearly linear in 1 / freedom.
                freedom, old = freedoms[place], scale
                guess = scale * math.exp(drift * (1 / freedom - before))
                value, rate = _fit_scale(squares, freedom, 1 / (freedom * guess))
                scale, value = 1 / (freedom * rate), value + nobs * constants[place]
                drift, before = math.log(scale / old) / (1 / freedom - before), 1 / freedom
                if value < best:
                    best, best_freedom, best_scale = value, freedom, scale
            fits[draw, search, 0], fits[draw, search, 1] = best, best_freedom
            fits[draw, search, 2] = best_scale
