"""The statistics of the six misspecification tests of one regression.

A search tests thousands of regressions on the same columns, so their cross-products are given.
Only those with the residuals are computed here.
"""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel, kernel
from causalvar.kernels.sweep import COLLINEAR_PIVOT

_LAGS = 4
# The fewest degrees of freedom with which a test is made.
_FEWEST, _FEWEST_FOR_SQUARES = 5, 10


@fast_kernel
def _bordered(rows: Array, cross: Array, chosen: Array, more: Array) -> Array:
    """Upper cross-products: of the chosen ``rows``, which ``cross`` has, then of ``more``."""
    count, size = len(chosen), len(chosen) + len(more)
    upper = np.empty((size, size))
    for a in range(size):
        row = rows[chosen[a]] if a < count else more[a - count]
        for b in range(a, count):
            upper[a, b] = cross[np.uintp(chosen[a]), np.uintp(chosen[b])]
        for b in range(max(a, count), size):
            other, total = more[b - count], 0.0
            for t in range(len(row)):
                total += row[t] * other[t]
            upper[a, b] = total
    return upper


@fast_kernel
def _eliminate(upper: Array) -> int:
    """Take each column but the last out of the later ones, and return their rank.

    A collinear column is passed over, and gets a pivot of 0.
    """
    size, rank = len(upper), 0
    least = np.empty(size)
    for j in range(size):
        least[j] = COLLINEAR_PIVOT * upper[j, j]
    for j in range(size - 1):
        if not upper[j, j] > least[j]:
            upper[j, j] = 0.0
            continue
        rank, inverse = rank + 1, 1.0 / upper[j, j]
        for a in range(j + 1, size):
            factor = upper[j, a] * inverse
            for b in range(np.uintp(a), np.uintp(size)):
                upper[a, b] -= factor * upper[j, b]
    return rank


@kernel
def _f_test(
    upper: Array, nobs: int, total: float, used: int | np.intp, fewest: np.intp, out: Array
) -> None:
    """Test the fall from ``total``, a sum of squares that took ``used`` regressors."""
    rank = _eliminate(upper)
    if nobs - rank >= fewest and rank > used and total > 0:
        out[0], out[1] = (nobs - rank) / 2, (rank - used) / 2
        out[2] = min(max(upper[-1, -1], 0.0) / total, 1)


@kernel
def _centre(row: Array) -> float:
    """Take out the mean, and return the sum of squares."""
    mean = total = 0.0
    for t in range(len(row)):
        mean += row[t]
    mean /= len(row)
    for t in range(len(row)):
        row[t] -= mean
        total += row[t] * row[t]
    return total


@kernel
def examine(
    rows: Array,
    crosses: Array,
    chosen: Array,
    target: Array,
    powers: Array,
    power_cross: Array,
    chosen_powers: Array,
    tests: Array,
    age: Array,
    parts: Array,
) -> Array:
    """Diagnose the regression of ``target[0]`` on the chosen ``rows``.

    The tests are two of Chow's, normality, autocorrelation, ARCH, and heteroskedasticity in the
    chosen ``powers``. Each row of the answer holds the arguments ``a, b, x`` of
    the incomplete beta function that is its p-value, or NaN if the test is not made.

    ``parts`` marks the dates that each of Chow's tests fits, and then all; ``crosses`` has the
    rows' cross-products over each. ``age`` counts the dates before each in its run.
    """
    count, nobs = len(chosen), rows.shape[1]
    # Plain integers, or each callee would be compiled again for each literal.
    fewest, fewest_for_squares, one = np.intp(_FEWEST), np.intp(_FEWEST_FOR_SQUARES), np.intp(1)
    out, resid, work = np.full((6, 3), np.nan), target[0].copy(), np.empty((1, nobs))
    upper = _bordered(rows, crosses[2], chosen, target)
    rank, total = _eliminate(upper), 0.0
    for j in range(count - 1, -1, -1):
        if upper[j, j] > 0:
            slope, row = upper[j, count] / upper[j, j], rows[chosen[j]]
            for a in range(j):
                upper[a, count] -= slope * upper[a, j]
            for t in range(nobs):
                resid[t] -= slope * row[t]
    for t in range(nobs):
        total += resid[t] * resid[t]
    for test in range(2):
        early = 0
        for t in range(nobs):
            work[0, t], early = resid[t] * parts[test, t], early + parts[test, t]
        if tests[test]:
            upper = _bordered(rows, crosses[test], chosen, work)
            # The forecast test is that of one dummy for each later row.
            _f_test(upper, early, total, rank - (nobs - early), fewest, out[test])
    if tests[3]:
        lagged = np.zeros((_LAGS + 1, nobs))
        for lag in range(_LAGS + 1):
            for t in range(lag, nobs):
                if age[t] >= lag:
                    lagged[_LAGS - lag, t] = resid[t - lag]
        _f_test(_bordered(rows, crosses[2], chosen, lagged), nobs, total, rank, fewest, out[3])
    late, usable = np.empty(nobs, np.intp), 0
    for t in range(nobs):
        late[usable] = t
        usable += age[t] >= _LAGS
    if tests[4] and usable:
        lagged = np.ones((_LAGS + 2, usable))
        for j in range(_LAGS + 1):
            for t in range(usable):
                lagged[j + 1, t] = resid[late[t] - _LAGS + j] ** 2
        spread = _centre(lagged[_LAGS + 1])
        _f_test(
            _bordered(rows, crosses[2], chosen[:0], lagged), usable, spread, one, fewest, out[4]
        )
    if tests[5]:
        for t in range(nobs):
            work[0, t] = resid[t] ** 2
        spread = _centre(work[0])
        upper = _bordered(powers, power_cross, chosen_powers, work)
        _f_test(upper, nobs, spread, one, fewest_for_squares, out[5])
    if tests[2]:
        deviation, skewness, kurtosis = np.sqrt(_centre(resid) / nobs), 0.0, 0.0
        for t in range(nobs):
            standard = resid[t] / deviation
            skewness += standard * standard * standard / nobs
            kurtosis += standard * standard * standard * standard / nobs
        # Jarque and Bera's statistic is chi-square(2), and Beta(1, 1) hands its p-value back.
        statistic = nobs * (skewness * skewness / 6 + (kurtosis - 3) ** 2 / 24)
        out[2, 0], out[2, 1], out[2, 2] = 1.0, 1.0, np.exp(-statistic / 2)
    return out
