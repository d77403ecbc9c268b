"""The cross-products of a VAR's regressors, from the lag structure and not from the lag matrix."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.simd import LANES, accumulate, padded


@kernel
def lag_moments(series: Array, lags: int, runs: Array, terms: Array, term_cross: Array) -> Array:
    """Z'Z for each series ``[n, N, K]``, where Z = [lag 1, ..., lag p, terms, lag 0].

    Only the products with lag 0 and with the terms are summed over time. Each other block is the
    one a lag nearer, plus a row at the start and less a row at the end of each run. ``runs``
    is a design's ``run_table``.
    """
    count, length, k = series.shape
    nobs, d = terms.shape
    span, now = k * (lags + 1), k * lags + d
    wide = padded(span)
    moments = np.empty((count, span + d, span + d))
    source = series.reshape(count, length * k)
    flat_terms = terms.reshape(nobs * d)
    y = np.zeros(length * k + LANES)
    # A window holds lag p first and lag 0 last, as the rows lie in memory.
    sums = np.empty((span + d) * wide)
    column = np.empty(span, np.uintp)
    for place in range(span):
        lag = lags - place // k
        column[place] = ((lag - 1) * k if lag else now) + place % k
    for draw in range(count):
        for cell in range(length * k):
            y[cell] = source[draw, cell]
        newest = k * lags * wide
        for cell in range(newest, len(sums)):
            sums[np.uintp(cell)] = 0.0
        for run in range(len(runs)):
            at, top, size = runs[run, 0] * k, runs[run, 1] * d, runs[run, 2]
            accumulate(sums, newest, wide, y, at + k * lags, 1, k, y, at, k, k, span, size)
            accumulate(sums, span * wide, wide, flat_terms, top, 1, d, y, at, k, d, span, size)
        for i in range(k * lags - 1, -1, -1):
            for run in range(len(runs)):
                at, end = runs[run, 0] * k, (runs[run, 0] + runs[run, 2]) * k
                head, tail = y[at + i], y[end + i]
                so_far = i * wide if run else (i + k) * wide + k
                for j in range(i + 1):
                    sums[np.uintp(i * wide + j)] = (
                        sums[np.uintp(so_far + j)]
                        + head * y[np.uintp(at + j)]
                        - tail * y[np.uintp(end + j)]
                    )
        for i in range(span):
            row = column[i]
            for j in range(i + 1):
                value = sums[np.uintp(i * wide + j)]
                moments[draw, row, column[j]] = value
                moments[draw, column[j], row] = value
        for term in range(d):
            row = np.uintp(k * lags + term)
            for j in range(span):
                value = sums[np.uintp((span + term) * wide + j)]
                moments[draw, row, column[j]] = value
                moments[draw, column[j], row] = value
            for other in range(d):
                moments[draw, row, k * lags + other] = term_cross[term, other]
    return moments
